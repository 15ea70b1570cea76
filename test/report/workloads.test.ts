import { beforeAll, describe, expect, test } from 'vitest';
import { buildImage, defineExperiment, judge, renderHtml, renderTrace } from '../../src/index.ts';
import { layOutLanes } from '../../src/report/charts/lanes.ts';
import { unpack } from '../../src/report/packed.ts';
import { clippedParts, groupPixels, MARKUP_NAME, scrollsSideways, useBrowser } from '../support/browser.ts';
import { tool } from '../support/tools.ts';
import { reportOpener } from './open-report.ts';
import { MANY_GROUPS } from './results.ts';

const WORKLOAD = {
  join: { call: 'SETPROCGROUP', m1_i1: 'pid', m1_i2: 'value' },
  groups: {
    int: { value: 1, count: 2 },
    cal: { value: 2, do: [{ work: 3 }, { sleep: 1 }, 'repeat'] },
    io: { value: 3, do: [{ fork: { work: 1 } }, 'wait', 'repeat'] },
  },
  events: [
    { at: 30, kill: 'int1' },
    { at: 60, run: `echo '${MARKUP_NAME}'` },
  ],
  seconds: 100,
};

let result = null;
beforeAll(async () => {
  result = await judge(await buildImage(), defineExperiment(WORKLOAD));
});

test('hundreds of short-lived processes share a row, and the others keep theirs', () => {
  const whole = unpack(/data-charts="([^"]*)"/.exec(renderHtml(result))[1]);
  const rows = layOutLanes(whole).filter(({ kind }) => kind === 'process');
  const short = rows.find(({ label }) => / short$/.test(label));
  expect(short.actors.length).toBeGreaterThan(200);
  expect(rows.length).toBeLessThan(10);
  expect(rows.map(({ height }) => height)).toEqual(rows.map(() => 14));
  expect(whole.events.map((tick) => Math.round(tick / 60))).toEqual([30, 60]);
});

test("a trace has the workload's events", () => {
  const marks = JSON.parse(renderTrace(result)).traceEvents.filter(({ s }) => s === 'g');
  const [first, second] = result.observation.events.map(({ text }) => marks.find(({ name }) => name === text).ts);
  expect((second - first) / 1e6).toBeCloseTo(30, 0);
});

describe.skipIf(!tool('chromium'))('in a browser', () => {
  const open = useBrowser();
  const openReport = reportOpener(open);

  /** The seconds of the whole run's timeline at which a line of the text's colour crosses the row of idle time. */
  const eventLines = (page) =>
    page.$eval('.workload canvas', (canvas) => {
      const over = canvas.parentElement.querySelector('.u-over');
      const ink = getComputedStyle(document.documentElement).getPropertyValue('--ink').trim();
      const row = new DataView(
        canvas.getContext('2d').getImageData(over.offsetLeft, 115, over.offsetWidth, 1).data.buffer,
      );
      const isInk = (x) => row.getUint32(4 * x) === Number.parseInt(`${ink.slice(1)}ff`, 16);
      return [...Array(over.offsetWidth).keys()].filter(isInk).map((x) => Math.round((100 * x) / over.offsetWidth));
    });

  test('a workload shows its events on one timeline, both counts, and the delays after waking', async () => {
    const page = await openReport(result);
    const { phases, groups, processes } = result.verdict;
    expect(await page.locator('.events li').allTextContents()).toEqual([
      expect.stringMatching(/^At 30\.\d\d s: int1 is killed$/),
      expect.stringContaining(MARKUP_NAME),
    ]);
    expect(await page.locator('img').count()).toBe(0);
    expect(await eventLines(page)).toEqual([30, 60]);
    expect(await page.locator('.phase h2').allTextContents()).toEqual(
      phases.map(({ title }) => expect.stringContaining(title)),
    );

    const inPercent = (share) => `${(share * 100).toFixed(2)}%`;
    expect(await page.locator('.shares').last().locator('.solid, .striped').allTextContents()).toEqual(
      Object.values(groups).flatMap(({ share, instructionShare }) => [
        `${inPercent(share)} by ticks`,
        `${inPercent(instructionShare)} by instructions`,
      ]),
    );
    const delays = await page.locator('.waking tbody tr td:nth-of-type(2)').allTextContents();
    const { wakes, medianMs, p99Ms, worstMs } = groups.cal.wakeDelay;
    expect(delays).toEqual(['1', `${wakes}`, ...[medianMs, p99Ms, worstMs].map((ms) => ms.toFixed(1))]);
    expect(processes.length).toBeGreaterThan(80);
    expect(await page.locator('.processes tbody tr').count()).toBeLessThan(10);
  });

  test('text and charts follow dark mode, also when it changes', async () => {
    const page = await openReport(result, { colorScheme: 'dark' });
    const brightness = () =>
      page.$eval('html', (html) =>
        ['backgroundColor', 'color'].map((name) => getComputedStyle(html)[name].match(/\d+/)[0] > 128),
      );
    expect(await brightness()).toEqual([false, true]);
    expect(await eventLines(page)).toEqual([30, 60]);
    expect((await groupPixels(page, '.workload canvas'))[0]).toBeGreaterThan(1000);
    await page.emulateMedia({ colorScheme: 'light' });
    expect(await brightness()).toEqual([true, false]);
    await expect.poll(() => eventLines(page), { timeout: 60_000 }).toEqual([30, 60]);
  });

  test('no table or label is clipped at 375 pixels', async () => {
    for (const ending of [result, MANY_GROUPS]) {
      const page = await openReport(ending, { viewport: { width: 375, height: 700 } });
      expect(await clippedParts(page)).toEqual([]);
      expect(await scrollsSideways(page)).toBe(false);
    }
  });
});
