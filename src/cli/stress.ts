import { existsSync, statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { checkOutputs, OverwriteError, readInput, writeWhole } from '../host.ts';
import { quantity, text } from './options.ts';
import { note, progress } from './progress.ts';
import { runForVerdict, runOptions } from './run-for-verdict.ts';

const DEFAULT_FILE = 'stress.yaml';

const count = (flag: string, describe: string, defaultDescription: string) =>
  ({ type: 'string', coerce: quantity(flag, flag, '4'), describe, defaultDescription }) as const;

const options = {
  strict: { type: 'boolean', describe: 'Also hold it to what a real system needs' },
  seed: count('seed', "The first workload's number; each further one takes the next", '1'),
  runs: count('runs', 'How many workloads to try', '28, or 38 with --strict'),
  jobs: count('jobs', 'Workloads at a time', 'one for each core'),
  save: {
    type: 'string',
    coerce: text('save'),
    describe: 'Where to save a failing workload',
    defaultDescription: DEFAULT_FILE,
  },
  policy: {
    type: 'string',
    coerce: (value: string | string[]): string => text('policy')(value).toLowerCase(),
    describe: 'counter, smooth, or one that your patch adds',
    defaultDescription: "the kernel's own",
  },
  ...runOptions,
  tolerance: { ...runOptions.tolerance, defaultDescription: '5' },
} as const;

type Arguments = InferredOptionTypes<typeof options> & { experiment: string | undefined };

export const stressCommand: CommandModule<object, Arguments> = {
  command: 'stress [experiment]',
  describe: 'Search for a workload that breaks the scheduler, and cut it down to a few lines',
  builder: (yargs) =>
    yargs
      .positional('experiment', {
        type: 'string',
        describe: 'An experiment file with "join", for a kernel with its own call',
      })
      .options(options)
      .example('$0 stress --patch my-scheduler', 'Try to break your 5:2:1 scheduler')
      .example('$0 stress --strict --policy smooth --runs 100', 'A longer search, at the strict level')
      .example('$0 stress lab.yaml --image course.img --solution mine --rebuild "COMMAND"', 'On your own MINIX'),
  handler: (argv) =>
    runForVerdict(argv, argv.experiment ? [argv.experiment] : [], async (prepare) => {
      const { experiment: path, save = DEFAULT_FILE, strict, seed, runs, jobs, policy, expect } = argv;
      const [{ stress }, { FILE_MARK }, { loadExperiment }] = await Promise.all([
        import('../stress/stress.ts'),
        import('../stress/story.ts'),
        import('../experiment/load.ts'),
      ]);
      const inputs = [path, argv.image, argv.solution, ...(argv.patch ?? [])].filter((input) => input !== undefined);
      checkOutputs([save, argv.log, argv.report, argv.junit, argv.trace], inputs);
      const isUsers = existsSync(save) && statSync(save).isFile() && !String(readInput(save)).includes(FILE_MARK);
      if (isUsers && !argv.save)
        throw new OverwriteError(`${save} was not written by stress; choose a file with --save`);
      const experiment = path ? loadExperiment(path, argv) : undefined;
      const [image, runWith] = await prepare(experiment?.spec?.run ? experiment.programs : []);
      const programPath = (program: string): string => relative(dirname(resolve(save)), program).replaceAll(sep, '/');
      const result = await stress(image, {
        ...runWith,
        ...{ experiment, strict, seed, runs, jobs, policy, expect, programPath },
        onProgress: progress,
      });
      if (!result.fault) return result;
      writeWhole(save, result.fault.file);
      note(`Saved the workload as ${save}. To repeat it, give that file to judge, with the same system options.\n`);
      return result;
    }),
};
