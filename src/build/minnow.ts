// What Minnow is made of, and how each part is linked.
import { posix } from 'node:path';
import type { Builder } from './builder.ts';

const SYSTEM_FLAGS = ['-D_SYSTEM'];
const COMMANDS = 'src/commands';

export interface MinnowBinaries {
  readonly bootSector: Uint8Array;
  readonly loader: Uint8Array;
  readonly kernel: Uint8Array;
  readonly mm: Uint8Array;
  readonly fs: Uint8Array;
  /** By name; init is one of them. */
  readonly commands: ReadonlyMap<string, Uint8Array>;
}

export interface ProgramOptions {
  readonly flags?: readonly string[];
  readonly script?: string;
  readonly libc?: boolean;
}

/** Compiles sources of the builder's tree and links them into an a.out file. */
export async function linkProgram(
  builder: Builder,
  name: string,
  sources: readonly string[],
  { flags, script = 'src/lib/program.ld', libc = true }: ProgramOptions = {},
): Promise<Uint8Array> {
  const [library, objects] = await Promise.all([
    builder.compile(libc ? builder.sourcesIn('src/lib') : []),
    builder.compile(sources, flags),
  ]);
  return builder.link({ name, script, objects, library, format: 'a.out' });
}

async function linkBootCode(builder: Builder, name: string): Promise<Uint8Array> {
  const objects = await builder.compile([`src/boot/${name}.S`]);
  return builder.link({ name, script: `src/boot/${name}.ld`, objects, format: 'flat' });
}

/** A command is one file, or one folder of files. */
async function linkCommands(builder: Builder): Promise<Map<string, Uint8Array>> {
  const sources = new Map<string, string[]>();
  for (const path of builder.sourcesIn(COMMANDS)) {
    const name = posix.relative(COMMANDS, path).replace(/\/.*|\.[cS]$/, '');
    sources.set(name, [...(sources.get(name) ?? []), path]);
  }
  const linked = [...sources].map(async ([name, paths]) => [name, await linkProgram(builder, name, paths)] as const);
  return new Map(await Promise.all(linked));
}

export async function buildMinnow(builder: Builder): Promise<MinnowBinaries> {
  const system = (name: string, script?: string): Promise<Uint8Array> =>
    linkProgram(builder, name, builder.sourcesIn(`src/${name}`), { flags: SYSTEM_FLAGS, script });
  const [kernel, mm, fs, bootSector, loader, commands] = await Promise.all([
    system('kernel', 'src/kernel/kernel.ld'),
    system('mm'),
    system('fs'),
    linkBootCode(builder, 'bootsector'),
    linkBootCode(builder, 'loader'),
    linkCommands(builder),
  ]);
  return { bootSector, loader, kernel, mm, fs, commands };
}
