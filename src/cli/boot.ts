import type { CommandModule, InferredOptionTypes } from 'yargs';
import { checkOutputs, writeWhole } from '../host.ts';
import { type Load, type Policy, TICKS_PER_SECOND, type Triple } from '../measure/exercise/groups.ts';
import { completeScenario, DEFAULT_SCENARIO, planWindow } from '../measure/exercise/scenario.ts';
import { checkCriteria } from '../measure/exercise/verdict.ts';
import { imageOptions, resolveImage } from './image.ts';
import { last, numberTriple, quantity, text, wordTriple } from './options.ts';
import { note, progress } from './progress.ts';
import { deliver, verdictOptions } from './verdict.ts';

const DEFAULT_LOG = 'serial.log';

/** One name stands for all three groups. `completeScenario` checks the names. */
function loads(value: string | string[]): Triple<Load> {
  const names = last(value).trim().toLowerCase();
  return wordTriple(
    'load',
    /^\w+$/.test(names) ? `${names},${names},${names}` : names,
    'cpu,calls,disk',
  ) as Triple<Load>;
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
    coerce: (value: string | string[]): Policy => text('policy')(value).toLowerCase() as Policy,
    describe: 'counter or smooth',
    defaultDescription: DEFAULT_SCENARIO.policy,
  },
  seconds: {
    type: 'string',
    coerce: quantity('seconds', 's', '96'),
    describe: 'Guest seconds to measure, rounded up to whole rounds',
    defaultDescription: String(DEFAULT_SCENARIO.seconds),
  },
  ...imageOptions,
  log: {
    type: 'string',
    coerce: text('log'),
    describe: 'Where to save the serial log',
    defaultDescription: DEFAULT_LOG,
  },
  ...verdictOptions,
} as const;

export const bootCommand: CommandModule<object, InferredOptionTypes<typeof options>> = {
  command: 'boot',
  describe: 'Boot, run the test programs, save the serial log and give the verdict',
  builder: (yargs) =>
    yargs
      .options(options)
      .example('$0 boot', 'The exercise: is it 5:2:1?')
      .example('$0 boot --load cpu,cpu,calls', 'Let one group make system calls')
      .example('$0 boot --policy smooth --report run.html', 'See who ran when')
      .example('$0 boot --image course.img', 'Measure your own system'),
  handler: async (argv) => {
    const scenario = completeScenario(argv);
    const log = argv.log ?? DEFAULT_LOG;
    checkCriteria(argv);
    const [image, { boot }] = await Promise.all([resolveImage(argv), import('../measure/exercise/boot.ts')]);
    checkOutputs([log, argv.report, argv.junit], image.inputs);

    const plan = planWindow(scenario);
    if (plan.note) note(plan.note);
    const measurement = await boot(image.bytes, {
      ...scenario,
      seconds: argv.seconds,
      expect: argv.expect,
      tolerance: argv.tolerance,
      name: image.name,
      onProgress: (seconds) =>
        progress(`Guest time: ${Math.floor(seconds)} s; measuring ${Math.ceil(plan.ticks / TICKS_PER_SECOND)} s`),
      onLog: (bytes) => writeWhole(log, bytes),
    });
    await deliver(measurement, argv);
  },
};
