// The guest tools and test programs, which run on both targets.
import { Builder } from './builder.ts';
import { linkProgram } from './minnow.ts';
import { NAMES_PER_GROUP, workerName } from './program-names.ts';
import { baseSources, PROGRAMS_FOLDER } from './sources.ts';

const GROUP_PREFIXES = ['int', 'cal', 'io'];
const TOOLS = ['schedstat', 'setgroup', 'setschedule'];
/** The numbers that the calls get on Minnow. A kernel without them answers ENOSYS, which the programs explain. */
const USUAL_NUMBERS = { SETPROCGROUP: 78, SETSCHEDULE: 79, GETSCHEDULE: 80 };

export interface ProgramFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Further names, to be installed as hard links. */
  readonly aliases: readonly string[];
  /** On the search path, or in root's starting directory. */
  readonly folder: 'bin' | 'home';
}

export type CallNumbers = Readonly<Record<string, number>>;

export async function linkPrograms(builder: Builder, numbers: CallNumbers = {}): Promise<ProgramFile[]> {
  const flags = Object.entries(USUAL_NUMBERS).map(([call, usual]) => `-DCALL_${call}=${numbers[call] ?? usual}`);
  const link = (name: string): Promise<Uint8Array> => {
    const sources = builder
      .sourcesIn(PROGRAMS_FOLDER)
      .filter((path) => [name, `${name}.c`, 'common'].includes(path.split('/')[1] ?? ''));
    return linkProgram(builder, name, sources, { flags });
  };
  const tools = TOOLS.map(
    async (name): Promise<ProgramFile> => ({ name, bytes: await link(name), aliases: [], folder: 'bin' }),
  );
  // One file per group, because a file can have only 127 names.
  const workers = GROUP_PREFIXES.map(async (prefix): Promise<ProgramFile> => {
    const bytes = await link('worker');
    const aliases = Array.from({ length: NAMES_PER_GROUP - 1 }, (_, index) => workerName(prefix, index + 1));
    return { name: workerName(prefix, 0), bytes, aliases, folder: 'home' };
  });
  return Promise.all([...tools, ...workers]);
}

/** Builds the programs for a system with these call numbers. */
export async function buildPrograms({ numbers }: { numbers?: CallNumbers } = {}): Promise<ProgramFile[]> {
  return Builder.use(baseSources(), {}, (builder) => linkPrograms(builder, numbers));
}
