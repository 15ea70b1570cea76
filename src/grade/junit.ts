// The class as JUnit XML: a test suite for each submission, and a test case for each of its runs.
import { type Markup, markup } from '../report/markup.ts';
import type { ClassGrades, Grade, GradedRun, GradeOutcome } from './grades.ts';

function totals(runs: readonly GradedRun[]): Markup {
  const count = (outcome: GradeOutcome): number => runs.filter((run) => run.outcome === outcome).length;
  return markup`tests="${runs.length}" failures="${count('fail')}" errors="${count('error')}" time="0"`;
}

function caseElement(submission: string, { name, outcome, messages }: GradedRun): Markup {
  const text = messages.join('\n');
  const [line] = text.split('\n');
  const children: Partial<Record<GradeOutcome, Markup>> = {
    fail: markup`<failure message="${line}">${text}</failure>`,
    error: markup`<error message="${line}">${text}</error>`,
    inconclusive: markup`<skipped message="${line}"/>`,
  };
  return markup`
    <testcase classname="${submission}" name="${name}" time="0">${children[outcome]}</testcase>`;
}

function suiteElement({ submission, runs }: Grade): Markup {
  const skipped = runs.filter(({ outcome }) => outcome === 'inconclusive').length;
  return markup`
  <testsuite name="${submission}" ${totals(runs)} skipped="${skipped}">${runs.map((run) => caseElement(submission, run))}
  </testsuite>`;
}

export function renderClassJunit({ grades }: ClassGrades): string {
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="minix-sched" ${totals(grades.flatMap(({ runs }) => runs))}>${grades.map(suiteElement)}
</testsuites>
`.source;
}
