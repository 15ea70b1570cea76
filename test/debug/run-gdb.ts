import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { cli, scratchFolder } from '../support/cli.ts';

/** Runs the `debug` command with a gdb that is typed these commands, and gives all that was printed. */
export async function debugWith(commands, args, cwd = scratchFolder()) {
  writeFileSync(join(cwd, 'typed.gdb'), `${commands.join('\n')}\n`);
  writeFileSync(join(cwd, 'my-gdb'), '#!/bin/sh\nexec gdb -batch -nx "$@" -x typed.gdb 2>&1\n', { mode: 0o755 });
  const { status, stdout, stderr } = await cli(['debug', '--gdb', './my-gdb', ...args], { cwd });
  expect(status, stderr).toBe(0);
  return stderr + stdout;
}
