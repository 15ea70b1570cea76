import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildImage, GuestShell, renderHtml, renderJunit, startMachine, verify } from '../../src/index.ts';
import { largest } from '../../src/judge/numbers.ts';
import { scheduleOf } from '../../src/report/schedule.ts';
import { renderTrace } from '../../src/report/trace.ts';
import { groupPixels, MARKUP_NAME, PHONE, START_MARKUP_NAME, scrollsSideways, useBrowser } from '../support/browser.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { tool } from '../support/tools.ts';
import { reportOpener } from './open-report.ts';
import { ERROR_REPORT, MANY_GROUPS, PROVENANCE, RESULTS, resultOf } from './results.ts';

/** From one real guest: three busy groups, then the same with an I/O group that mostly sleeps. */
const logs = { busy: '', sleepy: '', f1: '' };

beforeAll(async () => {
  const machine = await startMachine({ disk: await buildImage() });
  const shell = new GuestShell(machine.serial);
  const watch = async () => (await shell.run('schedstat -t -i 15 -n 2')).output;
  await shell.run(START_MARKUP_NAME);
  await shell.run('./int1& ./cal1& ./cal2& ./io1&');
  logs.busy = await watch();
  machine.press('F1');
  await machine.run(1);
  logs.f1 = machine.screenText();
  await shell.run('kill $!; ./io2 think&');
  logs.sleepy = await watch();
});

test('--report, --junit and --trace write what the library renders, for a missed ratio too', async () => {
  const cwd = scratchFolder();
  const args = ['verify', '-', '--expect', '3:2:1', '--report', 'my report.html', '--junit', 'out/junit.xml'];
  expect((await cli([...args, '--trace', 'trace.json'], { cwd, input: logs.busy })).status).toBe(1);
  const measurement = verify(logs.busy, { expect: [3, 2, 1] });
  expect(readFileSync(join(cwd, 'my report.html'), 'utf8')).toBe(renderHtml(measurement));
  expect(readFileSync(join(cwd, 'out/junit.xml'), 'utf8')).toBe(renderJunit(measurement));
  expect(readFileSync(join(cwd, 'trace.json'), 'utf8')).toBe(renderTrace(measurement));
});

test.each(['busy', 'sleepy'])("the report's longest waits are the verdict's: %s", (name) => {
  const { verdict, observation } = verify(logs[name]);
  const [{ ids, window }] = observation.phases;
  const groupOf = new Map(ids.map((id, index) => [id, verdict.processes[index].group]));
  const { waits } = scheduleOf(observation.timeline, verdict.groupNames, groupOf, window);
  expect(waits.map(largest)).toEqual(Object.values(verdict.groups).map(({ maxWaitTicks }) => maxWaitTicks));
});

describe.skipIf(!tool('chromium'))('in a browser', () => {
  const open = useBrowser();
  const openReport = reportOpener(open);

  const row = (page, label) => page.locator(`tr:has(th:text-is("${label}")) td`).allTextContents();
  const shown = async (page) => (await page.textContent('.range')).match(/[\d.]+/g).map(Number);

  async function expectBarsInRatio(page) {
    const [int, cal, io] = await groupPixels(page, '.timeline canvas');
    expect(io).toBeGreaterThan(1000);
    expect(int / io).toBeCloseTo(5, 0);
    expect(cal / io).toBeCloseTo(2, 0);
  }

  test('a pass shows its verdict, shares, ratio, timeline and waits', async () => {
    const measurement = verify(logs.busy);
    const groups = Object.values(measurement.verdict.groups);
    const page = await openReport(measurement);
    expect(await page.textContent('h1')).toBe('✓ PASS within 2% of 5:2:1');
    expect(await page.locator('.shares .outline').allTextContents()).toEqual(
      ['62.50%', '25.00%', '12.50%'].map((share) => `${share} expected`),
    );
    expect(await page.locator('.shares .solid').allTextContents()).toEqual(
      groups.map(({ share }) => `${(share * 100).toFixed(2)}% measured`),
    );
    expect(await row(page, 'Longest, in ticks')).toEqual(groups.map(({ maxWaitTicks }) => String(maxWaitTicks)));
    expect((await page.locator('.ratio .u-value').allTextContents()).slice(-3)).toEqual(
      measurement.verdict.ratio.map((part) => part.toFixed(2)),
    );
    for (const pixels of await groupPixels(page, '.ratio canvas')) expect(pixels).toBeGreaterThan(100);
    await page.getByLabel('Show all').click();
    await expectBarsInRatio(page);
  });

  test('the timeline zooms by buttons and by dragging, and moves by its slider', async () => {
    const page = await openReport(verify(logs.busy));
    await page.getByLabel('Show all').click();
    const [, whole] = await shown(page);
    await page.getByLabel('Zoom in').click();
    expect(await shown(page)).toEqual([expect.closeTo(whole / 4, 1), expect.closeTo((3 * whole) / 4, 1)]);
    await page.getByLabel('Place in time').press('End');
    expect(await shown(page)).toEqual([expect.closeTo(whole / 2, 1), whole]);

    const { x, y, width } = await page.locator('.timeline .u-over').boundingBox();
    await page.mouse.move(x + width / 2, y + 50);
    await page.mouse.down();
    await page.mouse.move(x + (3 * width) / 4, y + 50, { steps: 3 });
    await page.mouse.up();
    expect(await shown(page)).toEqual([expect.closeTo((3 * whole) / 4, 1), expect.closeTo((7 * whole) / 8, 1)]);
  });

  test('a failure says why, and marks the groups that are off', async () => {
    const measurement = verify(logs.busy, { expect: [5, 1, 2] });
    const page = await openReport(measurement);
    expect(await page.textContent('h1')).toBe('✗ FAIL not within 2% of 5:1:2');
    expect(await page.locator('li.failure').allTextContents()).toEqual(measurement.verdict.failures);
    expect((await row(page, 'Off its share by')).map((cell) => cell.startsWith('✗'))).toEqual([false, true, true]);
  });

  test('a group that is not judged is named, and left out of the claim', async () => {
    const page = await openReport(verify(logs.sleepy));
    expect(await page.textContent('h1')).toBe('✓ PASS within 2% of 5:2:1 for int and cal');
    expect(await page.textContent('.reasons')).toContain('io did not want its share');
    expect(await page.textContent('.facts strong')).toMatch(/^\d\.\d\d : \d\.\d\d : –$/);
    expect(await page.textContent('.shares .bars > .g2')).toContain('not judged');
  });

  test('each phase has its own outcome and charts, and the page says what the run was made from', async () => {
    const page = await openReport(RESULTS.phases);
    expect(await page.locator('.badge').allTextContents()).toEqual(['✗ FAIL', '✓ PASS', '✗ FAIL']);
    const legends = await page.locator('.ratio .u-series:not(.target, :first-child) .u-value').allTextContents();
    expect(legends).toEqual(['1.00', '2.00', '1.50', '1.50']);
    expect(await page.locator('footer dd').allTextContents()).toEqual([
      '<b>.patch',
      PROVENANCE.sha256,
      "--no-groups --rebuild 'two words'",
      '9.8.7',
    ]);
  });

  test.each([
    ['a doubt', RESULTS.inconclusive, '? INCONCLUSIVE', 'Too short to tell', 2],
    ['a run without groups', RESULTS.ungrouped, '• MEASURED', '75.00%', 1],
    ['ten groups', MANY_GROUPS, '• MEASURED', MARKUP_NAME, 2],
    ['an error', ERROR_REPORT, '! ERROR', ERROR_REPORT.message, 0],
  ])('%s is shown for what it is, on a phone too', async (_, ending, badge, text, charts) => {
    const page = await openReport(ending, { viewport: PHONE });
    expect(await page.textContent('.badge')).toBe(badge);
    expect(await page.textContent('main')).toContain(text);
    expect(await page.locator('canvas, img').count()).toBe(charts);
    expect(await scrollsSideways(page)).toBe(false);
  });

  test('an F1 dump gets its shares, and no empty charts', async () => {
    const page = await openReport(verify(logs.f1, { tolerance: 50 }));
    expect(await row(page, 'Processes')).toEqual(['2', '2', '1']);
    expect(await page.textContent('main')).toContain('An F1 dump holds only sums');
    expect(await page.locator('canvas, script, .waits').count()).toBe(0);
  });

  test(`a process named ${MARKUP_NAME} stays text in the tables and under the pointer`, async () => {
    const measurement = verify(logs.busy);
    const { pid } = measurement.processes.find(({ name }) => name === MARKUP_NAME);
    const turn = measurement.spans.find((span) => span.pid === pid && span.ticks > 3);
    const page = await openReport(measurement);
    expect(await page.locator('.processes tbody th').allTextContents()).toContain(MARKUP_NAME);

    const over = page.locator('.timeline .u-over');
    const part = (turn.start - measurement.spans[0].start + turn.ticks / 2) / 60 / (await shown(page))[1];
    await over.hover({ position: { x: part * (await over.boundingBox()).width, y: 5 } });
    expect(await page.textContent('.pointed')).toContain(
      `${MARKUP_NAME} (pid ${pid}, int) ran for ${turn.ticks} ticks`,
    );
    expect(await page.locator('img').count()).toBe(0);
  });

  test('an hour of 140 processes with a new span every tick stays small and true', async () => {
    const cast = Object.entries({ A: 50, B: 50, C: 40 }).flatMap(([group, count]) =>
      Array(count).fill(['spin', group]),
    );
    const membersOf = (group) => [...cast.keys()].filter((index) => cast[index][1] === group);
    const queues = { A: membersOf('A'), B: membersOf('B'), C: membersOf('C') };
    const round = [...'ABACAABA'.repeat(200)].map((group) => {
      queues[group].push(queues[group].shift());
      return [queues[group][0], 1];
    });
    const measurement = resultOf(cast, { round, rounds: 135 });
    expect(renderHtml(measurement).length).toBeLessThan(200_000);

    const page = await openReport(measurement);
    expect((await page.locator('.timeline canvas').boundingBox()).height).toBeLessThan(600);
    expect((await shown(page))[1]).toBeLessThan(5);
    await page.getByLabel('Show all').click();
    expect(await shown(page)).toEqual([0, expect.closeTo(3600, -3)]);
    await expectBarsInRatio(page);
  });

  test('it fits a phone, and on paper its charts take the width of the page', async () => {
    const page = await openReport(verify(logs.busy, { expect: [1, 20, 50] }), { viewport: PHONE });
    expect(await scrollsSideways(page)).toBe(false);
    await page.evaluate(() =>
      addEventListener('beforeprint', () => {
        globalThis.printed = [...document.querySelectorAll('canvas')].map(({ width }) => width);
      }),
    );
    await page.pdf();
    expect(await page.evaluate(() => globalThis.printed)).toEqual([690, 690]);
  });

  test('without JavaScript the figures are still there', async () => {
    const page = await openReport(verify(logs.busy), { javaScriptEnabled: false });
    expect(await page.locator('h1').innerText()).toContain('PASS');
    expect(await row(page, 'Processes')).toEqual(['2', '2', '1']);
  });

  describe('JUnit, as an XML parser reads it', () => {
    function parsed(page, measurement) {
      return page.evaluate((xml) => {
        const document = new DOMParser().parseFromString(xml, 'application/xml');
        const all = (selector) => [...document.querySelectorAll(selector)];
        return {
          strays: all('parsererror, img').length,
          totals: ['tests', 'failures', 'errors', 'skipped'].map((name) =>
            Number(all('testsuite')[0].getAttribute(name)),
          ),
          results: all('testcase').map((element) => {
            const problem = element.querySelector('failure, error, skipped');
            return problem ? (problem.getAttribute('type') ?? problem.tagName) : 'passed';
          }),
          text: document.documentElement.textContent,
        };
      }, renderJunit(measurement));
    }

    const CASES = [
      ['a pass', () => RESULTS.pass, { passed: 8 }],
      ['a failure', () => RESULTS.fail, { fail: 3, passed: 4 }],
      ['a doubt', () => RESULTS.inconclusive, { inconclusive: 1, passed: 6 }],
      ['a measurement', () => RESULTS.measured, { passed: 1 }],
      ['two phases', () => RESULTS.phases, { fail: 3, passed: 12 }],
      ['an error', () => ERROR_REPORT, { error: 1 }],
      ['a sleeping group', () => verify(logs.sleepy), { skipped: 1 }],
    ];

    test('every kind of ending has the right cases and totals', async () => {
      const page = await open('about:blank');
      for (const [name, ending, wanted] of CASES) {
        const { strays, totals, results } = await parsed(page, ending());
        const count = (type) => results.filter((result) => result === type).length;
        expect(Object.fromEntries(Object.keys(wanted).map((type) => [type, count(type)])), name).toEqual(wanted);
        expect(totals).toEqual([
          results.length,
          count('fail') + count('inconclusive'),
          count('error'),
          count('skipped'),
        ]);
        expect(strays).toBe(0);
      }
    });

    test('names stay text, even with characters that XML forbids', async () => {
      const { strays, text } = await parsed(
        await open('about:blank'),
        verify(logs.busy.replaceAll(' cal1', ' ]]>&%01%1B"')),
      );
      expect(strays).toBe(0);
      expect(text).toContain(MARKUP_NAME);
      expect(text).toContain(']]>&\ufffd\ufffd"');
    });
  });
});
