// results.csv. It holds no time and no path of the host, so it is the same however and wherever it was made.
import { stringify } from 'csv-stringify/sync';
import { type ClassGrades, reasonOf, total } from './grades.ts';

/** A spreadsheet runs a cell that starts like a formula, and in many countries it starts a new cell at a semicolon. */
function asText(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ').replace(/(?<=^|;)(?=[\s"]*[=+@＝＋＠－-])/g, "'");
}

export function renderCsv({ rubric, grades }: ClassGrades): string {
  const most = total(rubric.map(({ points }) => points));
  const heading = ['submission', 'outcome', 'score', 'out of', ...rubric.map(({ name }) => asText(name)), 'reason'];
  const rows = grades.map((grade) => [
    asText(grade.submission),
    grade.outcome,
    grade.score,
    most,
    ...grade.runs.map(({ score }) => score),
    asText(reasonOf(grade)),
  ]);
  return stringify([heading, ...rows], { quoted_match: ';' });
}
