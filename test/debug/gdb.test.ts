import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/host.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { tool } from '../support/tools.ts';
import { debugWith } from './run-gdb.ts';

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

describe.skipIf(!tool('gdb'))('the debug command', () => {
  test('breaks, steps, watches, types and shows the queues', async () => {
    const commands = [
      ...['break counter_sched', 'continue', 'delete', 'monitor type ./cal1&'],
      ...['break sched if rdy_head[2] && rdy_head[2]->p_nextready && rdy_head[2]->user_time > 20', 'continue'],
      ...['backtrace', 'monitor queues', 'delete', 'next', 'watch -l rdy_head[2]', 'continue', 'monitor press F13'],
    ];
    const output = await debugWith(commands, ['--', './int1&']);
    expect(output).toMatch(/^#0 +sched .*proc\.c\.patch:\d+\n#1 .*lock_sched .*\n#2 .*do_clocktick/m);
    expect(output).toMatch(/USER_Q +(int1 .* -> cal1|cal1 .* -> int1) /);
    expect(output).toMatch(/Old value = \(struct proc \*\) 0x\w+ <proc\+\d+>\nNew value/);
    expect(output).toContain('The guest\'s keyboard has no "F13".');
  });

  test('stops at the line that faults, and then at the panic', async () => {
    const args = ['--patch', packagePath('test/fixtures/bugs/null.patch'), '--', './int1&'];
    const output = await debugWith(['continue', 'continue', 'continue'], args);
    expect(output).toMatch(/SIGSEGV.*\n.* at \S*null\.patch:5\n/);
    expect(output).toMatch(/Breakpoint 1, panic .*kernel panicked: null pointer/s);
  });

  test('looks at a server, and stops in no other program that has the same addresses', async () => {
    const commands = ['break do_fork', 'continue', 'backtrace', 'print mproc[who].mp_pid > 1'];
    const output = await debugWith(commands, ['--server', 'mm', '--', 'ls /; ls /']);
    expect(output).toMatch(/^#\d +do_fork .*src\/mm\//m);
    expect(output).toContain('$1 = 1');
  });
});

test('debug names a missing gdb, and a port that is wrong or taken', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  for (const [args, cause] of [
    [['--gdb', 'no-such-gdb'], 'cannot start no-such-gdb; install gdb'],
    [['--port', '12x'], '--port takes a number from 1 to 65535, not "12x"'],
    [['--port', `${port}`], `cannot listen on port ${port}`],
  ]) {
    expect(await cli(['debug', ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  }
  server.close();
});
