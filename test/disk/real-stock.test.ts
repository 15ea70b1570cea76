// The commands on an owner's real MINIX 2.0.x. Skipped unless the environment names an untouched disk
// (MINIX_SCHED_STOCK_IMAGE) and the command line that rebuilds it (MINIX_SCHED_STOCK_REBUILD).
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { prepareSystem } from '../../src/image/system.ts';
import { sameBytes } from '../support/disks.ts';
import { expectFailure, expectSuccess, forgetGuestBuilds, workbench } from '../support/workbench.ts';

const { MINIX_SCHED_STOCK_IMAGE: given, MINIX_SCHED_STOCK_REBUILD: rebuild } = process.env;
const image = given && (/^https?:/.test(given) ? given : resolve(given));
const inSched = (statement) => `@@ in src/kernel/proc.c\n@@ insert at start of sched\n${statement}\n`;

test.runIf(Boolean(image) !== Boolean(rebuild))('the two variables go together', () => {
  expect({ MINIX_SCHED_STOCK_IMAGE: image, MINIX_SCHED_STOCK_REBUILD: rebuild }).toEqual({
    MINIX_SCHED_STOCK_IMAGE: expect.stringMatching(/./),
    MINIX_SCHED_STOCK_REBUILD: expect.stringMatching(/./),
  });
});

describe.runIf(image && rebuild)('a real disk', { timeout: 1_800_000 }, () => {
  test('goes to a pass within 1% in one command, with the same log twice', async () => {
    const { on, read } = workbench();
    for (const log of ['1.log', '2.log']) {
      const flags = ['--rebuild', rebuild, '--tolerance', '1', '--log', log];
      expect(expectSuccess(await on(image, 'boot', flags))).toContain('PASS');
    }
    expect(sameBytes(read('1.log'), read('2.log'))).toBe(true);
  });

  test("after an edit names the patch's line for an error, and then gives the disk of a cold rebuild", async () => {
    const { write } = workbench();
    await prepareSystem({ image, rebuild });
    const broken = write('broken.patch', inSched('int = 1;'));
    await expect(prepareSystem({ image, rebuild, patches: [broken] })).rejects.toThrow(`${broken}:3: `);

    const patches = [write('edit.patch', inSched('static long turns; turns++;'))];
    const resumed = await prepareSystem({ image, rebuild, patches });
    forgetGuestBuilds();
    expect(sameBytes((await prepareSystem({ image, rebuild, patches })).bytes, resumed.bytes)).toBe(true);
  });

  test('reports a command that installs nothing', async () => {
    expectFailure(await workbench().on(image, 'boot', ['--rebuild', 'true']), 3, /leaves the old kernel booting/);
  });

  test("compiles a program against the kernel's headers, and saves the disk across a reboot", async () => {
    const source = [
      '#include <lib.h>',
      '#include <stdio.h>',
      'message m;',
      'main(argc) {',
      '  if (argc == 1) return printf("%d\\n", GETSCHEDULE - SETSCHEDULE) < 0;',
      '  m.m1_i2 = 1; _syscall(MM, SETPROCGROUP, &m); for (;;) ;',
      '}',
    ].join('\r\n');
    const { on } = workbench({ 'gap.c': source });
    const flags = ['--rebuild', rebuild, '--program', 'gap.c', '--save', 'saved.img'];
    expectSuccess(await on(image, 'run', [...flags, '--', './gap >/usr/gap; shutdown -r now']));

    const typed = 'cat /usr/gap\n./gap joins &\nsleep 1000\n\x03\x1bOP\n\x1bOP\n';
    const shown = expectSuccess(await on('saved.img', 'shell', ['--timeout', '60'], typed));
    expect(shown).toMatch(/cat \/usr\/gap\n1\n[\s\S]*--pid[\s\S]*\nint +\d+/);
  });
});
