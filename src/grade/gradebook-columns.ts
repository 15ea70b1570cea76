// Finds the students and the grade's column in a Moodle worksheet or a Canvas export, in any language.
import { InputError } from '../errors.ts';
import { listed } from '../judge/numbers.ts';
import type { Platform } from './platforms.ts';

type Rows = readonly (readonly string[])[];

export interface StudentRow {
  /** Its place in the file. */
  readonly row: number;
  readonly id: string;
  readonly name: string;
  /** What else says who it is: a team, an address, a login, a student's number. */
  readonly aliases: readonly string[];
}

export interface Layout {
  readonly platform: Platform;
  readonly students: readonly StudentRow[];
  readonly grade: number;
  readonly comment: number | undefined;
  /** The highest grade, as the file writes it. */
  readonly maximum: string | undefined;
}

const NUMBER = /^\d+([.,]\d+)?(e[+-]?\d+)?$/i;
/** Such as "Participant 123". */
const PARTICIPANT = /^\p{L}[\p{L}\p{M}\s.'/()*:_-]*(\d+)$/u;
const IDENTIFIER = /^(ident[iy]f|идентиф|ідентиф)/i;
const NAME = /name|nazwisko|^nom|naam|jméno|имя|фио|прізвище/i;
const GRADE = /^(grade|ocena|bewertung|note|calificación|valutazione|nota|cijfer|známka|оценка|оцінка)$/i;
const COMMENT = /feedback|zwrotn|comment|komentarz|kommentar|coment|komentář|отзыв|коментар/i;
const ASSIGNMENT = /^(.*?)\s*\((\d+)\)$/s;

const plain = (heading: string): string => heading.toLowerCase().replace(/[\s_]+/g, ' ');

/** By its heading, or else by an assignment's name or number. */
function namedColumn(headings: readonly string[], wanted: string, path: string): number {
  const fitting = headings.flatMap((heading, index) => {
    const names = ASSIGNMENT.exec(heading) ?? [heading];
    return names.some((name) => plain(name) === plain(wanted.trim().normalize('NFKC'))) ? index : [];
  });
  const [only, other] = fitting;
  if (only !== undefined && other === undefined) return only;
  const choices = (only === undefined ? headings : fitting.map((index) => headings[index])).filter(Boolean);
  throw new InputError(
    `${path} has ${only === undefined ? 'no column' : 'several columns'} "${wanted}"; ` +
      `--column takes one of ${listed(
        choices.map((heading) => `"${heading}"`),
        40,
      )}`,
  );
}

function canvasLayout(rows: Rows, path: string, column: string | undefined): Layout | undefined {
  const top = rows.findIndex(
    (row) => row.some((cell) => /^id$/i.test(cell)) && row.some((cell) => /\bSIS/i.test(cell)),
  );
  const headings = rows[top];
  if (!headings) return undefined;
  const id = headings.findIndex((heading) => /^id$/i.test(heading));
  const name = Math.max(
    headings.findIndex((heading) => /^student$/i.test(heading)),
    headings.findIndex(Boolean),
  );
  const assignments = headings.filter((heading) => ASSIGNMENT.test(heading));
  const [only, other] = assignments;
  if (column === undefined && (!only || other)) {
    const choices = listed(
      assignments.map((heading) => `"${heading}"`),
      40,
    );
    throw new InputError(
      only
        ? `${path} has several assignments; name one with --column: ${choices}`
        : `${path} has no assignment's column, such as "Lab 2 (123)"; publish the assignment and export again`,
    );
  }
  const grade = namedColumn(headings, column ?? only ?? '', path);
  const students = rows.flatMap((cells, row) => {
    const [, number] = /^(\d+)([.,]0+)?$/.exec(cells[id] ?? '') ?? [];
    if (row <= top || number === undefined) return [];
    const aliases = cells.filter((_, index) => /\bSIS/i.test(headings[index] ?? ''));
    return { row, id: number, name: cells[name] ?? '', aliases };
  });
  const maximum = rows.find((cells, row) => row > top && !cells[id] && NUMBER.test(cells[grade] ?? ''))?.[grade];
  return { platform: 'Canvas', students, grade, comment: undefined, maximum };
}

/** Headings are in the teacher's language, so the cells decide: the maximum is the same in every row, after the grade. */
function moodleLayout(rows: Rows, path: string, column: string | undefined): Layout | undefined {
  const idColumn = (cells: readonly string[]): number => cells.findIndex((cell) => PARTICIPANT.test(cell));
  const filled = (cells: readonly string[]): number => cells.filter(Boolean).length;
  // A title may end in a number too, but has no headings above it.
  const top = rows.findIndex((cells) => filled(cells) >= 3 && idColumn(cells) < 0);
  const headings = rows[top];
  const first = rows.find((cells, row) => row > top && idColumn(cells) >= 0);
  if (!headings || !first) return undefined;
  const headed = headings.findIndex((heading, at) => IDENTIFIER.test(heading) && PARTICIPANT.test(first[at] ?? ''));
  const id = headed < 0 ? idColumn(first) : headed;
  const own = [...rows.entries()].filter(([row, cells]) => row > top && PARTICIPANT.test(cells[id] ?? ''));
  const valuesIn = (index: number): string[] => [...new Set(own.map(([, cells]) => cells[index] ?? ''))];
  const isMaximum = (index: number): boolean =>
    valuesIn(index).every((value) => NUMBER.test(value)) && new Set(valuesIn(index).map(numberIn)).size === 1;
  const isGrade = (index: number): boolean =>
    valuesIn(index).every((value) => /^-?$/.test(value) || NUMBER.test(value));

  const known = headings.findIndex((heading) => GRADE.test(heading));
  const guessed = headings.findLastIndex((_, index) => index > id && isGrade(index) && isMaximum(index + 1));
  const grade = column === undefined ? (known < 0 ? guessed : known) : namedColumn(headings, column, path);
  if (grade < 0) throw new InputError(`cannot tell which column of ${path} takes the grade; name it with --column`);
  const named = headings.findIndex((heading) => /ma(x|ks)im|maksym/i.test(heading));
  const most = named < 0 ? grade + 1 : named;
  const maximum = valuesIn(most).find((value) => NUMBER.test(value));
  if (maximum === undefined) {
    throw new InputError(`${path} has no maximum grade beside "${headings[grade]}"; a scale of words is not supported`);
  }
  for (const [row, { [most]: cell = '' }] of own.filter(
    ([, cells]) => numberIn(cells[most] ?? '') !== numberIn(maximum),
  )) {
    throw new InputError(
      `${path} is cut off or damaged: row ${row + 1} has "${cell}" for "${headings[most]}", and another has ${maximum}`,
    );
  }
  const comment = headings.findLastIndex((heading, index) => index !== grade && COMMENT.test(heading));
  const name =
    [headings.findIndex((heading) => NAME.test(heading)), id + 1].find((at) => at >= 0 && at !== grade) ?? -1;
  const students = own.map(([row, cells]) => {
    const [label = '', number = ''] = PARTICIPANT.exec(cells[id] ?? '') ?? [];
    const aliases = cells.filter((_, index) => ![id, name, grade, most, comment].includes(index));
    return { row, id: number, name: cells[name] ?? '', aliases: [label, ...aliases] };
  });
  return {
    platform: 'Moodle',
    students,
    grade,
    comment: comment < 0 ? undefined : comment,
    maximum,
  };
}

export function numberIn(cell: string): number {
  return Number(cell.replace(',', '.'));
}

/** `column` is the heading that the teacher named, if any. */
export function layoutOf(rows: Rows, path: string, column: string | undefined): Layout {
  const layout = canvasLayout(rows, path, column) ?? moodleLayout(rows, path, column);
  if (layout?.students.length) return layout;
  throw new InputError(
    `${path} lists no students as Moodle's grading worksheet does ("Participant 123"), or as Canvas's export does ` +
      '(columns "ID" and "SIS User ID"); download it again',
  );
}
