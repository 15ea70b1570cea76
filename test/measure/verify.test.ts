import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { ticksAgree } from '../../src/exercise/observed-run.ts';
import { completeScenario, planWindow } from '../../src/exercise/scenario.ts';
import { verify } from '../../src/exercise/verify.ts';
import { packagePath } from '../../src/host.ts';

/** Saved by the first release that wrote format 1. Never record it again: it stands for users' old logs. */
const log = readFileSync(packagePath('test/fixtures/serial-format-1.txt'), 'latin1');
const dumps = readFileSync(packagePath('test/fixtures/f1-dumps.txt'), 'latin1');
const judge = (text, criteria) => verify(text, criteria).verdict;
const eachLine = (text, change) => text.split(/\r?\n/).map(change).join('\n');

const SAVED_AS = {
  'UTF-8 with a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  'CR line ends': (text) => text.replace(/\r?\n/g, '\r'),
  'doubled CRs': (text) => text.replace(/\r?\n/g, '\r\r\n'),
  colours: (text) => eachLine(text, (line) => `\x1b[1;32m${line.replace(/\d+/g, '\x1b[36m$&\x1b[m')}\x1b[0m\x1b[K`),
  'CI time stamps': (text) => eachLine(text, (line) => `2026-03-04T10:22:31.4471230Z ${line}`),
  'bracketed time stamps': (text) => eachLine(text, (line) => `[10:22:31]${line}`),
  'boot noise': (text) => Buffer.from(`SeaBIOS\0\xff\xfe root@end 5\r\n${text}\r\nSystem Halted`, 'latin1'),
};

describe.each([
  ['a serial log', log],
  ['F1 dumps', dumps],
])('%s', (_, text) => {
  test.each(Object.keys(SAVED_AS))('gives the same verdict with %s', (form) => {
    expect(judge(SAVED_AS[form](text))).toEqual(judge(text));
  });

  test('with seeded damage gives a verdict or an InputError, never a crash', () => {
    const edit = fc.tuple(fc.nat(text.length - 1), fc.nat(40), fc.string({ maxLength: 3 }));
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
      const damaged = edits.reduce((all, [at, cut, added]) => all.slice(0, at) + added + all.slice(at + cut), text);
      let error = 0;
      try {
        error = judge(damaged).error;
      } catch (thrown) {
        expect(thrown).toBeInstanceOf(InputError);
      }
      expect(Number.isFinite(error)).toBe(true);
    });
    fc.assert(property, { seed: 521, numRuns: 500 });
  });
});

describe('a serial log', () => {
  test('of format 1 reads as it always has', () => {
    expect(judge(log)).toMatchObject({
      ok: true,
      expected: [5, 2, 1],
      ratio: [5, 2, 1],
      error: 0,
      windowTicks: 1776,
      rounds: 37,
      groups: {
        int: { processes: 2, budget: 5, ticks: 1110, maxWaitTicks: 18 },
        cal: { processes: 2, budget: 2, ticks: 444, maxWaitTicks: 36 },
        io: { processes: 1, budget: 1, ticks: 222, maxWaitTicks: 42 },
      },
    });
  });

  test('fails against another ratio, and the tolerance decides how near is enough', () => {
    const verdict = judge(log, { expect: [4, 2, 1] });
    expect(verdict).toMatchObject({ ok: false, ratio: [4.375, 1.75, 0.875], error: 0.125 });
    expect(judge(log, { expect: [4, 2, 1], tolerance: 13 }).ok).toBe(true);
  });

  test('fails when the ticks are right but the programs did not get the work done', () => {
    const verdict = judge(log.replace(/(pid=10 load=cpu count=)(\d+)/, (_, key, count) => key + (count >> 1)));
    expect(verdict).toMatchObject({
      ok: false,
      error: 0,
      failures: [expect.stringMatching(/loop counts, io got 4\d.* less/)],
    });
  });

  test('fails when the CPU idled while a process could run', () => {
    const idled = log.replace('@trace 461 8.e6.6', '@trace 461 8.e6.5 0.e8.1');
    expect(judge(idled).failures).toEqual(['The CPU idled for 1 ticks while a process could run.']);
  });

  test('leaves out a group that slept, but fails if it took more than its share', () => {
    const slept = log.replaceAll('load=cpu', 'load=disk').replace(/\.(e[0-7])\./g, '.8$1.');
    expect(judge(slept, { expect: [5, 2, 3] })).toMatchObject({
      ok: true,
      groups: { io: { judged: false } },
      notes: [expect.stringContaining('Nobody observed'), expect.stringContaining('io did not want its share')],
    });
    expect(judge(slept, { expect: [10, 4, 1] }).failures).toEqual(['io took 222 ticks, though its share is 111.']);
  });

  test('is judged by the weights that were typed, never by those that the kernel reports', () => {
    expect(judge(log.replace('-w 5:2:1', '-w 1:1:4'))).toMatchObject({ outcome: 'fail', expected: [1, 1, 4] });
    const untyped = log.replace('-w 5:2:1', '');
    expect(judge(untyped).outcome).toBe('pass');
    expect(judge(untyped.replaceAll('weights=5:2:1', 'weights=10:4:3'))).toMatchObject({
      outcome: 'inconclusive',
      doubts: [expect.stringContaining('--expect')],
    });
  });

  test('may have more ticks in the snapshots than in the trace beside a disk load, as the BIOS driver leaves', () => {
    const withDisk = log.replace('pid=10 load=cpu', 'pid=10 load=disk');
    expect(judge(withDisk.replace(' 684 ', ' 984 ')).ok).toBe(true);
    expect(() => judge(withDisk.replace(' 684 ', ' 384 '))).toThrow('contradicts');
  });

  test('is refused wherever it is cut', () => {
    const measuring = log.indexOf('\n', log.lastIndexOf('@schedstat'));
    for (let end = 0; end < log.lastIndexOf('@end uptime=2246') + '@end uptime=2246'.length; end++) {
      expect(() => judge(log.slice(0, end))).toThrow(end > measuring ? /cut off/ : InputError);
    }
    expect(() => judge(log.slice(measuring))).toThrow('cut off at its start');
  });

  test.each([
    ['nothing', () => ' \r\n', 'empty'],
    ['something else', () => 'Linux version 6.1\nlogin: ', 'neither'],
    ['a newer format', () => log.replaceAll('@schedstat 1', '@schedstat 2'), 'upgrade'],
    ['a lost trace line', () => log.replace(/@trace 983 .*\r\n/, ''), 'gap'],
    ['a lost last trace line', () => log.replace(/@trace 1907 .*\r\n/, ''), 'trace ends'],
    ['a lost process', () => log.replace(/@proc 9 cal 1 6 280.*\r\n/, ''), '8 of its 9'],
    ['a lost report', () => log.replace(/@work pid=7 .*\r\n/, ''), 'only 4 of 5'],
    ['times that the trace does not bear out', () => log.replace(' 684 ', ' 984 '), 'contradicts'],
    ['a damaged number', () => log.replace('8.e6.6 7', '8.e6.x 7'), /line \d+: "8.e6.x"/],
    ['no whole round', () => log.replaceAll('changed=22 ', 'changed=2200 '), 'at least 4 s'],
  ])('is refused with %s', (_, text, message) => {
    expect(() => judge(text())).toThrow(message);
  });

  test('gives back escaped names', () => {
    const { processes } = verify(log.replaceAll(' int2\r', ' <img%20src=x>%40\r'));
    expect(processes.find(({ pid }) => pid === 7).name).toBe('<img src=x>@');
  });
});

describe('the window', () => {
  test('is whole rounds, and is lengthened with a note where the smallest group would get too little', () => {
    expect(planWindow(completeScenario())).toEqual({ ticks: 5760, roundTicks: 192, note: undefined });
    expect(planWindow(completeScenario({ seconds: 97 })).ticks).toBe(5952);
    expect(planWindow(completeScenario({ weights: [100, 10, 1] }))).toMatchObject({
      ticks: 5 * 2664,
      note: expect.stringContaining('222 s'),
    });
  });
});

test('the kernel may bill a sleeper one tick more for each waking after which it waited a tick', () => {
  const agreeing = (wakeDelays) =>
    [90, 97, 104, 110, 111].filter((ticks) => ticksAgree(ticks, { ticks: 100, wakeDelays }));
  expect(agreeing([])).toEqual([97, 104]);
  expect(agreeing(new Array(50).fill(0.5))).toEqual([97, 104]);
  expect(agreeing(new Array(6).fill(2))).toEqual([97, 104, 110]);
});
