import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { describe, expect, test } from 'vitest';
import { fillGradebook, readGradebook } from '../../src/grade/gradebook.ts';
import { classOf, gradeOf, workFolder } from './class.ts';

const ENGLISH = `\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade","Last modified (grade)","Feedback comments"
"Participant 11","Jan Nowak",jan1@example.com,"Submitted for grading",,100.00,-,
"Participant 12","Jan Nowak",jan2@example.com,"Submitted for grading",,100.00,-,
"Participant 13","Zofia Żółć",zofia@example.com,"No submission",,100.00,-,
`;
const POLISH = `\ufeffIdentyfikator,"Imię i nazwisko",E-mail,Status,Ocena,"Maksymalna ocena","Ostatnia modyfikacja (ocena)","Komentarz zwrotny"
"Uczestnik 11","Jan Nowak",jan1@example.com,"Przesłane do oceny",,"5,00",-,
"Uczestnik 12","Jan Nowak",jan2@example.com,"Przesłane do oceny",,"5,00",-,
"Uczestnik 13","Zofia Żółć",zofia@example.com,"Nie przesłano","3,00","5,00","wtorek, 3 marca",Dobrze
`;
const CANVAS = `Student,ID,SIS User ID,SIS Login ID,Section,Lab 1 (501),Lab 2 (502),Current Score
,,,,,Manual Posting,Manual Posting,
    Points Possible,,,,,10.00,20.00,(read only)
"Nowak, Jan",101,007,jnowak,A,9.00,,90
"Nowak, Jan",102,008,jnowak2,A,,,
"Żółć, Zofia",103,009,zzolc,B,EX,,
`;

const from = (platform) => (name, id, score, messages) => gradeOf(name, { platform, id, score, messages });
const [moodle, canvas] = [from('Moodle'), from('Canvas')];
const TWO_JANS = [moodle('Jan Nowak', '11', 100), moodle('Jan Nowak', '12', 30, ['A waits <long>.'])];

function fill(file, grades, column) {
  const { bytes, notes } = fillGradebook(
    readGradebook(workFolder({ 'book.csv': file })('book.csv'), column),
    classOf(...grades),
  );
  return { bytes: Buffer.from(bytes), notes };
}

/** The cells that differ, by row and column. */
function changes(before, after, options = {}) {
  const [old, now] = [before, after].map((file) => parse(file, { relax_column_count: true, bom: true, ...options }));
  expect(now.map((row) => row.length)).toEqual(old.map((row) => row.length));
  return now.flatMap((row, at) => row.flatMap((cell, index) => (cell === old[at][index] ? [] : [[at, index, cell]])));
}

const gradesIn = (...args) => changes(...args).flatMap(([row, column, cell]) => (column === 4 ? [[row, cell]] : []));

describe("Moodle's worksheet", () => {
  test('gets each of two namesakes the right grade and comment, and nothing else changes', () => {
    const { bytes, notes } = fill(ENGLISH, [...TWO_JANS, moodle('Ewa Lis', '99', 100)]);
    expect(changes(ENGLISH, bytes)).toEqual([
      [1, 4, '100'],
      [1, 7, '100 of 100 points.'],
      [2, 4, '30'],
      [2, 7, '30 of 100 points. A waits &lt;long&gt;.'],
    ]);
    expect(notes).toEqual([
      expect.stringMatching(/^Not entered.*: Ewa Lis \(99\)/),
      expect.stringMatching(/Żółć \(13\)/),
    ]);
  });

  test("in Polish keeps its decimal comma and the teacher's comment, and says what was scaled and replaced", () => {
    const { bytes, notes } = fill(POLISH, [...TWO_JANS, moodle('Zofia Żółć', '13', 80)]);
    expect(changes(POLISH, bytes).filter(([row, column]) => column === 4 || row === 3)).toEqual([
      [1, 4, '5'],
      [2, 4, '1,5'],
      [3, 4, '4'],
    ]);
    expect(notes.join(' ')).toMatch(/Zofia Żółć \(13\) had 3,00.*scaled to the gradebook's 5,00/);
  });

  const semicolons = parse(POLISH, { bom: true })
    .map((row) => `${row.join(';')}\r\n`)
    .join('');
  const WINDOWS_1250 = { ę: '\xea', ł: '\xb3', Ż: '\xaf', ć: '\xe6' };
  test.each([
    ['UTF-8', Buffer.from(`\ufeff${semicolons}`), 'utf8'],
    ['UTF-16', Buffer.from(`\ufeff${semicolons}`, 'utf16le'), 'utf16le'],
    ['Windows-1250', Buffer.from([...semicolons].map((one) => WINDOWS_1250[one] ?? one).join(''), 'latin1'), 'latin1'],
  ])('that Excel saved with semicolons in %s comes back so', (_, file, encoding) => {
    const { bytes, notes } = fill(file, TWO_JANS);
    const texts = [file, bytes].map((one) => one.toString(encoding));
    expect(gradesIn(...texts, { delimiter: ';' })).toEqual([
      [1, '5'],
      [2, '1,5'],
    ]);
    expect(texts[1].split('\r\n').filter((line) => !line.includes('Nowak'))).toEqual(
      texts[0].split('\r\n').filter((line) => !line.includes('Nowak')),
    );
    expect(notes.join(' ')).toMatch(/Zofia Żółć \(13\).*separator and encoding/);
  });

  test.each([
    ['a language that we do not know', ENGLISH.replace('Grade,"Maximum Grade"', 'Arvosana,Enimmäisarvo'), TWO_JANS[1]],
    ['blind marking', ENGLISH.replace(/"Jan Nowak",\S+com/g, ','), moodle('Participant', '12', 30)],
    ['a name that lost a letter', ENGLISH.replaceAll('Jan Nowak', 'Paweł Nowak'), moodle('Pawe Nowak', '12', 30)],
    ['a folder named by address', ENGLISH, gradeOf('jan2', { score: 30 })],
  ])('is filled under %s', (_, file, grade) => {
    expect(gradesIn(file, fill(file, [grade]).bytes)).toEqual([[2, '30']]);
  });

  test('is filled whatever the order of its columns', () => {
    const file = stringify(parse(ENGLISH, { bom: true }).map((row) => row.reverse()));
    expect(parse(fill(file, TWO_JANS).bytes, { columns: true }).map((row) => row.Grade)).toEqual(['100', '30', '']);
  });

  test("gives a team's grade to its members, and not to the participant with its number", () => {
    const file = ENGLISH.replaceAll('"Submitted for grading"', '"Team 7"');
    expect(gradesIn(file, fill(file, [moodle('Team 7', '13', 30)]).bytes)).toEqual([
      [1, '30'],
      [2, '30'],
    ]);
  });

  test.each([
    ['a name that two students have', [gradeOf('Nowak Jan')]],
    ["another assignment's number", [moodle('Ewa Lis', '11', 100)]],
    ["another assignment's number and the same first name", [moodle('Jan Lis', '11', 100)]],
    ['two submissions for one row', [gradeOf('zolc_zofia'), gradeOf('Zofia Żółć')]],
  ])('gets no grade for %s', (_, grades) => {
    const { bytes, notes } = fill(ENGLISH, grades);
    expect(changes(ENGLISH, bytes)).toEqual([]);
    for (const { submission } of grades) expect(notes[0]).toMatch(new RegExp(`^Not entered.*${submission}`));
  });
});

test.each(['Lab 2 (502)', 'lab 2', '502'])("Canvas's export is filled by id, in the column %j", (column) => {
  const login = gradeOf('lab-zzolc', { platform: 'GitHub Classroom', id: 'zzolc', score: 0 });
  const { bytes } = fill(CANVAS, [canvas('nowakjan', '101', 100), canvas('nowakjan', '102', 33), login], column);
  expect(changes(CANVAS, bytes)).toEqual([
    [3, 6, '20'],
    [4, 6, '6.6'],
    [5, 6, '0'],
  ]);
});

test('scores that cannot be scaled are entered with a warning', () => {
  const { notes } = fill(CANVAS.replace('20.00', 'n/a'), [canvas('nowakjan', '101', 100)], '502');
  expect(notes).toContain('The gradebook names no maximum, so the scores are out of 100.');
});

test.each([
  [CANVAS, undefined, 'name one with --column: "Lab 1 (501)" and "Lab 2 (502)"'],
  [CANVAS, 'Lab 3', 'has no column "Lab 3"'],
  [ENGLISH.replaceAll('100.00', 'Passed'), undefined, 'a scale of words is not supported'],
  [ENGLISH.slice(0, -30), undefined, 'is cut off or damaged'],
  [ENGLISH.replace('100.00', '#N/A'), undefined, 'row 2 has "#N/A" for "Maximum Grade"'],
  ['name,grade\nNowak,5\n', undefined, 'lists no students'],
  ['', undefined, 'lists no students'],
  ['PK\x03\x04 a workbook', undefined, 'save it as CSV'],
])('gradebook %# is refused', (file, column, message) => {
  expect(() => fill(file, [], column)).toThrow(message);
});
