// Fills in a command's options from the project file, so that no command has to know about that file.
import { join } from 'node:path';
import type { ArgumentsCamelCase, Argv, CommandModule } from 'yargs';
import { InputError } from '../errors.ts';
import { findProjectFile } from '../project/find.ts';
import type { Project } from '../project/load.ts';
import type { Key } from '../project/schema.ts';
import { note } from './progress.ts';

export type Arguments = ArgumentsCamelCase<Record<string, unknown>>;

const SYSTEM_KEYS = [
  'image',
  'sha256',
  'rebuild',
  'password',
  'solution',
  'patch',
  'groups',
  'segment-limits',
  'line-numbers',
] as const;
/** A class is graded on the project's disk, but never with the project's own changes. */
const CLASS_KEYS = ['image', 'sha256', 'rebuild', 'password', 'segment-limits', 'experiment'] as const;
/** Flags that take a setting's place, besides the one of its own name. */
const REPLACED_BY: Partial<Record<Key, readonly string[]>> = {
  sha256: ['image'],
  patch: ['solution'],
  experiment: ['group', 'start', 'program'],
};
/** These start no experiment, but its programs are at hand in them. */
const WITH_PROGRAMS = ['run', 'shell', 'web', 'debug'];

export const projectOption = { type: 'boolean', describe: '--no-project ignores minix-sched.yaml' } as const;

export function projectFileFor(argv: Arguments): string | undefined {
  if (argv.project === false) return undefined;
  return findProjectFile(argv._[0] === 'grade' ? String(argv.folder) : undefined);
}

export async function projectFor(argv: Arguments): Promise<Project | undefined> {
  const file = projectFileFor(argv);
  return file === undefined ? undefined : (await import('../project/load.ts')).loadProject(file);
}

function settingsFor(argv: Arguments, project: Project, keys: readonly Key[]): Record<string, unknown> {
  const isOpen = (key: Key): boolean => [key, ...(REPLACED_BY[key] ?? [])].every((flag) => argv[flag] === undefined);
  const taken = keys.filter((key) => isOpen(key) && project.settings[key] !== undefined);
  for (const key of taken) project.checkPaths(key);
  // yargs gives each option under both of its spellings.
  const namesOf = (key: Key): string[] => [key, key.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())];
  return Object.fromEntries(taken.flatMap((key) => namesOf(key).map((name) => [name, project.settings[key]])));
}

export async function withProject<Given extends object>(given: Given): Promise<Given> {
  const argv = given as Arguments;
  const project = await projectFor(argv);
  if (!project) return given;
  const command = String(argv._[0]);
  const take = (keys: readonly Key[]): Record<string, unknown> => settingsFor(argv, project, keys);

  if (command === 'grade') {
    note(`Taking what the flags leave open from ${project.file}`);
    const { experiment, ...system } = take(CLASS_KEYS);
    return { ...given, ...system, experiment: experiment ? [experiment] : argv.experiment };
  }
  if (command === 'build' && project.settings.solution !== undefined) {
    throw new InputError(
      `build makes a disk of Minnow, and ${project.file} is for MINIX, which every other command builds by itself. ` +
        'To keep the rebuilt disk, use: npx minix-sched run --save rebuilt.img -- true',
    );
  }
  // A log among the sources would be in the way.
  const filled = { ...given, log: argv.log ?? join(project.root, 'serial.log') };
  // A source that is named is another system than the project's.
  if (command === 'patch') return argv.source === undefined ? { ...filled, ...take(SYSTEM_KEYS) } : given;
  if (command === 'judge' || command === 'stress') return { ...filled, ...take([...SYSTEM_KEYS, 'experiment']) };

  const { experiment } = WITH_PROGRAMS.includes(command) ? take(['experiment']) : {};
  const system = { ...filled, ...take(SYSTEM_KEYS) };
  if (experiment === undefined) return system;
  const { loadExperiment } = await import('../experiment/load.ts');
  const { solution } = system as { solution?: string };
  return { ...system, program: loadExperiment(String(experiment), { solution }).programs };
}

/** Does the work with the project's settings. A refusal that blames a flag which nobody typed says where it is from. */
export async function usingProject<Given extends object, Result>(
  given: Given,
  work: (filled: Given) => Promise<Result> | Result,
): Promise<Result> {
  const filled = await withProject(given);
  try {
    return await work(filled);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const wasTaken = (key: Key): boolean => (given as Arguments)[key] !== (filled as Arguments)[key];
    const blamed = SYSTEM_KEYS.filter((key) => wasTaken(key) && new RegExp(`--(no-)?${key}\\b`).test(error.message));
    if (blamed.length > 0) {
      error.message += `\n${projectFileFor(given as Arguments)} sets ${blamed.join(' and ')}; --no-project ignores that file.`;
    }
    throw error;
  }
}

/** The command with further options, and another handler around its own. */
export function extend<Options>(
  command: CommandModule<object, Options>,
  addOptions: (parser: Argv<Options>) => Argv,
  handler: CommandModule<object, Options>['handler'],
): CommandModule<object, Options> {
  const builder = command.builder as (parser: Argv) => Argv<Options>;
  return { ...command, builder: (parser) => addOptions(builder(parser)) as Argv<Options>, handler };
}

export function inProject<Options>(command: CommandModule<object, Options>): CommandModule<object, Options> {
  return extend(
    command,
    (parser) => parser.option('project', projectOption),
    // web outlives saves of the project file, so it reads that file itself.
    (argv) => (argv._[0] === 'web' ? command.handler(argv) : usingProject(argv, command.handler)),
  );
}
