// Fills the class's scores into the teacher's own gradebook, and says whom it could not match.
import { listed, rounded } from '../judge/numbers.ts';
import { asText } from './csv.ts';
import { type Layout, layoutOf, numberIn, type StudentRow } from './gradebook-columns.ts';
import { type ClassGrades, type Grade, labelOf, mostPoints, reasonOf } from './grades.ts';
import { Sheet } from './sheet.ts';

export interface Gradebook extends Layout {
  readonly sheet: Sheet;
}

export interface FilledGradebook {
  readonly bytes: Uint8Array;
  /** What the teacher should know before the upload, a sentence each. */
  readonly notes: string[];
}

export function readGradebook(path: string, column?: string): Gradebook {
  const sheet = new Sheet(path);
  return { sheet, ...layoutOf(sheet.rows, path, column) };
}

/** A name's words, whatever their order, case and accents. */
function wordsOf(name: string): string[] {
  const bare = name.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '').replaceAll('ł', 'l');
  return bare.match(/[\p{L}\p{N}]+/gu)?.sort() ?? [];
}

const keyOf = (name: string): string => wordsOf(name).join(' ');

/** A file's name may have lost a letter or an apostrophe. Under blind marking it is the word for "Participant". */
function mayBe(submission: string, { name, aliases: [label = ''] }: StudentRow): boolean {
  const letters = (text: string): string => [...wordsOf(text).join('')].sort().join('');
  const bare = (text: string): string => text.replace(/[^ -~]/g, '');
  const [own, known] = [wordsOf(submission), wordsOf(`${name} ${label}`)];
  return (
    name === '' ||
    [name, bare(name)].some((form) => letters(form) === letters(submission)) ||
    2 * own.filter((word) => known.includes(word)).length > own.length
  );
}

/** The rows that are this submission's: one, or a team's. */
function rowsFor({ submission, id, platform }: Grade, book: Gradebook): readonly StudentRow[] {
  const { students } = book;
  const isCalled = (name: string): boolean => name !== '' && [submission, id].some((own) => keyOf(own) === keyOf(name));
  if (platform !== book.platform) {
    const fitting = students.filter(({ name, aliases }) =>
      [name, ...aliases.flatMap((alias) => [alias, alias.replace(/@.*/, '')])].filter(keyOf).some(isCalled),
    );
    return fitting.length === 1 ? fitting : [];
  }
  const numbered = students.filter((student) => student.id === id);
  if (platform === 'Canvas') return numbered;
  // A team's number is no participant's, though it may equal one.
  const team = students.filter(({ aliases }) => aliases.some((alias) => keyOf(alias) === keyOf(submission)));
  return team.length > 0 && !numbered.some(({ name }) => isCalled(name))
    ? team
    : numbered.filter((row) => mayBe(submission, row));
}

/** Moodle shows a comment as HTML. */
function commentOn(grade: Grade, most: number): string {
  const text = `${grade.score} of ${most} points. ${reasonOf(grade)}`.trim();
  return asText(text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'));
}

export function fillGradebook(book: Gradebook, graded: ClassGrades): FilledGradebook {
  const { sheet, students, comment, maximum } = book;
  const most = mostPoints(graded);
  const scale = maximum && numberIn(maximum) > 0 && most > 0 ? numberIn(maximum) / most : 1;
  const hasComma = /[.,]/.test(maximum ?? '') ? maximum?.includes(',') : sheet.delimiter === ';';
  const claims = graded.grades.map((grade) => ({ grade, rows: rowsFor(grade, book) }));
  const claimed = claims.flatMap(({ rows }) => rows);
  const isSure = ({ rows }: (typeof claims)[number]): boolean =>
    rows.length > 0 && rows.every((row) => claimed.indexOf(row) === claimed.lastIndexOf(row));
  const matches = claims.filter(isSure).flatMap(({ grade, rows }) => rows.map((student) => ({ grade, student })));

  const nameOf = ({ name, id }: StudentRow): string => labelOf({ submission: name || 'Participant', id });
  const replaced: string[] = [];
  const changes = matches.flatMap(({ grade, student }): [number, number, string][] => {
    const { row } = student;
    const value = rounded(grade.score * scale, 2);
    const before = sheet.rows[row]?.[book.grade] ?? '';
    if (!/^-?$/.test(before) && numberIn(before) !== value) replaced.push(`${nameOf(student)} had ${before}`);
    const cell: [number, number, string] = [row, book.grade, String(value).replace('.', hasComma ? ',' : '.')];
    return comment === undefined || sheet.rows[row]?.[comment]
      ? [cell]
      : [cell, [row, comment, commentOn(grade, most)]];
  });

  const list = (heading: string, names: readonly string[]): string[] =>
    names.length > 0 ? [`${heading}: ${listed(names, Infinity)}.`] : [];
  const unmatched = claims.filter((claim) => !isSure(claim)).map(({ grade }) => labelOf(grade));
  const absent = students.filter((student) => !matches.some((match) => match.student === student));
  const isAsExported = sheet.delimiter === ',' && sheet.isUtf8;
  const notes = [
    ...list('Not entered, for want of one sure row in the gradebook', unmatched),
    ...list('Left as they were, for want of a submission', absent.map(nameOf)),
    ...list('Grades replaced', replaced),
    ...(numberIn(maximum ?? '') > 0 ? [] : [`The gradebook names no maximum, so the scores are out of ${most}.`]),
    ...(scale === 1 ? [] : [`Scores out of ${most} were scaled to the gradebook's ${maximum}.`]),
    ...(isAsExported
      ? []
      : ["The gradebook keeps your file's separator and encoding; choose those when you upload it."]),
  ];
  return { bytes: sheet.filled(changes), notes };
}
