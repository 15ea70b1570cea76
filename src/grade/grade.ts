// Grades a class: checks what was asked, spreads the submissions over the cores, and writes the results.
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { isAbsolute, join, relative, sep } from 'node:path';
import { InputError } from '../errors.ts';
import { checkOutputs, isFolder, writeWhole } from '../host.ts';
import { feedbackPaths } from './feedback.ts';
import { readGradebook } from './gradebook.ts';
import { Grader } from './grader.ts';
import type { ClassGrades, Grade } from './grades.ts';
import { renderGradescope } from './gradescope.ts';
import { readJoins } from './joins.ts';
import { OUTPUTS, type Written, writeOutputs } from './outputs.ts';
import { joinedExperiments, loadRubric } from './rubric.ts';
import { prepareCourse } from './stock-bench.ts';
import { inShard, listSubmissions, loneSubmission, type Shard } from './submissions.ts';

export interface GradeOptions {
  /** The folder for the results. Runs that it holds already are not made again. */
  readonly out: string;
  /** Experiment files. Without any, the built-in 5:2:1 rubric. */
  readonly experiments?: readonly string[] | undefined;
  /** False leaves out the search for a fault that follows a pass. */
  readonly stress?: boolean | undefined;
  /** The teacher's file with students' joins. */
  readonly joins?: string | undefined;
  /** A Moodle worksheet or Canvas export, of which `out` gets a copy with the scores. */
  readonly gradebook?: string | undefined;
  /** The gradebook's column for the scores, where that is not clear. */
  readonly column?: string | undefined;
  /** Where to write Gradescope's results.json. The path that is graded is then one submission. */
  readonly gradescope?: string | undefined;
  readonly shard?: Shard | undefined;
  /** Other output folders, such as the shards', whose runs count as made. */
  readonly merge?: readonly string[] | undefined;
  /** The course's disk of MINIX 2.0.x, which needs `rebuild`. Without it the system is Minnow. */
  readonly image?: string | undefined;
  readonly sha256?: string | undefined;
  readonly rebuild?: string | undefined;
  readonly password?: string | undefined;
  /** False does not check segment limits, as QEMU does not. */
  readonly segmentLimits?: boolean | undefined;
  /** How many submissions at a time. By default, one for each core. */
  readonly jobs?: number | undefined;
  /** The host's seconds for each build, and each 500 guest seconds of a run. */
  readonly timeLimit?: number | undefined;
  /** The host's megabytes for each submission. */
  readonly memoryLimit?: number | undefined;
  /** How far the work has got. Each text replaces the one before. */
  readonly onProgress?: ((text: string) => void) | undefined;
  readonly onNote?: ((text: string) => void) | undefined;
  /** Called as each submission is done. `isNew` is false if none of its runs had to be made. */
  readonly onGrade?: ((grade: Grade, isNew: boolean) => void) | undefined;
}

const DEFAULT_LIMITS = { minnow: { seconds: 300, megabytes: 2048 }, stock: { seconds: 1800, megabytes: 4096 } };

function inputsOf({ experiments = [], image, gradebook, joins }: GradeOptions): string[] {
  return [...experiments, image, gradebook, joins].filter((path) => path !== undefined);
}

function checkOptions(folder: string, options: GradeOptions): void {
  const { out, merge = [], image, gradebook, gradescope, jobs = 1, timeLimit = 1, memoryLimit = 1 } = options;
  if (!Number.isInteger(jobs) || jobs < 1) throw new InputError(`--jobs is a whole number above 0, not ${jobs}`);
  if (!(timeLimit > 0 && memoryLimit > 0)) throw new InputError('--time-limit and --memory-limit must be above 0');
  const stray = (['rebuild', 'sha256'] as const).find((flag) => options[flag] !== undefined);
  if (stray && image === undefined) throw new InputError(`--${stray} goes with --image`);
  if (options.column !== undefined && gradebook === undefined) throw new InputError('--column goes with --gradebook');
  if (options.shard && (gradebook ?? gradescope) !== undefined) {
    throw new InputError(
      `a shard is only a part of the class; give --${gradebook ? 'gradebook' : 'gradescope'} without --shard`,
    );
  }
  for (const other of merge.filter((path) => !existsSync(join(path, 'results.csv')) && !isFolder(join(path, 'runs')))) {
    throw new InputError(`${other} holds no results of grade; --merge takes a folder that was given to --out`);
  }

  const way = relative(folder, out);
  const [first = '', ...rest] = way.split(sep);
  const isOutside = first === '..' || isAbsolute(way);
  const isResults = !isFolder(out) || readdirSync(out).length === 0 || isFolder(join(out, 'runs'));
  if (!isOutside && (first === '' || rest.length > 0 || !isResults || gradescope !== undefined)) {
    throw new InputError(
      `${out} would change the submissions, and inputs are never changed; choose an output beside them`,
    );
  }
  checkOutputs([...Object.values(OUTPUTS).map((name) => join(out, name)), gradescope], [...inputsOf(options), folder]);
}

/** Works through the items in order, `lanes` at a time. */
async function inLanes<T>(
  items: readonly T[],
  lanes: number,
  work: (item: T, index: number) => Promise<void>,
): Promise<void> {
  const waiting = [...items.entries()];
  const lane = async (): Promise<void> => {
    try {
      for (let next = waiting.shift(); next; next = waiting.shift()) await work(next[1], next[0]);
    } finally {
      // If the results cannot be written, the other lanes start nothing new either.
      waiting.length = 0;
    }
  };
  const endings = await Promise.allSettled(Array.from({ length: Math.min(lanes, items.length) }, lane));
  for (const ending of endings) if (ending.status === 'rejected') throw ending.reason;
}

/** Grades every student in a folder or a platform's download, and writes the results and the feedback into `out`. */
export async function grade(path: string, options: GradeOptions): Promise<ClassGrades & Written> {
  const { out, experiments = [], merge = [], shard, image, sha256, rebuild, password, gradescope } = options;
  const { jobs = availableParallelism(), segmentLimits = true, onProgress = () => {}, onNote, onGrade } = options;
  checkOptions(path, options);
  const rubric = { ...loadRubric(experiments), ...(options.stress === false && { stress: [] }) };
  const gradebook = options.gradebook === undefined ? undefined : readGradebook(options.gradebook, options.column);
  const { submissions: all, strays } =
    gradescope === undefined ? listSubmissions(path, [out, ...merge, ...inputsOf(options)]) : loneSubmission(path);
  const joins = options.joins === undefined ? new Map() : readJoins(options.joins, all, joinedExperiments(rubric));
  const inPart = <T>(whole: readonly T[]): readonly T[] => (shard ? inShard(whole, shard) : whole);
  const [submissions, pages] = [inPart(all), inPart(feedbackPaths(all))];
  if (strays.length > 0)
    onNote?.(`Not graded, being no student's folder, archive, disk or patch: ${strays.join(', ')}`);
  const course =
    image === undefined ? undefined : await prepareCourse({ image, sha256, rebuild, password }, onProgress);

  const usual = course ? DEFAULT_LIMITS.stock : DEFAULT_LIMITS.minnow;
  const limits = { seconds: options.timeLimit ?? usual.seconds, megabytes: options.memoryLimit ?? usual.megabytes };
  const grader = new Grader({ rubric, joins, out, merge, course, limits, segmentLimits, onProgress });
  const grades: Grade[] = [];
  let done = 0;
  await inLanes(submissions, jobs, async (submission, index) => {
    const { grade: made, isNew } = await grader.grade(submission, pages[index] ?? '');
    grades[index] = made;
    onGrade?.(made, isNew);
    onProgress(`Graded ${++done} of ${submissions.length}`);
  });

  const graded = { rubric: rubric.runs.map(({ name, points }) => ({ name, points })), grades, strays };
  const written = writeOutputs(out, graded, submissions, gradebook);
  if (gradescope !== undefined && grades[0]) writeWhole(gradescope, renderGradescope(grades[0], graded.rubric));
  return { ...graded, ...written };
}
