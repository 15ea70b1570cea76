import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { openDisplay } from '../../src/cli/shell-display.ts';
import { KeyInput } from '../../src/cli/shell-input.ts';
import { runSession } from '../../src/cli/shell-session.ts';
import { openDisk } from '../../src/guest/open.ts';
import { packagePath } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { cli, scratchFolder } from '../support/cli.ts';

const F1 = '\x1bOP';
const CSI = '\x1b[';

const image = await buildImage();

function folderWithImage() {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'in.img'), image);
  return cwd;
}

const shell = (input, args = [], cwd = folderWithImage()) =>
  cli(['shell', '--image', 'in.img', ...args], { cwd, input });

test("the exercise's own test: typed at the keyboard, the sums under F1 settle at 5:2:1", async () => {
  const { status, stdout } = await shell(`./int1&;./int2&;./cal1&;./io1&\nsleep 1\n${F1}sleep 60\n${F1}`);
  expect(status).toBe(0);
  expect(stdout).toContain('# ./int1&;./int2&;./cal1&;./io1&\n');

  const sums = [...stdout.matchAll(/^(?:int|cal|io) +\d+ +\d+ +\d+ +(\d+) +[\d.]+$/gm)].map((row) => Number(row[1]));
  expect(sums).toHaveLength(6);
  const [int, cal, io] = sums.slice(3);
  expect(int + cal + io).toBeGreaterThan(60 * 60);
  for (const [sum, weight] of [
    [int, 5],
    [cal, 2],
    [io, 1],
  ]) {
    expect(Math.abs((8 * sum) / (int + cal + io) / weight - 1)).toBeLessThan(0.02);
  }
});

test('piped text from Windows feeds programs, interrupts them, outlives a reboot and is saved', async () => {
  const cwd = folderWithImage();
  const input = '\ufeffcat >note\r\nhello\r\n\x04\r\n./int1\r\n\x03shutdown -r now\r\ncp note copy';
  const result = await shell(input, ['--save', 'out.img'], cwd);
  expect(result.status).toBe(0);
  expect(result.stdout.match(/^Minnow/gm)).toHaveLength(2);
  expect(result.stdout).toContain('System Halted');
  expect(openDisk(readFileSync(join(cwd, 'out.img'))).readText('/root/copy')).toBe('hello\n');
});

test('a piped line that never ends exits 3, and the work before it is still saved', async () => {
  const cwd = folderWithImage();
  const result = await shell('echo kept >note; sync\n./int1\n', ['--timeout', '3', '--save', 'out.img'], cwd);
  expect(result.status).toBe(3);
  expect(result.stderr).toMatch(/saved out.img.*still running after 3 guest seconds/);
  expect(openDisk(readFileSync(join(cwd, 'out.img'))).readText('/root/note')).toBe('kept\n');
});

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s leaves no file', async (signal, status) => {
  const cwd = folderWithImage();
  const args = [packagePath('dist/cli.js'), 'shell', '--image', 'in.img', '--save', 'out.img'];
  const child = spawn(process.execPath, args, { cwd });
  await once(child.stdout, 'data');
  child.kill(signal);
  expect((await once(child, 'close'))[0]).toBe(status);
  expect(readdirSync(cwd)).toEqual(['in.img']);
});

test('on a terminal it mirrors the screen in real time, says how to leave, and gives the terminal back', async () => {
  vi.stubEnv('TERM', 'xterm');
  let shown = '';
  const keyboard = Object.assign(new PassThrough(), { isTTY: true, setRawMode: vi.fn() });
  const terminal = Object.assign(new PassThrough(), { isTTY: true, rows: 24, columns: 80, hasColors: () => true });
  terminal.setEncoding('utf8').on('data', (text) => {
    shown += text;
  });
  const sees = (text) => vi.waitFor(() => expect(shown).toContain(text), { timeout: 60_000 });
  const [input, display] = [new KeyInput(keyboard), openDisplay(terminal)];
  const session = runSession({ image, input, display, manual: false, save: false, seconds: 60 });

  await sees('Ctrl-] leaves');
  await sees('# ');
  const started = performance.now();
  keyboard.write('sleep 2; echo $((6*77))x\x7f\r');
  await sees('462 ');
  expect(performance.now() - started).toBeGreaterThan(1500);
  keyboard.write('\x1b1');
  await sees('CLOCK');
  keyboard.write('\x1d');
  expect((await session).failure).toBeUndefined();

  input.close();
  display.close();
  await sees(`${CSI}?1049l`);
  expect(keyboard.setRawMode.mock.calls).toEqual([[true], [false]]);
  expect(shown).not.toContain(`${CSI}25H`);
});
