// What Minnow is made of, and how each part is linked.
import { posix } from 'node:path';
import type { Builder, LinkJob } from './builder.ts';
import type { SystemParts } from './debug-area.ts';

/** A failure must show every caller, and a use of a null pointer must stay in the code so that it faults. */
const SYSTEM_FLAGS = ['-D_SYSTEM', '-g', '-fno-optimize-sibling-calls', '-fno-delete-null-pointer-checks'];
const SERVER_SCRIPT = 'src/lib/syslib/server.ld';
const COMMANDS = 'src/commands';

export interface MinnowBinaries {
  readonly bootSector: Uint8Array;
  readonly loader: Uint8Array;
  /** ELF files, with their debugging information. */
  readonly parts: SystemParts;
}

export interface ProgramOptions {
  readonly flags?: readonly string[];
  readonly script?: string;
  readonly libc?: boolean;
  readonly format?: LinkJob['format'];
}

/** Compiles sources of the builder's tree and links them, by default into an a.out file. */
export async function linkProgram(
  builder: Builder,
  name: string,
  sources: readonly string[],
  { flags, script = 'src/lib/program.ld', libc = true, format = 'a.out' }: ProgramOptions = {},
): Promise<Uint8Array> {
  const [library, objects] = await Promise.all([
    builder.compile(libc ? builder.sourcesIn('src/lib') : []),
    builder.compile(sources, flags),
  ]);
  return builder.link({ name, script, objects, library, format });
}

async function linkBootCode(builder: Builder, name: string): Promise<Uint8Array> {
  const objects = await builder.compile([`src/boot/${name}.S`]);
  return builder.link({ name, script: `src/boot/${name}.ld`, objects, format: 'flat' });
}

/** A command is one file, or one folder of files. Init is one of them. */
export async function linkCommands(builder: Builder): Promise<Map<string, Uint8Array>> {
  const sources = new Map<string, string[]>();
  for (const path of builder.sourcesIn(COMMANDS)) {
    const name = posix.relative(COMMANDS, path).replace(/\/.*|\.[cS]$/, '');
    sources.set(name, [...(sources.get(name) ?? []), path]);
  }
  const linked = [...sources].map(async ([name, paths]) => [name, await linkProgram(builder, name, paths)] as const);
  return new Map(await Promise.all(linked));
}

export async function buildMinnow(builder: Builder): Promise<MinnowBinaries> {
  const system = (name: string, script: string): Promise<Uint8Array> =>
    linkProgram(builder, name, builder.sourcesIn(`src/${name}`), { flags: SYSTEM_FLAGS, script, format: 'elf' });
  const [kernel, mm, fs, bootSector, loader] = await Promise.all([
    system('kernel', 'src/kernel/kernel.ld'),
    system('mm', SERVER_SCRIPT),
    system('fs', SERVER_SCRIPT),
    linkBootCode(builder, 'bootsector'),
    linkBootCode(builder, 'loader'),
  ]);
  return { bootSector, loader, parts: { kernel, mm, fs } };
}
