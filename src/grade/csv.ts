// results.csv. It holds no time and no path of the host, so it is the same however and wherever it was made.
import { stringify } from 'csv-stringify/sync';
import { type ClassGrades, mostPoints, reasonOf, total } from './grades.ts';

/** A spreadsheet runs a cell that starts like a formula, and in many countries it starts a new cell at a semicolon. */
export function asText(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ').replace(/(?<=^|;)(?=[\s"]*[=+@＝＋＠－-])/g, "'");
}

export function renderCsv(graded: ClassGrades): string {
  const { rubric, grades } = graded;
  const heading = ['submission', 'outcome', 'score', 'out of', ...rubric.map(({ name }) => asText(name)), 'reason'];
  const rows = grades.map((grade) => [
    asText(grade.submission),
    grade.outcome,
    grade.score,
    mostPoints(graded),
    ...grade.runs.map(({ score }) => score),
    asText(reasonOf(grade)),
    asText(grade.id),
    grade.late ? 'late' : '',
    grade.stress.length > 0 ? total(grade.stress.map(({ score }) => score)) : '',
    asText(grade.marks.join(' ')),
    asText(grade.feedback),
  ]);
  return stringify([[...heading, 'id', 'late', 'stress', 'check', 'feedback'], ...rows], { quoted_match: ';' });
}
