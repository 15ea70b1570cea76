// The files of a new project folder, and writing them without touching anything that is there.
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { stringify } from 'yaml';
import { exercisePatches, pathInCopy } from '../build/exercise.ts';
import { InputError } from '../errors.ts';
import { fileError, isFolder, packagePath, readInput } from '../host.ts';
import { schedulerPatches } from '../patch/load.ts';
import { laySolution } from '../solution/lay.ts';
import { PROJECT_FILE } from '../solution/working-copy.ts';
import { editorFiles } from './clangd.ts';
import { type DiskOptions, diskSources, sourcesChecksum } from './disk.ts';
import { USUAL_HANDIN_FOLDER } from './handin.ts';
import { isUrl } from './load.ts';
import { KEYS, type Key, projectSchema, type Settings } from './schema.ts';

export interface ProjectOptions extends Partial<DiskOptions> {
  readonly rebuild?: string | undefined;
  readonly password?: string | undefined;
  /** Work that has been begun already, which the folder's sources start from. */
  readonly solution?: string | undefined;
  /** The 5:2:1 patch with its blanks, in place of the finished one or of the disk's sources. */
  readonly exercise?: boolean | undefined;
}

type Files = [path: string, contents: Uint8Array | string][];

export const FIRST_EXPERIMENT = 'tests/shares.yaml';
const SCHEMAS = '.minix-sched';
const IGNORED = ['*.log', '*.img', '*.img.json', 'handin.zip', 'compile_commands.json', '.cache/', 'node_modules/'];

const schemaLine = (path: string): string => `# yaml-language-server: $schema=${path}\n`;

const ROUND_ROBIN = `# The course's scheduler gives every process the same time, so two of them get twice as much as one.
groups:
  A: { count: 1, do: spin }
  B: { count: 2, do: spin }
expect:
  shares: { A: 1, B: 2 }
`;

function projectText(settings: Settings): string {
  const lines = Object.entries(settings)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `\n# ${KEYS[key as Key].description}\n${stringify({ [key]: value }, { lineWidth: 0 })}`);
  const heading = '# Commands that you run in this folder or below it take these settings. A flag wins over them.\n';
  return schemaLine(`${SCHEMAS}/project.schema.json`) + heading + lines.join('');
}

/** A disk that was named by a relative path can move together with the folder. */
function imageFrom(folder: string, image: string): string {
  return isUrl(image) ? image : (isAbsolute(image) ? image : relative(folder, image)).replaceAll(sep, '/');
}

async function projectFiles(folder: string, options: ProjectOptions): Promise<Files> {
  const { image, sha256, rebuild, password, solution, exercise } = options;
  const original = image === undefined ? undefined : await diskSources({ ...options, image });
  const disk = { image: image && imageFrom(folder, image), sha256, rebuild, password };
  const common = (settings: Settings): Files => [
    ['.gitignore', `${IGNORED.join('\n')}\n`],
    [`${SCHEMAS}/project.schema.json`, `${JSON.stringify(projectSchema(), null, 2)}\n`],
    [`${SCHEMAS}/experiment.schema.json`, readInput(packagePath('docs/experiment.schema.json'))],
    [PROJECT_FILE, projectText({ ...disk, ...settings })],
  ];
  if (!original || exercise) {
    const patches = exercise ? exercisePatches() : schedulerPatches();
    return [...patches.map((patch): Files[0] => [pathInCopy(patch), patch.bytes]), ...common({ patch: ['.'] })];
  }
  const tree = solution === undefined ? original : laySolution(original, solution).tree;
  // Object files and programs are of no use on the host, and a damaged disk may hold any name.
  const sources = [...tree].filter(([path, bytes]) => !bytes.includes(0) && !/\/\.|[^\w.,+=@ /-]/.test(path));
  return [
    ...sources,
    ...editorFiles(folder, tree),
    [FIRST_EXPERIMENT, schemaLine(`../${SCHEMAS}/experiment.schema.json`) + ROUND_ROBIN],
    ...common({
      solution: '.',
      experiment: FIRST_EXPERIMENT,
      'handin-folder': USUAL_HANDIN_FOLDER,
      'disk-sources': sourcesChecksum(original),
    }),
  ];
}

/** Hidden files such as .git do not stand in the way. */
function refuseUsedFolder(folder: string): void {
  if (folder === '') throw new InputError('name a folder for the project');
  if (existsSync(folder) && (!isFolder(folder) || readdirSync(folder).some((name) => !name.startsWith('.')))) {
    throw new InputError(`${folder} exists and is not an empty folder; choose another name, so that nothing is lost`);
  }
}

/** A file that exists stays: the user's own .gitignore, or a name that the host cannot tell from another by its case. */
function writeNewFiles(folder: string, files: Files): void {
  const made: string[] = [];
  for (const [name, contents] of files) {
    const path = join(folder, name);
    try {
      const newFolder = mkdirSync(dirname(path), { recursive: true });
      if (existsSync(path)) continue;
      made.push(newFolder ?? path);
      writeFileSync(path, contents, { flag: 'wx' });
    } catch (error) {
      for (const part of made) rmSync(part, { recursive: true, force: true });
      throw fileError('write', path, error);
    }
  }
}

export async function createProject(folder: string, options: ProjectOptions): Promise<void> {
  refuseUsedFolder(folder);
  writeNewFiles(folder, await projectFiles(folder, options));
}
