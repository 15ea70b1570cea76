import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scrollsSideways, useBrowser } from '../support/browser.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { tool } from '../support/tools.ts';
import { startLab, startLabIn } from './lab-server.ts';

const BROKEN_PATCH = `@@ in src/kernel/proc.c
@@ insert at start of sched
  BROKEN;
`;

const eventually = (read) => expect.poll(read, { timeout: 180_000, interval: 100 });
const policiesOf = (page) => eventually(() => page.locator('#policies label').allInnerTexts());

/** The text of every visible element whose colour is too near its background's, by WCAG's ratio. */
function faintTexts(page) {
  return page.evaluate(() => {
    const channels = (colour) => colour.match(/[\d.]+/g).map(Number);
    const light = (colour) => {
      const [r, g, b] = channels(colour).map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4);
      return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    const behind = (element) => {
      const colour = getComputedStyle(element).backgroundColor;
      return channels(colour)[3] === 0 && element.parentElement ? behind(element.parentElement) : colour;
    };
    const ownText = (element) => [...element.childNodes].map((node) => node.data?.trim() ?? '').join('');
    return [...document.querySelectorAll('body *:not(:disabled, #screen *)')]
      .filter((element) => element.checkVisibility() && ownText(element))
      .filter(
        (element) =>
          Math.abs(Math.log(light(getComputedStyle(element).color) / light(behind(element)))) < Math.log(4.5),
      )
      .map(ownText);
  });
}

describe.skipIf(!tool('chromium'))('the served lab', () => {
  const open = useBrowser();

  test("follows a project's saves, shows each verdict, and offers only the kernel's policies", async () => {
    const cwd = scratchFolder();
    await cli(['init', '.', '--exercise'], { cwd });
    const page = await open(await startLabIn(join(cwd, 'src')));
    const verdict = () => eventually(() => page.textContent('#verdict-line'));
    await verdict().toMatch(/^FAIL/);
    await policiesOf(page).toEqual([expect.stringContaining('counter')]);

    writeFileSync(join(cwd, 'src/mine.patch'), BROKEN_PATCH);
    await eventually(() => page.textContent('#problem')).toMatch(/mine\.patch:3.*BROKEN/);
    await verdict().toMatch(/^FAIL/);
    await page.waitForSelector('#start-all:enabled');

    // The project file is followed too. Without its patches the kernel is our finished one.
    const file = join(cwd, 'minix-sched.yaml');
    writeFileSync(file, readFileSync(file, 'utf8').replace(/^patch:.*/ms, 'groups: true'));
    await verdict().toBe('PASS: within 2% of 5:2:1');
    await policiesOf(page).toEqual([expect.stringContaining('counter'), expect.stringContaining('smooth')]);
    expect(await page.locator('#problem:visible').count()).toBe(0);
    const report = await page.request.get(new URL(await page.getAttribute('#verdict a', 'href'), page.url()).href);
    expect(await report.text()).toContain('within 2% of 5:2:1');
  });

  test.each(['dark', 'light'])('can be read in %s mode, and nothing is clipped at 375 pixels', async (colorScheme) => {
    const page = await open(await startLab(), { colorScheme, viewport: { width: 375, height: 740 } });
    await page.getByText('Start two of each').click();
    await eventually(() => page.locator('#members .group').count()).toBe(6);
    await page.click('#verdict summary');
    const background = await page.$eval('body', (body) => getComputedStyle(body).backgroundColor);
    expect(Number(/\d+/.exec(background)) < 128).toBe(colorScheme === 'dark');
    expect(await faintTexts(page)).toEqual([]);
    expect(await scrollsSideways(page)).toBe(false);
    expect(await page.$eval('#verdict-text', (text) => text.scrollWidth - text.clientWidth)).toBe(0);
    const overhangs = await page.$$eval('table', (tables) =>
      tables.map(
        (table) => table.getBoundingClientRect().right > table.closest('section').getBoundingClientRect().right,
      ),
    );
    expect(new Set(overhangs)).toEqual(new Set([false]));
  });
});
