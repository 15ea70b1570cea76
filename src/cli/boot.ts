import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import type { Load, Triple } from '../exercise/groups.ts';
import { completeScenario, DEFAULT_SCENARIO, planWindow } from '../exercise/scenario.ts';
import { checkCriteria } from '../exercise/verdict.ts';
import { last, numbers, quantity, text, words } from './options.ts';
import { note } from './progress.ts';
import { runForVerdict, runOptions } from './run-for-verdict.ts';

function three<T>(flag: string, values: readonly T[], example: string): Triple<T> {
  const [int, cal, io] = values;
  if (int !== undefined && cal !== undefined && io !== undefined && values.length === 3) return [int, cal, io];
  throw new InputError(
    `--${flag} takes three values (interactive, computational, I/O) like ${example}, not "${values.join(',')}"`,
  );
}

function numberTriple(flag: string, example: string): (value: string | string[]) => Triple {
  return (value) => three(flag, numbers(flag, example)(value), example);
}

/** One name stands for all three groups. `completeScenario` checks the names. */
function loads(value: string | string[]): Triple<Load> {
  const names = words(last(value).toLowerCase()) as Load[];
  return three('load', names.length === 1 ? [...names, ...names, ...names] : names, 'cpu,calls,disk');
}

const options = {
  procs: {
    type: 'string',
    coerce: numberTriple('procs', '5,5,4'),
    describe: 'Processes in the interactive, computational and I/O groups',
    defaultDescription: DEFAULT_SCENARIO.procs.join(','),
  },
  load: {
    type: 'string',
    coerce: loads,
    describe: 'What each group does: cpu, calls, disk or think',
    defaultDescription: DEFAULT_SCENARIO.load.join(','),
  },
  weights: {
    type: 'string',
    coerce: numberTriple('weights', '5:2:1'),
    describe: "The groups' weights, from 1 to 100",
    defaultDescription: DEFAULT_SCENARIO.weights.join(':'),
  },
  policy: {
    type: 'string',
    coerce: (value: string | string[]): string => text('policy')(value).toLowerCase(),
    describe: 'counter, smooth, or one that your patch adds',
    defaultDescription: DEFAULT_SCENARIO.policy,
  },
  seconds: {
    type: 'string',
    coerce: quantity('seconds', 's', '96'),
    describe: 'Guest seconds to measure, rounded up to whole rounds',
    defaultDescription: `${DEFAULT_SCENARIO.seconds}, or more if that cannot tell`,
  },
  ...runOptions,
  expect: { ...runOptions.expect, defaultDescription: 'the weights' },
} as const;

export const bootCommand: CommandModule<object, InferredOptionTypes<typeof options>> = {
  command: 'boot',
  describe: 'Boot, run the test programs, save the serial log and give the verdict',
  builder: (yargs) =>
    yargs
      .options(options)
      .example('$0 boot', 'The exercise: is it 5:2:1?')
      .example('$0 boot --load "cpu,cpu,calls"', 'Let one group make system calls')
      .example('$0 boot --policy smooth --report run.html', 'See who ran when')
      .example('$0 boot --image course.img --rebuild "COMMAND"', 'The same on your own MINIX'),
  handler: (argv) =>
    runForVerdict(argv, [], async (prepare) => {
      const scenario = completeScenario(argv);
      const { expect, seconds } = argv;
      checkCriteria(argv);
      const [[image, options], { boot }] = await Promise.all([prepare(), import('../exercise/boot.ts')]);
      const plan = planWindow(scenario);
      if (plan.note) note(plan.note);
      return boot(image, { ...scenario, ...options, seconds, expect: expect as Triple | undefined });
    }),
};
