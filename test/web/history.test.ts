import { expect, test } from 'vitest';
import { History, KEPT_SECONDS } from '../../src/web/lab/history.ts';

/** What schedstat prints after a second that was one round, with these ticks for the groups. */
function second(number, [int, cal, io], { changed = 0, pid = 10 } = {}) {
  return [
    `@trace ${number * 60} ${pid}.e5.${int} 8.e2.${cal} 9.e3.${io}`,
    '@settings policy=counter weights=3:2:1 quantum=6 slots=160',
    `@snapshot uptime=${(number + 1) * 60} changed=${changed} procs=3`,
    `@proc ${pid} int 3 0 0 0 int${pid}`,
    '@proc 8 cal 2 0 0 0 cal1',
    '@proc 9 io 1 0 0 0 io1',
    '',
  ].join('\r\n');
}

function historyOf(seconds, each) {
  const history = new History();
  history.append('# @schedstat 1\r\n');
  for (let number = 0; number < seconds; number++) history.append(each(number));
  return history;
}

test('it keeps only the last minutes, however many processes have come and gone', () => {
  const history = historyOf(5 * KEPT_SECONDS, (number) => second(number, [30, 20, 10], { pid: 10 + number }));
  expect(history.spans).toHaveLength(3 * KEPT_SECONDS);
  expect(history.readings).toHaveLength(KEPT_SECONDS);
  expect(history.processes).toHaveLength(KEPT_SECONDS + 2);
  expect(history.readings.at(-1)).toMatchObject({ ratio: [3, 2, 1], target: [3, 2, 1], rounds: 30 });
});

test('shares start afresh after a change, and show a wrong ratio as it is', () => {
  const history = historyOf(30, (number) =>
    number < 20 ? second(number, [30, 20, 10]) : second(number, [20, 20, 20], { changed: 1200 }),
  );
  expect(history.readings[20]).toMatchObject({ ratio: [2, 2, 2], rounds: 0 });
  expect(history.readings.at(-1)).toMatchObject({ ratio: [2, 2, 2], target: [3, 2, 1], rounds: 7 });
});

test('a damaged line costs one snapshot, and a new schedstat counts no tick twice', () => {
  const history = historyOf(3, (number) => second(number, [30, 20, 10]).replace(number === 1 ? 'cal 2' : '?', 'noise'));
  expect(history.readings.map(({ seconds }) => seconds)).toEqual([1, 3]);
  for (const character of `# @schedstat 1\n@trace 0 10.e5.190\n${second(3, [30, 20, 10])}`) history.append(character);
  expect(history.spans.reduce((total, { ticks }) => total + ticks, 0)).toBe(240);
});
