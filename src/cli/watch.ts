// --watch: runs a command again each time that one of its inputs is saved.
import { relative } from 'node:path';
import type { CommandModule } from 'yargs';
import { InputError } from '../errors.ts';
import { type Inputs, Snapshot } from '../project/saves.ts';
import { note } from './progress.ts';
import { type Arguments, extend, projectFileFor, projectFor } from './project.ts';
import { type Ending, isRunner, Runner, serveRuns, verdictLine } from './runner.ts';

const watchOption = { type: 'boolean', describe: 'Run again each time that you save a file' } as const;

/** The host's paths among an option's values. --add and --get give theirs as `host`. */
function pathsIn(...values: unknown[]): string[] {
  return values
    .flat()
    .map((value) => (value as { host?: unknown } | undefined)?.host ?? value)
    .filter((value) => typeof value === 'string');
}

/** The run itself says what is wrong with a file. */
async function ifReadable<T>(read: () => Promise<T>): Promise<T | undefined> {
  return read().catch((error: unknown) => {
    if (error instanceof InputError) return undefined;
    throw error;
  });
}

/** The files that the flags and the project name, even those that are broken or missing now. */
export async function inputsOf(argv: Arguments): Promise<Inputs> {
  const settings = (await ifReadable(() => projectFor(argv)))?.settings ?? {};
  const named = (key: 'image' | 'solution' | 'patch' | 'experiment'): string[] => pathsIn(argv[key] ?? settings[key]);
  const [[file], [solution]] = [named('experiment'), named('solution')];
  const experiment = await ifReadable(async () =>
    file === undefined ? undefined : (await import('../experiment/load.ts')).loadExperiment(file, { solution }),
  );
  const tests = pathsIn(file, argv.program, experiment?.programs);
  return {
    paths: pathsIn(projectFileFor(argv), named('image'), named('solution'), named('patch'), argv.add, tests),
    neighbours: tests,
    outputs: pathsIn(argv.get, argv.save),
  };
}

export function describeSave([first = '', ...others]: readonly string[]): string {
  return `${relative('.', first)}${others.length > 0 ? ` and ${others.length} more` : ''} changed`;
}

const timeOfDay = (): string => new Date().toTimeString().slice(0, 'hh:mm:ss'.length);

async function watch(argv: Arguments): Promise<never> {
  const runner = new Runner({ shown: true });
  let lastVerdict = '';
  const onEnd = (ending: Ending | undefined): void => {
    if (!ending) return;
    const verdict = verdictLine(ending);
    if (verdict) lastVerdict = `The last verdict, at ${timeOfDay()}, was ${verdict}`;
    else if (lastVerdict) note(`\n${lastVerdict}`);
    note('\nWaiting for a save. Ctrl-C stops.');
  };
  for (let heading = ''; ; ) {
    const inputs = await inputsOf(argv);
    const snapshot = new Snapshot(inputs);
    if (inputs.paths.length === 0)
      throw new InputError('--watch has no file to watch; use it in a project, or with --patch');
    if (heading) note(`${heading}\n${lastVerdict}`.trimEnd());
    // Standard output gets one JSON object from each process.
    if (argv.json) await runner.stop();
    void runner.run(process.argv.slice(2)).then(onEnd);
    const saved = describeSave(await snapshot.nextSave());
    const dropped = await runner.drop();
    heading = `\n--- ${timeOfDay()} ${saved}${dropped ? ', so the run before it is dropped' : ''}`;
  }
}

export function watchable<Options>(command: CommandModule<object, Options>): CommandModule<object, Options> {
  return extend(
    command,
    (parser) => parser.option('watch', watchOption),
    (argv) => {
      // Once a handler has returned, yargs takes the words after "--" out of its argv.
      const kept = { ...argv };
      if (isRunner()) return serveRuns(() => command.handler(kept));
      return (argv as Arguments).watch ? watch(argv as Arguments) : command.handler(argv);
    },
  );
}
