// grade: judges every submission in a folder.
import { join } from 'node:path';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import type { Grade } from '../grade/grades.ts';
import type { Shard } from '../grade/submissions.ts';
import { imageOptions } from './image.ts';
import { last, list, quantity, text } from './options.ts';
import { endProgress, note, progress } from './progress.ts';

function shardOf(value: string | string[]): Shard {
  const [, index, count] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(last(value)) ?? [];
  if (!count) throw new InputError(`--shard takes a part and the number of parts, like 1/4, not "${last(value)}"`);
  return { index: Number(index), count: Number(count) };
}

const options = {
  out: {
    type: 'string',
    demandOption: true,
    coerce: text('out'),
    describe: 'The folder for the results; what it holds already is not judged again',
  },
  experiment: {
    type: 'string',
    requiresArg: true,
    coerce: list,
    describe: 'An experiment file to grade by; may be repeated',
    defaultDescription: 'the 5:2:1 rubric',
  },
  shard: { type: 'string', coerce: shardOf, describe: 'Grade only this part of the class, such as 1/4' },
  merge: {
    type: 'string',
    requiresArg: true,
    coerce: list,
    describe: "Take finished runs from this output folder too, such as a shard's; may be repeated",
  },
  image: { ...imageOptions.image, describe: "The course's disk of MINIX 2.0.x", defaultDescription: 'Minnow' },
  sha256: imageOptions.sha256,
  rebuild: imageOptions.rebuild,
  password: imageOptions.password,
  jobs: {
    type: 'string',
    coerce: quantity('jobs', 'jobs', '4'),
    describe: 'Submissions at a time',
    defaultDescription: 'one for each core',
  },
  'time-limit': {
    type: 'string',
    coerce: quantity('time-limit', 's', '300'),
    describe: "The host's seconds for each build and each run",
    defaultDescription: '300, or 1800 with --image',
  },
  'memory-limit': {
    type: 'string',
    coerce: quantity('memory-limit', 'MB', '2048'),
    describe: "The host's megabytes for each submission",
    defaultDescription: '2048, or 4096 with --image',
  },
} as const;

type Arguments = InferredOptionTypes<typeof options> & { readonly folder: string };

async function gradeAndReport(argv: Arguments): Promise<void> {
  const [{ grade }, { tally }, { printable }] = await Promise.all([
    import('../grade/grade.ts'),
    import('../grade/grades.ts'),
    import('../solution/describe.ts'),
  ]);
  const { folder, out, experiment: experiments, shard, merge, image, sha256, rebuild, password, jobs } = argv;
  let earlier = 0;
  const onGrade = ({ submission, outcome, score }: Grade, isNew: boolean): void => {
    if (isNew) note(`${outcome.padEnd(12)} ${String(score).padStart(4)}  ${printable(submission)}`);
    else earlier++;
  };
  const { grades } = await grade(folder, {
    ...{ out, experiments, shard, merge, image, sha256, rebuild, password, jobs },
    timeLimit: argv['time-limit'],
    memoryLimit: argv['memory-limit'],
    onProgress: progress,
    onNote: (line) => note(printable(line)),
    onGrade,
  });
  endProgress();
  const reused = earlier > 0 ? ` (${earlier} from earlier runs)` : '';
  console.log(`Graded ${grades.length}${reused}: ${tally(grades) || 'this shard is empty'}.`);
  console.log(`Wrote results.csv, junit.xml and the overview, ${join(out, 'index.html')}.`);
}

export const gradeCommand: CommandModule<object, Arguments> = {
  command: 'grade <folder>',
  describe: 'Judge every submission in a folder, and write scores and reports',
  builder: (yargs) =>
    yargs
      .positional('folder', { type: 'string', demandOption: true, describe: 'Each subfolder or zip is a submission' })
      .options(options)
      .example('$0 grade class --out results', 'Patches for Minnow, by the 5:2:1 rubric')
      .example(
        "$0 grade class --out results --experiment lab.yaml --image course.img --rebuild 'COMMAND'",
        'Changed files for MINIX',
      ),
  handler: gradeAndReport,
};
