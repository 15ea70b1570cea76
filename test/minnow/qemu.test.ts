// QEMU enforces what v86 lets pass, such as segment limits, and its serial port can be slower than the guest.
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { QemuTerminal } from '../../scripts/bench/qemu.mjs';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { scratchFolder } from '../support/cli.ts';
import { tool } from '../support/tools.ts';
import { caseNames, Guest } from './harness.ts';

const PROGRAMS = ['mm/exec', 'mm/abuse'];
const guest = new Guest({ programs: PROGRAMS, groups: false });

async function imageFile() {
  const path = join(scratchFolder(), 'minnow.img');
  writeFileSync(path, await guest.image());
  return path;
}

describe.skipIf(!tool('qemu-system-i386'))('in QEMU', () => {
  test('programs load, and bad ones harm only themselves', async () => {
    const qemu = new QemuTerminal(await imageFile(), { shift: 5 });
    onTestFinished(() => qemu.close());
    const shell = new GuestShell(qemu);
    for (const program of PROGRAMS) {
      for (const name of caseNames(program)) {
        expect(await shell.run(`/tests/${program.slice(3)} ${name}`)).toEqual({ output: `PASS ${name}\n`, status: 0 });
      }
    }
  });

  test('output that the host is slow to take arrives whole', async () => {
    const drive = `file=${await imageFile()},format=raw`;
    const options = ['-nodefaults', '-m', '64', '-vga', 'std', '-display', 'none', '-serial', 'stdio', '-drive', drive];
    const qemu = spawn('qemu-system-i386', options);
    onTestFinished(() => void qemu.kill('SIGKILL'));

    const line = '0123456789'.repeat(20);
    const copies = 2048;
    let text = '';
    let stalled = false;
    for await (const piece of qemu.stdout) {
      text += piece;
      if (text === '# ') {
        const grow = 'for i in 1 2 3 4 5 6 7 8 9 10 11; do cat a a >b; mv b a; done';
        qemu.stdin.write(`echo ${line} >a; ${grow}; echo go; cat a; halt\n`);
      } else if (!stalled && text.includes('go\r\n')) {
        stalled = true;
        qemu.stdin.write('\x11');
        await setTimeout(3000);
      } else if (/System Halted|Kernel panic/.test(text.slice(-200))) break;
    }
    expect(text.split('go\r\n')[1]).toContain(`${line}\r\n`.repeat(copies));
  });
});
