import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildImage, GuestShell, renderHtml, renderJunit, startMachine, verify } from '../../src/index.ts';
import { waitsOf } from '../../src/report/waits.ts';
import { groupPixels, MARKUP_NAME, PHONE, START_MARKUP_NAME, scrollsSideways, useBrowser } from '../support/browser.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { tool } from '../support/tools.ts';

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

test('--report and --junit write what the library renders, for a missed ratio too', async () => {
  const cwd = scratchFolder();
  const args = ['verify', '-', '--expect', '3:2:1', '--report', 'my report.html', '--junit', 'out/junit.xml'];
  expect((await cli(args, { cwd, input: logs.busy })).status).toBe(1);
  const measurement = verify(logs.busy, { expect: [3, 2, 1] });
  expect(readFileSync(join(cwd, 'my report.html'), 'utf8')).toBe(renderHtml(measurement));
  expect(readFileSync(join(cwd, 'out/junit.xml'), 'utf8')).toBe(renderJunit(measurement));
});

test.each(['busy', 'sleepy'])("the report's longest waits are the verdict's: %s", (name) => {
  const { verdict, spans } = verify(logs[name]);
  for (const [group, { maxWaitTicks }] of Object.entries(verdict.groups)) {
    expect(waitsOf(group, spans).longest).toBe(maxWaitTicks);
  }
});

describe.skipIf(!tool('chromium'))('in a browser', () => {
  const open = useBrowser();

  function openReport(measurement, options) {
    const path = join(scratchFolder(), 'report.html');
    writeFileSync(path, renderHtml(measurement));
    return open(pathToFileURL(path).href, options);
  }

  const row = (page, label) => page.locator(`tr:has(th:text-is("${label}")) td`).allTextContents();
  const shown = async (page) => (await page.textContent('.range')).match(/[\d.]+/g).map(Number);

  async function expectBarsInRatio(page) {
    const [int, cal, io] = await groupPixels(page, '#timeline canvas');
    expect(io).toBeGreaterThan(1000);
    expect(int / io).toBeCloseTo(5, 0);
    expect(cal / io).toBeCloseTo(2, 0);
  }

  test('a pass shows its verdict, shares, ratio, timeline and waits', async () => {
    const measurement = verify(logs.busy);
    const groups = Object.values(measurement.verdict.groups);
    const page = await openReport(measurement);
    expect(await page.textContent('h1')).toBe('✓ PASS within 2% of 5:2:1');
    expect(await page.locator('#shares .outline').allTextContents()).toEqual(
      ['62.50%', '25.00%', '12.50%'].map((share) => `${share} expected`),
    );
    expect(await page.locator('#shares .solid').allTextContents()).toEqual(
      groups.map(({ share }) => `${(share * 100).toFixed(2)}% measured`),
    );
    expect(await row(page, 'Longest, in ticks')).toEqual(groups.map(({ maxWaitTicks }) => String(maxWaitTicks)));
    expect((await page.locator('#ratio .u-value').allTextContents()).slice(-3)).toEqual(
      measurement.verdict.ratio.map((part) => part.toFixed(2)),
    );
    for (const pixels of await groupPixels(page, '#ratio canvas')) expect(pixels).toBeGreaterThan(100);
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

    const { x, y, width } = await page.locator('#timeline .u-over').boundingBox();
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
    expect(await page.textContent('.verdict li')).toContain('io did not want its share');
    expect(await page.textContent('.facts strong')).toMatch(/^\d\.\d\d : \d\.\d\d : –$/);
    expect(await page.textContent('#shares .bars > .io')).toContain('not judged');
  });

  test('an F1 dump gets its shares, and no empty charts', async () => {
    const page = await openReport(verify(logs.f1, { tolerance: 50 }));
    expect(await row(page, 'Processes')).toEqual(['2', '2', '1']);
    expect(await page.textContent('main')).toContain('An F1 dump holds only sums');
    expect(await page.locator('canvas, script, #waits').count()).toBe(0);
  });

  test(`a process named ${MARKUP_NAME} stays text in the tables and under the pointer`, async () => {
    const measurement = verify(logs.busy);
    const { pid } = measurement.processes.find(({ name }) => name === MARKUP_NAME);
    const turn = measurement.spans.find((span) => span.pid === pid && span.ticks > 3);
    const page = await openReport(measurement);
    expect(await page.locator('#processes tbody th').allTextContents()).toContain(MARKUP_NAME);

    const over = page.locator('#timeline .u-over');
    const part = (turn.start - measurement.spans[0].start + turn.ticks / 2) / 60 / (await shown(page))[1];
    await over.hover({ position: { x: part * (await over.boundingBox()).width, y: 5 } });
    expect(await page.textContent('.pointed')).toContain(
      `${MARKUP_NAME} (pid ${pid}, int) ran for ${turn.ticks} ticks`,
    );
    expect(await page.locator('img').count()).toBe(0);
  });

  test('an hour of 140 processes with a new span every tick stays small and true', async () => {
    const processes = Object.entries({ int: 50, cal: 50, io: 40 })
      .flatMap(([group, count]) => Array.from({ length: count }, (_, n) => ({ group, name: group + (n + 1) })))
      .map((process, index) => ({ ...process, pid: index + 10, budget: 1, counter: 0, ticks: 0 }));
    const order = ['int', 'cal', 'int', 'io', 'int', 'int', 'cal', 'int'];
    const queues = Object.fromEntries(order.map((name) => [name, processes.filter(({ group }) => group === name)]));
    const spans = Array.from({ length: 3600 * 60 }, (_, start) => {
      const queue = queues[order[start % order.length]];
      queue.push(queue.shift());
      const { pid, group } = queue[0];
      return {
        start,
        ticks: 1,
        pid,
        group,
        wanting: Object.keys(queues),
        asleep: [],
        startsRound: start % 1920 === 0,
        idle: false,
      };
    });
    const measurement = { ...verify(logs.busy), spans, processes };
    expect(renderHtml(measurement).length).toBeLessThan(200_000);

    const page = await openReport(measurement);
    expect((await page.locator('#timeline canvas').boundingBox()).height).toBeLessThan(600);
    expect((await shown(page))[1]).toBeLessThan(5);
    await page.getByLabel('Show all').click();
    expect(await shown(page)).toEqual([0, 3600]);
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
    async function parsed(measurement) {
      const page = await open('about:blank');
      return page.evaluate((xml) => {
        const document = new DOMParser().parseFromString(xml, 'application/xml');
        const all = (selector) => [...document.querySelectorAll(selector)];
        return {
          strays: all('parsererror, img').length,
          totals: ['tests', 'failures', 'skipped'].map((name) => Number(all('testsuite')[0].getAttribute(name))),
          results: all('testcase').map((element) => element.querySelector('failure, skipped')?.tagName ?? 'passed'),
          text: document.documentElement.textContent,
        };
      }, renderJunit(measurement));
    }

    test.each([
      ['busy', {}, [4, 0, 0], 'passed passed passed passed'],
      ['busy', { expect: [5, 1, 2] }, [4, 3, 0], 'failure passed failure failure'],
      ['sleepy', {}, [4, 0, 1], 'passed passed passed skipped'],
      ['f1', { tolerance: 50 }, [4, 0, 0], 'passed passed passed passed'],
    ])('%s with %j', async (name, criteria, totals, results) => {
      expect(await parsed(verify(logs[name], criteria))).toMatchObject({
        strays: 0,
        totals,
        results: results.split(' '),
      });
    });

    test('names stay text, even with characters that XML forbids', async () => {
      const { strays, text } = await parsed(verify(logs.busy.replaceAll(' cal1', ' ]]>&%01%1B"')));
      expect(strays).toBe(0);
      expect(text).toContain(`${MARKUP_NAME} (pid`);
      expect(text).toContain(']]>&\ufffd\ufffd" (pid');
    });
  });
});
