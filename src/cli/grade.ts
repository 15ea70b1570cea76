// grade: judges every submission of a class.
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
  stress: { type: 'boolean', describe: '--no-stress leaves out the search for a fault that follows a pass' },
  joins: {
    type: 'string',
    coerce: text('joins'),
    describe: "A file that names each student's call for entering a group",
  },
  gradebook: {
    type: 'string',
    coerce: text('gradebook'),
    describe: 'A Moodle worksheet or Canvas export; a copy with the scores goes into --out',
  },
  column: { type: 'string', coerce: text('column'), describe: "The gradebook's column or assignment for the scores" },
  gradescope: {
    type: 'string',
    coerce: text('gradescope'),
    describe: "Take the folder as one submission, and write Gradescope's results.json to this file",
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
  'segment-limits': imageOptions['segment-limits'],
  jobs: {
    type: 'string',
    coerce: quantity('jobs', 'jobs', '4'),
    describe: 'Submissions at a time',
    defaultDescription: 'one for each core',
  },
  'time-limit': {
    type: 'string',
    coerce: quantity('time-limit', 's', '300'),
    describe: "The host's seconds for each build, and each 500 guest seconds of a run",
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
  const [{ grade }, { labelOf, tally }, { printable }] = await Promise.all([
    import('../grade/grade.ts'),
    import('../grade/grades.ts'),
    import('../solution/left-out.ts'),
  ]);
  const { folder, out, experiment: experiments, shard, merge, image, sha256, rebuild, password, jobs } = argv;
  const { stress, joins, gradebook, column, gradescope } = argv;
  let earlier = 0;
  const onGrade = (made: Grade, isNew: boolean): void => {
    const { outcome, score } = made;
    if (isNew) note(`${outcome.padEnd(12)} ${String(score).padStart(4)}  ${printable(labelOf(made))}`);
    else earlier++;
  };
  const { grades, uploads, notes } = await grade(folder, {
    ...{ out, experiments, shard, merge, image, sha256, rebuild, password, jobs },
    ...{ stress, joins, gradebook, column, gradescope },
    segmentLimits: argv['segment-limits'],
    timeLimit: argv['time-limit'],
    memoryLimit: argv['memory-limit'],
    onProgress: progress,
    onNote: (line) => note(printable(line)),
    onGrade,
  });
  endProgress();
  const reused = earlier > 0 ? ` (${earlier} from earlier runs)` : '';
  console.log(`Graded ${grades.length}${reused}: ${tally(grades) || 'this shard is empty'}.`);
  for (const marked of grades.filter(({ marks }) => marks.length > 0)) {
    console.log(printable(`Check ${labelOf(marked)}: ${marked.marks.join(' ')}`));
  }
  for (const line of notes) console.log(printable(line));
  const files = ['results.csv', 'junit.xml', ...uploads, 'feedback pages'].join(', ');
  console.log(`Wrote ${files} and the overview, ${join(out, 'index.html')}.`);
}

export const gradeCommand: CommandModule<object, Arguments> = {
  command: 'grade <folder>',
  describe: 'Judge every submission of a class, and write scores and feedback',
  builder: (yargs) =>
    yargs
      .positional('folder', {
        type: 'string',
        demandOption: true,
        describe:
          "A download from Moodle, Canvas or GitHub Classroom, or a folder with each student's folder or archive",
      })
      .options(options)
      .example('$0 grade class --out results', 'Patches for Minnow, by the 5:2:1 rubric')
      .example('$0 grade download.zip --out results --gradebook grades.csv', "Fill in the platform's gradebook")
      .example(
        '$0 grade class --out results --experiment lab.yaml --image course.img --rebuild "COMMAND"',
        'Changed files for MINIX',
      ),
  handler: gradeAndReport,
};
