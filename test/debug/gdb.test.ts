import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, scratchFolder } from '../support/cli.ts';
import { tool } from '../support/tools.ts';

const PATCH = `@@ in src/kernel/system.c
@@ insert before last return of do_fork
  printf("child %d\\n", rpc->p_pid);
`;
const QEMU = 'qemu-system-i386 -nodefaults -vga std -display none -drive file=my.img,format=raw -S -gdb stdio';

test.skipIf(!tool('gdb') || !tool('qemu-system-i386'))(
  'gdb stops at a line of a patch, and shows our sources too',
  async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'my.patch'), PATCH);
    const built = await cli(['build', '--patch', 'my.patch', '--out', 'my.img', '--symbols', 'symbols'], { cwd });
    expect(built.stdout).toContain('symbols/kernel.gdb');

    const commands = [
      `target remote | exec ${QEMU}`,
      'break my.patch:3',
      'continue',
      'print proc_ptr->p_name',
      'up',
      'kill',
    ];
    const args = ['-batch', '-nx', '-x', 'symbols/kernel.gdb', ...commands.flatMap((command) => ['-ex', command])];
    const { stdout } = spawnSync('gdb', args, { cwd, encoding: 'utf8', timeout: 300_000 });
    expect(stdout).toMatch(/^Breakpoint 1, do_fork .* at \S*my\.patch:3\n3\s+printf\("child/m);
    expect(stdout).toContain('= "SYS');
    expect(stdout).toMatch(/sys_task .* at \S*src\/kernel\/system\.c:\d+\n\d+\s+case SYS_FORK:/);
  },
);
