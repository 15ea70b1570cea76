// One grade as the results.json that Gradescope reads.
import { allRuns, type ClassGrades, type Grade, type GradedRun, hasPassed, mostPoints } from './grades.ts';

function outputOf(run: GradedRun): string {
  if (hasPassed(run)) return run.outcome;
  return [...run.messages, 'To repeat it:', ...run.repeat.map((step) => step.join('\n'))].join('\n\n');
}

export function renderGradescope(grade: Grade, rubric: ClassGrades['rubric']): string {
  const tests = allRuns(grade).map((run, index) => ({
    name: run.name,
    score: run.score,
    max_score: rubric[index]?.points ?? 0,
    status: hasPassed(run) ? 'passed' : 'failed',
    output: outputOf(run),
    visibility: 'visible',
  }));
  const notes = new Set([...grade.runs.flatMap(({ notes }) => notes), ...grade.marks]);
  const output = [`${grade.outcome}: ${grade.score} of ${mostPoints({ rubric })}`, ...notes].join('\n\n');
  // Gradescope can show HTML too. A kernel's output must stay text.
  const formats = { output_format: 'text', test_output_format: 'text', test_name_format: 'text' };
  return `${JSON.stringify({ score: grade.score, output, ...formats, tests }, null, 2)}\n`;
}
