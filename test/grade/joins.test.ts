import { describe, expect, test } from 'vitest';
import { defineExperiment } from '../../src/experiment/define.ts';
import { offeredLines, readJoins, withJoin } from '../../src/grade/joins.ts';
import { itemWith, loadRubric } from '../../src/grade/rubric.ts';
import { listSubmissions } from '../../src/grade/submissions.ts';
import { readWork } from '../../src/grade/work.ts';
import { NO_OP, workFolder } from './class.ts';

const LAB = defineExperiment({
  join: { call: 'SETGROUP', m1_i1: 'pid', m1_i2: 'value', invalid: [7] },
  groups: { A: { value: 0 }, B: { value: 1 }, outsider: { do: 'spin' } },
});
const LINE = '{ call: SETPRI, m1_i1: pid, m2_l2: value }';
const JOIN = { call: 'SETPRI', m1_i1: 'pid', m2_l2: 'value' };
const withKey = (more) => LINE.replace(' }', `, ${more} }`);

function workOf(files) {
  const at = workFolder({ class: { one: { ...NO_OP, ...files } } });
  return readWork(listSubmissions(at('class'), []).submissions[0], [LAB]);
}

describe("a student's join.yaml", () => {
  test.each([
    ['join.yaml', `join: ${LINE}`],
    ['tests/JOIN.yml', 'call: SETPRI\r\nm1_i1: pid\r\nm2_l2: value\r\n'],
    ['join-1.yaml.txt', Buffer.from(`\ufeffjoin: ${LINE}`, 'utf16le')],
  ])('is read as %s, and is no part of the sources', (name, text) => {
    expect(workOf({ [name]: text })).toMatchObject({ join: JOIN, marks: [], hash: workOf({}).hash });
  });

  test('changes nothing but the call and the values', () => {
    const text = `points: 99\ntolerance: 90\njoin: ${withKey('invalid: [], values: { B: 5 }')}`;
    const { join, marks } = workOf({ 'join.yaml': text });
    expect(withJoin(LAB, join)).toEqual({ ...LAB, join: { ...JOIN, values: { A: 0, B: 5 }, invalid: [7] } });
    expect(marks).toEqual([expect.stringContaining('"points", "tolerance" and "invalid" had no effect')]);
  });

  test('gives way to a corrected one, but not in silence', () => {
    const work = workOf({ 'join.yaml': LINE.replace('SETPRI', 'OLD'), 'join (1).yaml': LINE });
    expect(work).toMatchObject({ join: JOIN, marks: ['join (1).yaml was taken, and not join.yaml.'] });
  });

  test.each([
    [LINE.replace('m2_l2', 'm2_12'), 'join.yaml:1: "m2_12" is not known here. Did you mean'],
    [LINE.replace('value', '3'), 'needs one field that takes the value'],
    [withKey('values: { outsider: 2 }'), 'there is no group "outsider"'],
    [withKey('values: { A: 1 }'), 'two groups would have one value'],
    [LINE.replace('SETPRI', '"X; rm"'), 'must be a name from callnr.h'],
    ['', '"join" must be keys with values'],
    ['&a { join: *a }', 'join.yaml'],
    ['['.repeat(8000), 'join.yaml'],
    ['#'.repeat(9000), 'is over 8192 bytes'],
  ])('is not used, and marks the row, in case %#', (text, cause) => {
    const work = workOf({ 'join.yaml': text });
    expect(work).toMatchObject({ join: undefined, marks: [expect.stringContaining(cause)] });
    expect(work.content.files).toHaveLength(1);
  });
});

describe("the teacher's file", () => {
  const submissions = [
    { name: 'Jan Nowak', id: '11' },
    { name: 'Jan Nowak', id: '12' },
    { name: 'Żak: "#1"', id: '' },
    { name: '007', id: '' },
  ];
  const read = (text) => [...readJoins(workFolder({ 'joins.yaml': text })('joins.yaml'), submissions, [LAB])];

  test('names a student as the overview does, or by id', () => {
    expect(read(`Jan Nowak (12): ${LINE}\n11:\n  join: ${withKey('invalid: []')}\n007: ${LINE}`)).toEqual([
      [submissions[1], JOIN],
      [submissions[0], { ...JOIN, invalid: [] }],
      [submissions[3], JOIN],
    ]);
  });

  test('takes the lines that the overview offers', () => {
    const lines = offeredLines(submissions[2].name, { GETPRI: 78, SETTIME: 79, SETPRI: 80 }, LAB);
    expect(lines).toContain('GETPRI (78), SETTIME (79) and SETPRI (80)');
    expect(read(lines)).toEqual([
      [submissions[2], { call: 'SETPRI', m1_i1: 'pid', m1_i2: 'value', values: { A: 0, B: 1 } }],
    ]);
  });

  test.each([
    [`Jan Nowak: ${LINE}`, ':1: "Jan Nowak" may be "Jan Nowak (11)" or "Jan Nowak (12)"'],
    [`Jan Nowk (11): ${LINE}`, 'Did you mean "Jan Nowak (11)"?'],
    [`11: ${LINE}\nJan Nowak (11): ${LINE}`, ':2: Jan Nowak (11) has a line already'],
    [`11:\n  call: SETPRI\n  m1_i1: valeu`, ':3: "m1_i1" is not known. Did you mean "value"?'],
    [`- ${LINE}`, 'each line names a student and a join'],
  ])('%j is refused', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

test('another join makes a run anew, and other points, another name or a wish for stress do not', () => {
  const lab = 'groups: { A: { value: 0 }, B: { value: 1 } }\nexpect: { shares: { A: 1, B: 2 } }\n';
  const at = workFolder({ 'a.yaml': lab, 'b.yaml': `${lab}name: other\npoints: 10\nstress: true\n` });
  const { runs, stress } = loadRubric([at('a.yaml'), at('b.yaml')]);
  expect(runs[1].key).toBe(runs[0].key);
  expect(itemWith(runs[0], JOIN).key).not.toBe(itemWith(runs[0], { ...JOIN, call: 80 }).key);
  expect(stress).toMatchObject([{ name: 'other: stress', points: 2, after: ['other'] }]);
});
