// The class as JUnit XML: a test suite for each submission, and a test case for each of its runs.
import { renderSuites } from '../report/junit.ts';
import type { ClassGrades } from './grades.ts';

export function renderClassJunit({ grades }: ClassGrades): string {
  const suites = grades.map(({ submission, runs }) => ({
    name: submission,
    cases: runs.map(({ name, outcome: type, messages }) =>
      type === 'pass' || type === 'measured' ? { name } : { name, problem: { type, message: messages.join('\n') } },
    ),
  }));
  return renderSuites(suites);
}
