import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/host.ts';
import { renderHtml, renderJunit, renderTable, renderTrace, verify } from '../../src/index.ts';
import { ERROR_REPORT, MANY_GROUPS, RESULTS, resultOf, shares } from './results.ts';

const fixture = (name) => readFileSync(packagePath('test/fixtures', name));
const exercise = verify(fixture('serial-format-1.txt'));

describe('the table', () => {
  test.each([
    ['pass', 'PASS: within 2% of 1:2'],
    ['fail', 'FAIL: not within 2% of 1:2'],
    ['inconclusive', 'INCONCLUSIVE: too short to tell whether the CPU is shared 1:2'],
    ['measured', 'MEASURED: nothing was expected, so nothing was judged'],
    ['wrongTurn', 'FAIL: expected that a turn in A takes 12 ticks'],
    ['phases', 'FAIL: in phase 2, not within 2% of 1:2'],
  ])('%s ends with its reasons and "%s"', (name, last) => {
    const { verdict } = RESULTS[name];
    const ending = [...verdict.failures, ...verdict.doubts, last];
    expect(renderTable(verdict).split('\n').slice(-ending.length)).toEqual(ending);
  });

  test("shows each process's share, usual turn and longest wait, and each witness", () => {
    const table = renderTable(RESULTS.fail.verdict);
    expect(table).toMatch(/^spin +11 +A +40\.00% +12 ticks +0\.30 s\nspin +12 +B +60\.00% +18 ticks +0\.20 s$/m);
    expect(table).toMatch(/^ticks seen +1\.20 : 1\.80 +error 20\.00%\ninstructions +1\.20 : 1\.80 /m);
  });

  test('with nothing expected gives the ratio as it is, and with no groups only the processes', () => {
    expect(renderTable(RESULTS.measured.verdict)).toMatch(/^ticks seen +1\.00 : 3\.00$/m);
    expect(renderTable(RESULTS.ungrouped.verdict)).toMatch(/^name +pid +share +turn +max wait\nspin +11 +25\.00%/);
  });

  test('has the figures of every phase', () => {
    expect(renderTable(RESULTS.phases.verdict)).toMatch(
      /^Phase 1 \(pass\).*1\.00 : 2\.00.*Phase 2 \(fail\).*1\.50 : 1\.50/s,
    );
  });

  test('keeps its columns within 80', () => {
    for (const { verdict } of [exercise, MANY_GROUPS]) {
      const tables = renderTable(verdict).split('\n\n').slice(0, 2).join('\n');
      expect(tables.split('\n').filter(({ length }) => length > 80)).toEqual([]);
    }
  });

  test('lets no name steer the terminal or start a line', () => {
    const cast = [
      ['\x1b[2J', 'A'],
      ['\nPASS: yes', 'B'],
    ];
    const { verdict } = resultOf(cast, { round: [[0, 6]], rounds: 400, checks: [shares({ A: 1, B: 1 })] });
    const table = renderTable(verdict);
    expect(table).not.toContain('\x1b');
    expect(table.match(/^(PASS|FAIL)/gm)).toEqual(['FAIL']);
  });
});

describe('the trace', () => {
  test('has a named row for each process, whose slices add up to its time and never overlap', () => {
    const { traceEvents, otherData } = JSON.parse(renderTrace(RESULTS.phases));
    const named = (name) => traceEvents.filter((event) => event.name === name);
    expect(named('process_name').map(({ ph, pid, args }) => [ph, pid, args.name])).toEqual([
      ['M', 11, 'spin (A)'],
      ['M', 12, 'spin (B)'],
    ]);
    const slices = traceEvents.filter(({ ph }) => ph === 'X');
    const seconds = (row) => slices.reduce((total, { pid, dur }) => total + (pid === row ? dur : 0), 0) / 1e6;
    expect([seconds(11), seconds(12)]).toEqual([8, 12]);
    expect(slices.slice(1).every(({ ts }, index) => ts === slices[index].ts + slices[index].dur)).toBe(true);
    expect(named('window of phase 2 opens')[0].ts).toBeGreaterThanOrEqual(12e6);
    expect(otherData).toMatchObject({ outcome: 'fail', changes: '<b>.patch', 'minix-sched': '9.8.7' });
  });

  test('of an error has no events, and says why', () => {
    expect(JSON.parse(renderTrace(ERROR_REPORT))).toMatchObject({
      traceEvents: [],
      otherData: { outcome: 'error', message: ERROR_REPORT.message },
    });
  });
});

describe('a measurement that version 0.1.0 made', () => {
  /** As JSON. Never record it again: it stands for what users have kept. */
  const saved = JSON.parse(fixture('measurement-0.1.0.txt'));

  test('still gets its table and its test cases', () => {
    expect(renderTable(saved.verdict)).toMatch(/^kernel ticks +5\.00 : 2\.00 : 1\.00.*\nPASS: within 2% of 5:2:1$/ms);
    expect([...renderJunit(saved).matchAll(/testcase .*name="(.*?)"/g)].map(([, name]) => name)).toEqual([
      'the CPU is shared 5:2:1',
      ...['interactive', 'computational', 'I/O'].map((title) => `the ${title} group gets its share`),
    ]);
    const failed = { ...saved.verdict, ok: false, error: 0.5, failures: ['Too much.'] };
    expect(renderTable(failed)).toMatch(/Too much\.\nFAIL: not within 2% of 5:2:1$/);
  });

  test('gets the same charts, processes and trace as its log does today', () => {
    const figures = (result) => /<div data-charts.*<h2>Checks/s.exec(renderHtml(result))[0];
    expect(figures(saved)).toBe(figures(exercise));
    expect(JSON.parse(renderTrace(saved)).traceEvents).toEqual(JSON.parse(renderTrace(exercise)).traceEvents);
  });
});
