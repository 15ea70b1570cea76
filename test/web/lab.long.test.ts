import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../src/host.ts';
import { buildImage } from '../../src/index.ts';
import { groupPixels, MARKUP_NAME, PHONE, START_MARKUP_NAME, scrollsSideways, useBrowser } from '../support/browser.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { stockGuest } from '../support/stock-guest.ts';
import { tool } from '../support/tools.ts';
import { startLab } from './lab-server.ts';

const STARVING_PATCH = `@@ in src/kernel/proc.c
@@ insert at start of ready
  if (isuserp(rp) && rp->group == GROUP_BASE && group_members[GROUP_INT] > 0) return;
`;

const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 100 });
const screenOf = (page) => eventually(() => page.textContent('#screen'));
const membersOf = (page) => eventually(() => page.locator('#members .group').allTextContents());

/** Waits until the chart's own legend shows this ratio, within 2%, over ten seconds of whole rounds. */
async function expectRatio(page, ratio) {
  await eventually(async () => {
    const [basis, ...values] = await page.locator('#basis, #ratio .u-series:not(.target) .u-value').allTextContents();
    const near = (part, index) => (Math.abs(values[index + 1] / part - 1) <= 0.02 ? part : values[index + 1]);
    return /last \d\d s/.test(basis) ? ratio.map(near) : basis;
  }).toEqual(ratio);
}

function imageFile(bytes) {
  const path = join(scratchFolder(), 'my disk.img');
  writeFileSync(path, bytes);
  return path;
}

/** A plain web server with the folder below a path of its own. */
async function hostFolder(folder) {
  const below = '/course/week%203/';
  const server = createServer(({ url }, response) => {
    const path = join(folder, url.slice(below.length) || 'index.html');
    const type = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript' }[extname(path)];
    if (!url.startsWith(below) || !existsSync(path)) response.writeHead(404).end();
    else response.writeHead(200, { 'Content-Type': type ?? 'application/octet-stream' }).end(readFileSync(path));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}${below}`;
}

describe.skipIf(!tool('chromium'))('the lab', () => {
  const open = useBrowser();

  async function openLab(url, options) {
    const page = await open(url, options);
    await page.check('#fast');
    return page;
  }

  test('starts processes, reaches 5:2:1, changes policy and weights, and shows F1', async () => {
    const url = await startLab();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    const page = await openLab(url);
    await page.getByText('Start two of each').click();
    await page.selectOption('#load-io', 'calls');
    await page.getByLabel('Start a process in the I/O group').click();
    await screenOf(page).toMatch(/# \.\/int1&;\.\/int2&;\.\/cal1&;\.\/cal2&;\.\/io1&;\.\/io2& *\n# \.\/io3 calls&/);
    await membersOf(page).toEqual(['int1', 'int2', 'cal1', 'cal2', 'io1', 'io2', 'io3']);
    await expectRatio(page, [5, 2, 1]);
    for (const pixels of await groupPixels(page, '#ratio canvas')) expect(pixels).toBeGreaterThan(0);
    const [int, cal, io] = await groupPixels(page, '#timeline canvas');
    expect(int > cal && cal > io && io > 0).toBe(true);

    await page.getByLabel('Stop a process in the I/O group').click();
    await page.getByLabel(/^Stop int1 /).click();
    await membersOf(page).toEqual(['int2', 'cal1', 'cal2', 'io1', 'io2']);
    await page.getByLabel('smooth').check();
    await page.getByLabel('Weight of the interactive group').fill('3');
    await page.keyboard.press('Enter');
    await screenOf(page).toMatch(/# setschedule -p smooth *\n# setschedule -w 3:2:1/);
    await expectRatio(page, [3, 2, 1]);

    await page.getByRole('button', { name: 'F1' }).click();
    await screenOf(page).toMatch(/\(policy smooth\) *\nint +1 +3 .*\ncal +2 +2 .*\nio +2 +1 /);
    await page.getByText('Stop all').click();
    await membersOf(page).toEqual([]);
  });

  test(`shares its keyboard with the controls, keeps ${MARKUP_NAME} as text, and reports a halt`, async () => {
    const page = await openLab(await startLab());
    await page.waitForSelector('#start-all:enabled');
    const type = async (text) => {
      await page.click('#screen');
      await page.keyboard.insertText(text);
    };
    await type(`${START_MARKUP_NAME}\n`);
    await membersOf(page).toEqual([MARKUP_NAME]);
    await page.keyboard.press('F1');
    await screenOf(page).toMatch(/K +<img sr/);
    await page.hover('#timeline .u-over');
    await eventually(() => page.textContent('.pointed')).toContain(MARKUP_NAME);
    expect(await page.locator('img').count()).toBe(0);

    // A half-typed line gives way to a control's command.
    await type('echo unfinished');
    await page.click('#start-cal');
    await membersOf(page).toEqual([MARKUP_NAME, 'cal1']);

    // A program in the foreground gets none, even if it shows a prompt. The command waits for the shell.
    await type("echo -n '# '; cat >typed\n");
    await page.getByLabel('smooth').check();
    await eventually(() => page.textContent('#hint')).toContain('waiting for the prompt');
    expect(await page.textContent('#screen')).not.toContain('setschedule');
    await page.getByRole('button', { name: 'Interrupt' }).click();
    await screenOf(page).toMatch(/# setschedule -p smooth/);

    // The controls follow what is typed by hand.
    await type('setschedule -p counter -w 4:3:2\n');
    await eventually(() => page.inputValue('#weight-cal')).toBe('3');
    expect(await page.getByLabel('counter').isChecked()).toBe(true);
    await type('kill -9 -1\n');
    await membersOf(page).toEqual([]);

    await type('shutdown -h now\n');
    expect(await page.locator('#alert:visible').textContent()).toContain('The guest halted');
    await page.waitForSelector('#start-all:disabled');
  });

  test("as a static site it runs below any path, on a phone, with the user's own scheduler", async () => {
    const cwd = scratchFolder();
    const patch = packagePath('examples/round-robin.patch');
    expect((await cli(['web', '--out', 'my site', '--patch', patch], { cwd })).status).toBe(0);
    const page = await openLab(await hostFolder(join(cwd, 'my site')), { viewport: PHONE });
    expect(await page.textContent('header')).toContain('Minnow with round-robin.patch');
    await page.getByText('Start two of each').click();
    await expectRatio(page, [8 / 3, 8 / 3, 8 / 3]);
    expect(await scrollsSideways(page)).toBe(false);
    expect(await page.$eval('#screen', (screen) => getComputedStyle(screen).fontSize)).toBe('12px');

    await page.getByText('Credits and licences').click();
    await page.getByText('GNU Lesser General Public License').waitFor();
    expect(readFileSync(join(cwd, 'my site/LGPL.txt'), 'utf8')).toContain('GNU LESSER GENERAL PUBLIC LICENSE');

    const folder = pathToFileURL(join(cwd, 'my site')).href;
    const fromFile = await open(`${folder}/index.html`, { allowed: folder });
    expect(await fromFile.locator('#alert:visible').textContent()).toContain('only from a web server');
  });

  test('its charts go on when the scheduler starves every shell', async () => {
    const patch = join(scratchFolder(), 'starve.patch');
    writeFileSync(patch, STARVING_PATCH);
    const page = await openLab(await startLab('--patch', patch));
    await page.click('#start-int');
    await eventually(() => page.textContent('#basis')).toMatch(/^over the last \d\d s/);
    expect(await page.textContent('#shares .solid')).toBe('100.00% measured');
  });

  test.each([
    ['Minnow', () => buildImage({ groups: false })],
    ['a guest that behaves like stock', () => stockGuest()],
  ])('without our patch, %s gets groups from what is seen, and no controls of the exercise', async (_, image) => {
    const page = await openLab(await startLab('--image', imageFile(await image())));
    await page.waitForSelector('#launch:enabled');
    await page.click('#screen');
    await page.keyboard.insertText('cp /bin/sh /tmp/one; cp /bin/sh /tmp/two\n');
    for (const name of ['one', 'two', 'one']) {
      await page.fill('#command', `/tmp/${name} -c 'while :; do :; done'`);
      await page.click('#launch');
    }
    await membersOf(page).toEqual(['one', 'two', 'one']);
    await expectRatio(page, [2, 1]);
    await page.selectOption('#grouping', 'process');
    await expectRatio(page, [1, 1, 1]);
    expect(await page.locator('#exercise:visible, #alert:visible').count()).toBe(0);
    await page.getByText('Stop all').click();
    await membersOf(page).toEqual([]);
  });

  test('logs in to a guest that behaves like stock, and finds the programs there', async () => {
    const page = await openLab(await startLab('--image', imageFile(await stockGuest({ groups: true }))));
    await page.getByText('Start two of each').click();
    await expectRatio(page, [5, 2, 1]);
  });
});
