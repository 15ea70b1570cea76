// From a submission's runs to its row.
import type { RunRecord } from './records.ts';

export type GradeOutcome = RunRecord['outcome'];

export interface GradedRun extends RunRecord {
  /** The experiment's. */
  readonly name: string;
  readonly score: number;
  /** Its HTML report, as a path from the output folder. */
  readonly report: string;
}

export interface Grade {
  /** Treat it as text. */
  readonly submission: string;
  /** The worst of its runs'. */
  readonly outcome: GradeOutcome;
  readonly score: number;
  /** In the rubric's order. */
  readonly runs: readonly GradedRun[];
}

export interface ClassGrades {
  readonly rubric: readonly { readonly name: string; readonly points: number }[];
  /** In the order of their names. */
  readonly grades: readonly Grade[];
}

/** Worst first. */
export const OUTCOMES: readonly GradeOutcome[] = ['error', 'fail', 'inconclusive', 'pass', 'measured'];

/** Without the noise that adding tenths leaves. */
export function total(points: readonly number[]): number {
  return Number(points.reduce((sum, more) => sum + more, 0).toFixed(6));
}

export function gradeOf(submission: string, runs: readonly GradedRun[]): Grade {
  const outcome = OUTCOMES.find((worst) => runs.some((run) => run.outcome === worst)) ?? 'measured';
  return { submission, outcome, score: total(runs.map(({ score }) => score)), runs };
}

/** One line on why it did not pass. A compiler's heading says less than its first error. */
export function reasonOf({ outcome, runs }: Grade): string {
  const lines = runs.find((run) => run.outcome === outcome)?.messages[0]?.split('\n') ?? [];
  return (lines.find((line) => /:\d+: (fatal )?error: /.test(line)) ?? lines[0] ?? '').trim();
}

/** Such as "12 pass, 3 fail". */
export function tally(grades: readonly Grade[]): string {
  return OUTCOMES.toReversed()
    .map((outcome) => [grades.filter((grade) => grade.outcome === outcome).length, outcome] as const)
    .flatMap(([count, outcome]) => (count > 0 ? `${count} ${outcome}` : []))
    .join(', ');
}
