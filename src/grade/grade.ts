// Grades a class: finds the runs that are still to be made, spreads them over the cores, and writes the results.
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { isAbsolute, join, relative, sep } from 'node:path';
import { digest } from '../build/cache.ts';
import { exercisePatches } from '../build/exercise.ts';
import { baseSources } from '../build/sources.ts';
import { InputError } from '../errors.ts';
import { checkOutputs, isFolder, packagePath, readInput, writeWhole } from '../host.ts';
import { schedulerPatches } from '../patch/load.ts';
import { readSolution, type SolutionFiles } from '../solution/files.ts';
import { renderCsv } from './csv.ts';
import { type ClassGrades, type Grade, gradeOf } from './grades.ts';
import { runIsolated } from './isolate.ts';
import { renderClassJunit } from './junit.ts';
import { prepareMinnow } from './minnow-bench.ts';
import { renderOverview } from './overview.ts';
import { findRun, type Limits, type RunFiles, type RunRecord, runPath, saveRun } from './records.ts';
import { loadRubric, type RubricItem } from './rubric.ts';
import { failedRun } from './run-files.ts';
import { type Course, prepareCourse } from './stock-bench.ts';
import { inShard, listSubmissions, type Shard, type Submission } from './submissions.ts';

export interface GradeOptions {
  /** The folder for the results. Runs that it holds already are not made again. */
  readonly out: string;
  /** Experiment files. Without any, the built-in 5:2:1 rubric. */
  readonly experiments?: readonly string[] | undefined;
  readonly shard?: Shard | undefined;
  /** Other output folders, such as the shards', whose runs count as made. */
  readonly merge?: readonly string[] | undefined;
  /** The course's disk of MINIX 2.0.x, which needs `rebuild`. Without it the system is Minnow. */
  readonly image?: string | undefined;
  readonly sha256?: string | undefined;
  readonly rebuild?: string | undefined;
  readonly password?: string | undefined;
  /** How many submissions at a time. By default, one for each core. */
  readonly jobs?: number | undefined;
  /** The host's seconds for each build and each run. */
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
const OUTPUTS = { 'results.csv': renderCsv, 'junit.xml': renderClassJunit, 'index.html': renderOverview };
const KEY_LENGTH = 24;

/** Any change to minix-sched may change a verdict, whether or not its version number does. */
function ownDigest(): string {
  const scripts = readdirSync(packagePath('dist')).filter((name) => name.endsWith('.js'));
  return digest(
    ...scripts.sort().map((name) => readInput(packagePath('dist', name))),
    ...baseSources().values(),
    ...[...schedulerPatches(), ...exercisePatches()].map(({ bytes }) => bytes),
  );
}

/** Its name is no part of what is judged, so identical submissions share their runs. */
function read({ path }: Submission): { content: SolutionFiles | InputError; hash: string } {
  try {
    const content = readSolution(path, 'the submission');
    const parts = content.files.flatMap(({ name, bytes }) => [name, bytes]);
    return { content, hash: parts.reduce<string>((hash, part) => digest(hash, part), JSON.stringify(content.leftOut)) };
  } catch (error) {
    if (error instanceof InputError) return { content: error, hash: error.message };
    throw error;
  }
}

class Grader {
  readonly #options: GradeOptions;
  readonly #rubric: readonly RubricItem[];
  readonly #course: Course | undefined;
  readonly #limits: Limits;
  readonly #setting: string;
  /** By the hash of a submission's files. */
  readonly #runs = new Map<string, Promise<{ records: RunRecord[]; isNew: boolean }>>();
  #prepared: Promise<void> | undefined;

  constructor(options: GradeOptions, rubric: readonly RubricItem[], course: Course | undefined) {
    const usual = course ? DEFAULT_LIMITS.stock : DEFAULT_LIMITS.minnow;
    this.#options = options;
    this.#rubric = rubric;
    this.#course = course;
    this.#limits = { seconds: options.timeLimit ?? usual.seconds, megabytes: options.memoryLimit ?? usual.megabytes };
    // A wrong password fails every run, so another one must get new ones.
    this.#setting = digest(ownDigest(), JSON.stringify([course?.sha256, course?.rebuild, course?.password]));
  }

  async grade(submission: Submission): Promise<Grade> {
    const { content, hash } = read(submission);
    const keys = this.#rubric.map(({ key }) => digest(this.#setting, hash, key).slice(0, KEY_LENGTH));
    const work = this.#runs.get(hash) ?? this.#makeRuns(content, keys);
    this.#runs.set(hash, work);
    const { records, isNew } = await work;
    const runs = this.#rubric.flatMap(({ name, points }, index) => {
      const [record, key = ''] = [records[index], keys[index]];
      return record
        ? { ...record, name, score: record.outcome === 'pass' ? points : 0, report: runPath(key, 'html') }
        : [];
    });
    const grade = gradeOf(submission.name, runs);
    this.#options.onGrade?.(grade, isNew);
    return grade;
  }

  async #makeRuns(
    submission: SolutionFiles | InputError,
    keys: readonly string[],
  ): Promise<{ records: RunRecord[]; isNew: boolean }> {
    const { out, merge = [], onProgress = () => {} } = this.#options;
    const [course, limits] = [this.#course, this.#limits];
    const records = keys.map((key) => findRun(out, merge, key, limits));
    const missing = this.#rubric.flatMap(({ trial }, index) => (records[index] ? [] : { trial, index }));
    const keep = (at: number, files: RunFiles): void => {
      const index = missing[at]?.index ?? 0;
      saveRun(out, keys[index] ?? '', files);
      records[index] = files.record;
    };
    if (submission instanceof InputError) for (const at of missing.keys()) keep(at, failedRun(submission));
    else if (missing.length > 0) {
      if (!course) this.#prepared ??= prepareMinnow(onProgress);
      await this.#prepared;
      await runIsolated({ submission, course, limits, trials: missing.map(({ trial }) => trial) }, keep);
    }
    return { records: records.filter((record) => record !== undefined), isNew: missing.length > 0 };
  }
}

function checkOptions(folder: string, options: GradeOptions): void {
  const { out, experiments = [], merge = [], image, jobs = 1, timeLimit = 1, memoryLimit = 1 } = options;
  if (!Number.isInteger(jobs) || jobs < 1) throw new InputError(`--jobs is a whole number above 0, not ${jobs}`);
  if (!(timeLimit > 0 && memoryLimit > 0)) throw new InputError('--time-limit and --memory-limit must be above 0');
  const stray = (['rebuild', 'sha256'] as const).find((flag) => options[flag] !== undefined);
  if (stray && image === undefined) throw new InputError(`--${stray} goes with --image`);
  for (const other of merge.filter((path) => !existsSync(join(path, 'results.csv')) && !isFolder(join(path, 'runs')))) {
    throw new InputError(`${other} holds no results of grade; --merge takes a folder that was given to --out`);
  }

  const way = relative(folder, out);
  const [first = '', ...rest] = way.split(sep);
  const isOutside = first === '..' || isAbsolute(way);
  const isResults = !isFolder(out) || readdirSync(out).length === 0 || isFolder(join(out, 'runs'));
  if (!isOutside && (first === '' || rest.length > 0 || !isResults)) {
    throw new InputError(
      `${out} would change the submissions, and inputs are never changed; choose an output beside them`,
    );
  }
  checkOutputs(
    Object.keys(OUTPUTS).map((name) => join(out, name)),
    [...experiments, image ?? folder],
  );
}

/** Grades every subfolder and zip of `folder`, and writes results.csv, junit.xml and index.html into `out`. */
export async function grade(folder: string, options: GradeOptions): Promise<ClassGrades> {
  const { out, experiments = [], merge = [], shard, image, sha256, rebuild, password } = options;
  const { jobs = availableParallelism(), onProgress = () => {}, onNote } = options;
  checkOptions(folder, options);
  const rubric = loadRubric(experiments);
  const { submissions: all, ignored } = listSubmissions(folder, [out, ...merge]);
  const submissions = shard ? inShard(all, shard) : all;
  if (ignored.length > 0) onNote?.(`Not graded, being neither a folder nor a zip: ${ignored.join(', ')}`);
  const course =
    image === undefined ? undefined : await prepareCourse({ image, sha256, rebuild, password }, onProgress);

  const grader = new Grader(options, rubric, course);
  const grades: Grade[] = [];
  const waiting = [...submissions.entries()];
  let done = 0;
  const lane = async (): Promise<void> => {
    try {
      for (let next = waiting.shift(); next; next = waiting.shift()) {
        grades[next[0]] = await grader.grade(next[1]);
        onProgress(`Graded ${++done} of ${submissions.length}`);
      }
    } finally {
      // If the results cannot be written, the other lanes start nothing new either.
      waiting.length = 0;
    }
  };
  const lanes = await Promise.allSettled(Array.from({ length: Math.min(jobs, submissions.length) }, lane));
  for (const ending of lanes) if (ending.status === 'rejected') throw ending.reason;

  const graded = { rubric: rubric.map(({ name, points }) => ({ name, points })), grades };
  for (const [name, render] of Object.entries(OUTPUTS)) writeWhole(join(out, name), render(graded));
  return graded;
}
