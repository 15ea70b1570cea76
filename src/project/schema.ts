// The keys of a project file. The reader and the schema for editors are both made from this table.

export const KEYS = {
  image: { kind: 'path', description: "The course's disk, as a file or URL. Without it the system is Minnow." },
  sha256: { kind: 'text', description: 'The checksum that the disk must have' },
  rebuild: { kind: 'text', description: 'The command line that builds and installs the kernel inside the guest' },
  password: { kind: 'text', description: "Root's password, if the guest asks" },
  solution: { kind: 'path', description: "The folder whose src/ and include/ are laid over the disk's" },
  patch: { kind: 'paths', description: 'Patch files or folders' },
  groups: { kind: 'switch', description: 'false leaves the built-in scheduler patch out' },
  'segment-limits': { kind: 'switch', description: 'false lets a stray pointer pass, as QEMU does' },
  'line-numbers': { kind: 'switch', description: 'true compiles so that a failure names its exact line' },
  experiment: { kind: 'path', description: 'The experiment file for judge, stress and grade' },
  'handin-folder': { kind: 'text', description: 'The folder that holds src/ and include/ in the zip that you hand in' },
  'disk-sources': { kind: 'text', description: "The checksum of the disk's own sources, which handin checks" },
} as const;

interface Values {
  text: string;
  path: string;
  paths: string[];
  switch: boolean;
}

export type Key = keyof typeof KEYS;

/** Its paths start from the working folder. */
export type Settings = { readonly [Name in Key]?: Values[(typeof KEYS)[Name]['kind']] | undefined };

const text = { type: 'string', minLength: 1 };
const TYPES = {
  text,
  path: text,
  paths: { anyOf: [text, { type: 'array', items: text }] },
  switch: { type: 'boolean' },
};

export function projectSchema(): object {
  const properties = Object.entries(KEYS).map(([key, { kind, description }]) => [key, { description, ...TYPES[kind] }]);
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    type: 'object',
    properties: Object.fromEntries(properties),
    additionalProperties: false,
  };
}
