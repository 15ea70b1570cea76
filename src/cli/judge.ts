import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import type { Experiment } from '../experiment/experiment.ts';
import { programOption } from './image.ts';
import { list, namedGroups, quantity } from './options.ts';
import { runForVerdict, runOptions } from './run-for-verdict.ts';
import { addedPaths, addOption, readAdded } from './transfers.ts';

const options = {
  group: {
    type: 'string',
    requiresArg: true,
    coerce: namedGroups,
    describe: 'NAME=COMMAND, or NAME= and "@child 1,2", "@call m1_i2=1", "@pid even"; may be repeated',
  },
  start: {
    type: 'string',
    requiresArg: true,
    coerce: list,
    describe: 'A command to start that is in no group by itself; may be repeated',
  },
  program: programOption,
  add: addOption,
  seconds: {
    type: 'string',
    coerce: quantity('seconds', 's', '96'),
    describe: 'Guest seconds to watch, in each phase',
    defaultDescription: '96, or more if that cannot tell',
  },
  ...runOptions,
} as const;

type Arguments = InferredOptionTypes<typeof options> & { experiment: string | undefined };

async function chosenExperiment(argv: Arguments): Promise<Experiment> {
  const { experiment: path, group: groups, start, program: programs = [], expect, seconds } = argv;
  if (!path) {
    return (await import('../experiment/flags.ts')).experimentFromFlags({ groups, start, programs, expect, seconds });
  }
  if (/\.(c|sh)$/i.test(path)) throw new InputError(`${path} is a program, not an experiment; write --program ${path}`);
  if (groups || start || expect) {
    throw new InputError(`${path} says what to start and expect, so it cannot go with --group, --start or --expect`);
  }
  const experiment = (await import('../experiment/load.ts')).loadExperiment(path, argv);
  const phases = experiment.phases.map((phase) => ({ ...phase, seconds: seconds ?? phase.seconds }));
  return { ...experiment, programs: [...experiment.programs, ...programs], phases };
}

export const judgeCommand: CommandModule<object, Arguments> = {
  command: 'judge [experiment]',
  describe: 'Start your own test programs on any kernel, watch them, and check what you expect',
  builder: (yargs) =>
    yargs
      .positional('experiment', { type: 'string', describe: 'An experiment file in YAML, in place of the flags' })
      .options(options)
      .example('$0 judge --program test.c', 'Only show what happens')
      .example('$0 judge --program spin.c --group "A=./spin 0" --group "B=./spin 1" --expect 1:2', 'Check a ratio')
      .example('$0 judge lab.yaml --image course.img --solution mine --rebuild "COMMAND"', 'On your own MINIX'),
  handler: (argv) =>
    runForVerdict(
      argv,
      [...(argv.experiment ? [argv.experiment] : []), ...(argv.program ?? []), ...addedPaths(argv)],
      async (prepare) => {
        const experiment = await chosenExperiment(argv);
        const copyIn = await readAdded(argv);
        const [[image, runWith], { judge }] = await Promise.all([
          prepare(experiment.programs),
          import('../experiment/judge.ts'),
        ]);
        copyIn(image);
        return judge(image, experiment, runWith);
      },
    ),
};
