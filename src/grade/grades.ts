// From a submission's runs to its row.
import type { Platform } from './platforms.ts';
import type { RunRecord } from './records.ts';
import type { Step } from './repeat.ts';

export type GradeOutcome = RunRecord['outcome'];

export interface GradedRun extends RunRecord {
  /** The experiment's. */
  readonly name: string;
  readonly score: number;
  /** Its HTML report, as a path from the output folder. */
  readonly report: string;
  /** How the student repeats it. */
  readonly repeat: readonly Step[];
}

export interface Grade {
  /** The student's name, or else the folder's or file's. Treat it as text. */
  readonly submission: string;
  /** What the platform knows the student by. Empty without a platform. */
  readonly id: string;
  readonly platform: Platform | undefined;
  readonly late: boolean;
  /** The worst of its runs'. */
  readonly outcome: GradeOutcome;
  readonly score: number;
  /** In the rubric's order. */
  readonly runs: readonly GradedRun[];
  /** The searches for a fault that followed its passes. The score of each is 0, or minus what the fault cost. */
  readonly stress: readonly GradedRun[];
  /** What the teacher should look at before trusting the score, a sentence each. */
  readonly marks: readonly string[];
  /** Lines for the teacher's file of joins, if it has no join of its own and may need one. */
  readonly offeredJoin?: string | undefined;
  /** The student's page, as a path from the output folder. */
  readonly feedback: string;
}

export interface ClassGrades {
  readonly rubric: readonly { readonly name: string; readonly points: number }[];
  /** In the order of their names. */
  readonly grades: readonly Grade[];
  /** Files among the submissions that are nobody's. */
  readonly strays: readonly string[];
}

const REASON_LENGTH = 1000;

/** Worst first. */
export const OUTCOMES: readonly GradeOutcome[] = ['error', 'fail', 'inconclusive', 'pass', 'measured'];

/** Without the noise that adding tenths leaves. */
export function total(points: readonly number[]): number {
  return Number(points.reduce((sum, more) => sum + more, 0).toFixed(6));
}

export function mostPoints({ rubric }: Pick<ClassGrades, 'rubric'>): number {
  return total(rubric.map(({ points }) => points));
}

export function allRuns({ runs, stress }: Pick<Grade, 'runs' | 'stress'>): GradedRun[] {
  return [...runs, ...stress];
}

export const hasPassed = ({ outcome }: GradedRun): boolean => outcome === 'pass' || outcome === 'measured';

export function summed(runs: readonly GradedRun[]): Pick<Grade, 'outcome' | 'score'> {
  const outcome = OUTCOMES.find((worst) => runs.some((run) => run.outcome === worst)) ?? 'measured';
  return { outcome, score: total(runs.map(({ score }) => score)) };
}

/** Tells two students of one name apart. */
export function labelOf({ submission, id }: Pick<Grade, 'submission' | 'id'>): string {
  return id && !submission.endsWith(`-${id}`) ? `${submission} (${id})` : submission;
}

/** An error's first line, or where that is only a heading, the first error of the compiler's below it. */
export function causeIn(message: string): string {
  const [first = '', ...rest] = message.split('\n');
  const isLocated = (line: string): boolean => /^\S.*?:\d+: (?!warning|note)/.test(line);
  if (isLocated(first)) return first;
  return rest.find(isLocated) ?? (first.endsWith(':') ? `${first} ${rest[0] ?? ''}` : first);
}

/** One line on why it did not pass: what was measured, and the diagnosis. */
export function reasonOf(grade: Grade): string {
  const { messages = [] } = allRuns(grade).find((run) => run.outcome === grade.outcome) ?? {};
  const told = grade.outcome === 'error' ? messages.map(causeIn) : messages;
  const line = told.join(' ').replace(/\s+/g, ' ').trim();
  // The diagnosis comes after the figures, so it is the middle that goes.
  return line.length > REASON_LENGTH ? `${line.slice(0, REASON_LENGTH / 2)} … ${line.slice(-REASON_LENGTH / 2)}` : line;
}

/** Such as "12 pass, 3 fail". */
export function tally(grades: readonly Grade[]): string {
  return OUTCOMES.toReversed()
    .map((outcome) => [grades.filter((grade) => grade.outcome === outcome).length, outcome] as const)
    .flatMap(([count, outcome]) => (count > 0 ? `${count} ${outcome}` : []))
    .join(', ');
}
