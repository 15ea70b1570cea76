import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { review } from '../../src/exercise/verify.ts';
import { packagePath } from '../../src/host.ts';
import { cli } from '../support/cli.ts';

const fixture = (name) => readFileSync(packagePath('test/fixtures', name), 'latin1');
const judge = (text, options) => review(text, options).verdict;
const ticksOf = ({ groups }) => Object.values(groups).map(({ ticks }) => ticks);
const named = (...flags) => flags.map((flag) => ({ name: flag[0], pick: flag.slice(2) }));
const eachLine = (text, change) => text.split('\n').map(change).join('\n');

const HEADING = [
  '--pid',
  ' --pc-',
  ' ---sp-',
  ' flag',
  ' -user',
  ' --sys--',
  ' -text-',
  ' -data-',
  ' -size-',
  ' -recv-',
  ' command',
];

/** A row's cells, in the order of the heading. A command that ends in "." is asleep. */
function cells(id, command, ticks) {
  const asleep = command.endsWith('.');
  const system = Math.floor(ticks / 10);
  const front = [id, 90, 20400, asleep ? 4 : 0, ticks - system, system, '400K', '500K', '130K'];
  const widths = [5, 6, 7, 3, 8, 8, 7, 7, 7];
  return [
    ...front.map((cell, at) => String(cell).padStart(widths[at])),
    asleep ? ' FS    ' : '       ',
    ` ${command.replace(/\.$/, '')}`,
  ];
}

const SYSTEM = [cells('( -3)', 'CLOCK', 7), cells('(  1)', 'FS', 9), cells(1, 'INIT.', 2), cells(19, 'sh.', 11)];

/** `times` has each command's ticks; a command may end in "#2" to be there twice. The pids start at 41. */
function rowsOf(times) {
  return [
    ...SYSTEM,
    ...Object.entries(times).map(([command, ticks], index) => cells(41 + index, command.replace(/#\d/, ''), ticks)),
  ];
}

function printed(rows, { heading = HEADING, perPage = 20 } = {}) {
  const pages = Array.from({ length: Math.ceil(rows.length / perPage) }, (_, page) =>
    [heading, ...rows.slice(page * perPage, (page + 1) * perPage)].map((row) => row.join('')).join('\n'),
  );
  return `\n${pages.join('\n--more--\n')}\n`;
}

const dump = (times, options) => printed(rowsOf(times), options);
const RIGHT = { int1: 2500, int2: 2500, cal1: 2000, io1: 1000 };
const plus = (times, more) =>
  Object.fromEntries(Object.entries(times).map(([name, ticks]) => [name, ticks + more[name]]));

describe("users' pastes", () => {
  const paste = (name, options) => judge(fixture(`pastes/${name}.txt`), options);

  test.each(['heading-scrolled-off', 'added-columns', 'rows-only'])('%s passes with every row', (name) => {
    expect(paste(name).outcome).toBe('pass');
    expect(ticksOf(paste(name))).toEqual([500, 200, 100]);
  });

  test('right-but-short is too short to tell, and says how long to wait', () => {
    const verdict = paste('right-but-short');
    expect(verdict).toMatchObject({
      outcome: 'inconclusive',
      failures: [],
      groups: { int: { budget: 20, ticks: 2310 } },
    });
    expect(verdict.processes).toHaveLength(14);
    expect(verdict.doubts.at(-1)).toContain(`press F1 again about ${verdict.neededSeconds} s after the programs began`);
    expect(verdict.neededSeconds).toBeGreaterThan(120);
  });

  test('third-group-misnamed is no pass, and names the busy process', () => {
    expect(paste('third-group-misnamed')).toMatchObject({
      outcome: 'inconclusive',
      doubts: [expect.stringContaining('wewy1 (pid 27) took 1000 ticks, in no group')],
    });
  });

  test('group-column passes on the command line, with its column found or named', async () => {
    const path = packagePath('test/fixtures/pastes/group-column.txt');
    const { status, stdout } = await cli(['verify', path, '--expect', '1:2', '--json']);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ outcome: 'pass', groups: { A: { ticks: 300 }, B: { ticks: 600 } } });
    expect(ticksOf(paste('group-column', { groups: named('X=@column T=b', 'Y=@column t=A') }))).toEqual([600, 300]);
    expect(() => paste('group-column')).toThrow('or by an added column (t)');
  });
});

describe('rows', () => {
  const withColumn = (row, at, cell) => row.toSpliced(at, 0, at === 0 ? `${cell} ` : ` ${cell}`);

  test('are read with columns added anywhere, on any pages, with or without the first heading', () => {
    const column = fc.record({ at: fc.nat(11), cell: fc.constantFrom('A', '0', ' 12', 'ff') });
    const property = fc.property(
      fc.array(column, { maxLength: 3 }),
      fc.integer({ min: 2, max: 9 }),
      fc.boolean(),
      (added, perPage, scrolled) => {
        const widen = (row, name) =>
          added.reduce((all, { at, cell }, index) => withColumn(all, at, name ? `x${index}` : cell), row);
        const text = printed(
          rowsOf({ ...RIGHT, io1: 400, 'io2.': 600 }).map((row) => widen(row)),
          { heading: widen(HEADING, true), perPage },
        );
        const verdict = judge(scrolled && perPage < 9 ? text.replace(/.*--pid.*/, '') : text);
        expect(verdict.processes.map(({ pid, ticks }) => `${pid} ${ticks}`).join()).toBe(
          '41 2500,42 2500,43 2000,44 400,45 600',
        );
      },
    );
    fc.assert(property, { seed: 521, numRuns: 150 });
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7, 9, 10, 11])('are read with a column at place %d that no heading names', (at) => {
    const rows = rowsOf(RIGHT).map((row) => withColumn(row, at, '  3'));
    for (const heading of [HEADING, []]) expect(ticksOf(judge(printed(rows, { heading })))).toEqual([5000, 2000, 1000]);
  });

  test('are refused when an unnamed column could be one of the times', () => {
    const rows = rowsOf(RIGHT).map((row) => withColumn(row, 6, '      3'));
    expect(() => judge(printed(rows))).toThrow('not clear which are the times');
  });

  test.each([
    ['blanks run together', (text) => text.replace(/ +/g, ' ')],
    ['tabs', (text) => text.replace(/ +/g, '\t')],
    ['quoted in a mail', (text) => eachLine(text, (line) => `> ${line}`)],
    ["a word processor's dashes", (text) => text.replaceAll('--', '–')],
    ['slots without parentheses', (text) => text.replace(/\((...)\)/g, '  $1')],
    ['no sizes', (text) => text.replace(/ -text- -data- -size-|( +\d+K){3}/g, '')],
    ['lines that wrap', (text) => eachLine(text, (line) => (line && `x    ${line}`).replace(/^.{80}(?=.)/, '$&\n'))],
    ["stock's start-up message", (text) => `Memory size = 65150K   MINIX = 295K   RAM disk = 1440K\n${text}`],
  ])('give the same verdict with %s', (_, change) => {
    expect(judge(change(dump(RIGHT)))).toEqual(judge(dump(RIGHT)));
  });

  test('that are in no group are named', () => {
    expect(judge(dump(RIGHT)).notes).toContain('In no group: INIT (pid 1), sh (pid 19) and 2 tasks and servers.');
  });

  test('that are damaged stop the latest dump, and are named in an earlier one', () => {
    const text = dump(RIGHT);
    for (const cut of [5, 22, 50])
      expect(() => judge(text.slice(0, -cut))).toThrow('line 10 is a damaged or cut-off row');
    expect(() => judge(text.replace('2250', '22S0'))).toThrow('line 7 is a damaged');
    expect(judge(text.replace('2250', '22S0') + dump(plus(RIGHT, RIGHT))).notes.join()).toContain(
      'left out, at line 7',
    );
  });
});

describe('several dumps', () => {
  const kept = fixture('f1-dumps.txt');
  const start = { int1: 30, int2: 30, cal1: 30, io1: 600 };

  test('of different processes are judged by the latest, across its pages', () => {
    expect(judge(kept)).toMatchObject({
      ok: true,
      source: 'f1',
      ratio: [5, 2.01, 0.99],
      groups: { int: { processes: 2, ticks: 5000 }, cal: { processes: 1, ticks: 2010 }, io: { ticks: 990 } },
    });
    expect(judge(kept.slice(0, kept.indexOf('\n\n'))).outcome).toBe('fail');
    expect(judge(eachLine(kept, (line) => `${line}   2  14`)).ratio).toEqual([5, 2.01, 0.99]);
  });

  test('are refused when a page or every test program is missing', () => {
    expect(() => judge(kept.slice(0, kept.indexOf('--more--') + 9))).toThrow('press F1 again');
    expect(() => judge(kept.replace(/ (int|cal|io)\d/g, ' a.out'))).toThrow('starts with int, cal or io');
  });

  test('leave the start-up out, even as screens that overlap and begin or end in the middle of one', () => {
    const later = plus(start, RIGHT);
    expect(judge(dump(later)).outcome).toBe('fail');
    const lines = [start, later, plus(later, RIGHT)].flatMap((times) => dump(times, { perPage: 6 }).trim().split('\n'));
    const screens = [
      lines.slice(0, 8),
      lines.slice(3, 11),
      lines.slice(9, 19),
      lines.slice(14, 22),
      lines.slice(20, 30),
    ];
    const verdict = judge(screens.flat().join('\n'));
    expect(verdict.outcome).toBe('pass');
    expect(ticksOf(verdict)).toEqual([5000, 2000, 1000]);
    expect(verdict.notes.join()).toMatch(/between the dumps at lines.*lacks its page after "--more--"/);
    expect(ticksOf(judge(lines.slice(8, 22).join('\n')))).toEqual([5060, 2030, 1600]);
  });

  test.each([
    ['a server', 3],
    ['a test program', 6],
  ])('are told apart when each screen has lost its heading, and begins with %s', (_, lost) => {
    const screens = [start, plus(start, RIGHT)].map((times) =>
      dump(times, { perPage: 6 }).split('\n').slice(lost).join('\n'),
    );
    for (const text of [screens.join('\n'), screens.join('\n').replaceAll('\n', '\n\n')]) {
      expect(ticksOf(judge(text))).toEqual([5000, 2000, 1000]);
    }
  });

  test('that are close together count as one, whichever way their difference points', () => {
    expect(judge(dump(RIGHT) + dump({ ...RIGHT, int1: 2560 })).outcome).toBe('pass');
    const wrong = { int1: 2000, int2: 2000, cal1: 2000, io1: 2000 };
    expect(judge(dump(wrong) + dump(plus(wrong, { int1: 125, int2: 125, cal1: 100, io1: 50 }))).outcome).toBe('fail');
  });

  test('fail when only the start-up makes the sums fit', () => {
    expect(judge(dump({ ...start, int1: 1500 }) + dump(RIGHT)).outcome).toBe('fail');
  });
});

describe('the verdict', () => {
  test.each([
    ['round robin', { int1: 300, int2: 300, cal1: 300, io1: 300 }, 'fail', 'io got 100.00% more'],
    ['a small miss in a short run', { int1: 300, cal1: 120, io1: 66 }, 'inconclusive', 'unfinished round'],
    ['the same miss in a long run', { int1: 30_000, cal1: 12_000, io1: 6600 }, 'fail', 'io got 8.64% more'],
    ['less than a round', { int1: 5, cal1: 2, io1: 1 }, 'inconclusive', 'not had a whole round'],
    ['a member that starves', { ...RIGHT, int3: 6 }, 'fail', 'int3 (pid 45) had next to no time'],
    ['a member that sleeps', { ...RIGHT, 'int3.': 6 }, 'pass', ''],
    ['a busy process in no group', { ...RIGHT, hog: 900 }, 'inconclusive', 'hog (pid 45) took 900 ticks'],
    ['two groups of the three', { int1: 500, cal1: 200 }, 'pass', 'no process in io'],
    ['one group', { int1: 500 }, 'inconclusive', 'no ratio to judge'],
  ])('on %s', (_, times, outcome, words) => {
    const verdict = judge(dump(times));
    expect(verdict.outcome).toBe(outcome);
    expect([verdict.failures, verdict.doubts, verdict.notes].join()).toContain(words);
  });

  test("by the kernel's own table sees a member that starves, and a busy process outside it", () => {
    const short = fixture('pastes/right-but-short.txt');
    expect(judge(short.replaceAll(/(int5 +int +4 +\d+ +)4\d\d/g, '$1  0')).failures.join()).toContain('int5 (pid 8)');
    const hog = short.replace(/.*K +io4\n/, `$&${cells(18, 'hog', 500).join('')}\n`);
    expect(judge(hog, { tolerance: 10 }).doubts.join()).toContain('hog (pid 18)');
    expect(judge(short.slice(short.lastIndexOf('group members')), { tolerance: 10 }).outcome).toBe('pass');
  });
});

describe('named groups', () => {
  const text = dump({ spin: 100, 'spin#2': 200, spin2: 400, other: 800 });

  test.each([
    [
      ['A=sp', 'B=./other 1'],
      [700, 800],
    ],
    [
      ['A=spin', 'B=spin2', 'A=other'],
      [1100, 400],
    ],
    [
      ['A=@pid 41, 44', 'B=spin'],
      [900, 600],
    ],
    [
      ['A=@pid odd', 'B=@pid even'],
      [500, 1000],
    ],
  ])('%j are measured as %j', (flags, ticks) => {
    const verdict = judge(text, { groups: named(...flags) });
    expect([verdict.outcome, ticksOf(verdict)]).toEqual(['measured', ticks]);
  });

  test('may have a share of 0, but must have a process', () => {
    const idle = dump({ slow: 3, fast: 900 });
    expect(judge(idle, { groups: named('A=slow', 'B=fast'), expect: [0, 1] }).outcome).toBe('pass');
    expect(judge(text, { groups: named('A=spin', 'B=other'), expect: [0, 1] }).outcome).toBe('fail');
    const { doubts } = judge(text, { groups: named('A=spin', 'B=other', 'C=typo'), expect: [7, 8, 1] });
    expect(doubts).toEqual([expect.stringContaining('No process was in C')]);
  });

  test('by a column leave out the sleeping shells, which have a value there too', () => {
    const rows = rowsOf({ a: 600, b: 300, c: 300 }).map((row, index) => [index === 4 ? '2 ' : '1 ', ...row]);
    expect(judge(printed(rows, { heading: ['g ', ...HEADING] }), { expect: [1, 1] })).toMatchObject({
      outcome: 'pass',
      groups: { 1: { processes: 2, ticks: 600 }, 2: { processes: 1 } },
    });
  });

  test.each([
    [['A=spin 0', 'B=spin 1'], 'spin (pid 41) fits A and B alike'],
    [['A=@pid 41,77', 'B=other'], 'no process with pid 77'],
    [['A=@column team=1', 'B=other'], 'no added column "team"; it has none'],
    [['A=@child 1', 'B=other'], 'cannot tell @child'],
    [['A=spin'], 'needs one part for each'],
  ])('%j are refused', (flags, message) => {
    expect(() => judge(text, { groups: named(...flags), expect: [1, 2] })).toThrow(message);
  });
});
