// The class as JUnit XML: a test suite for each submission, and a test case for each of its runs.
import { renderSuites } from '../report/junit.ts';
import { allRuns, type ClassGrades, labelOf } from './grades.ts';

export function renderClassJunit({ grades }: ClassGrades): string {
  const suites = grades.map((grade) => ({
    name: labelOf(grade),
    cases: allRuns(grade).map(({ name, outcome: type, messages }) =>
      type === 'pass' || type === 'measured' ? { name } : { name, problem: { type, message: messages.join('\n') } },
    ),
  }));
  return renderSuites(suites);
}
