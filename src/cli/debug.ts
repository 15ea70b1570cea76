import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import { imageOptions, programOption, resolveImage } from './image.ts';
import { last, text } from './options.ts';
import { note } from './progress.ts';
import { addOption, readAdded } from './transfers.ts';

/** The first knows the i386 on any host. */
const DEBUGGERS = ['gdb-multiarch', 'gdb'];

function portNumber(value: string | string[]): number {
  const port = /^\d+$/.test(last(value)) ? Number(last(value)) : 0;
  if (port < 1 || port > 65_535) throw new InputError(`--port takes a number from 1 to 65535, not "${last(value)}"`);
  return port;
}

const options = {
  ...imageOptions,
  'line-numbers': { ...imageOptions['line-numbers'], default: true, hidden: true },
  program: programOption,
  add: addOption,
  server: { choices: ['mm', 'fs'], coerce: last, describe: 'Look at this server in place of the kernel' },
  gdb: { type: 'string', coerce: text('gdb'), describe: 'The debugger to start', defaultDescription: 'gdb' },
  port: { type: 'string', coerce: portNumber, describe: "Start no gdb, and wait on this port for your editor's" },
} as const;

function findDebugger(named: string | undefined): string {
  const found = (named ? [named] : DEBUGGERS).find((name) => !spawnSync(name, ['--version']).error);
  if (found) return found;
  throw new InputError(`cannot start ${named ?? 'gdb'}; install gdb, or give its path with --gdb`);
}

async function runDebugger(gdb: string, script: string): Promise<void> {
  // Ctrl-C reaches gdb too, and there it means "stop the guest".
  process.removeAllListeners('SIGINT').on('SIGINT', () => {});
  const child = spawn(gdb, ['-q', '-x', script], { stdio: 'inherit' });
  process.on('exit', () => child.kill());
  await once(child, 'exit');
}

export const debugCommand: CommandModule<object, InferredOptionTypes<typeof options>> = {
  command: 'debug [command..]',
  describe: 'Boot the guest and open gdb on its kernel',
  builder: (yargs) =>
    yargs
      .parserConfiguration({ 'populate--': true, 'parse-positional-numbers': false })
      .positional('command', { type: 'string', describe: 'After --: what to type in the guest when it continues' })
      .options(options)
      .example('$0 debug --patch my-scheduler -- "./int1& ./cal1&"', 'Then: break sched, continue')
      .example('$0 debug --image course.img --solution mine --rebuild "COMMAND"', 'On your own MINIX'),
  handler: async (argv) => {
    const { port, password, segmentLimits } = argv;
    const gdb = port === undefined ? findDebugger(argv.gdb) : undefined;
    const copyIn = await readAdded(argv);
    const [{ bytes, name }, { MONITOR_HELP, startDebugging }, { openDisk }, { commandLineOf }] = await Promise.all([
      resolveImage(argv),
      import('../debug/session.ts'),
      import('../guest/open.ts'),
      import('../guest/guest-shell.ts'),
    ]);
    copyIn(bytes);
    const disk = openDisk(bytes, name);
    const command = commandLineOf([argv.command ?? [], argv['--'] ?? []].flat().map(String));
    const folder = mkdtempSync(join(tmpdir(), 'minix-sched-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

    const part = argv.server === 'mm' || argv.server === 'fs' ? argv.server : 'kernel';
    const settings = { disk, part, folder, command, password, segmentLimits, port: port ?? 0 } as const;
    const { script, ended, close } = await startDebugging({ ...settings, onNote: note });
    note(
      `The guest stands still until you type "continue", and Ctrl-C stops it again. Beside gdb's own commands:\n${MONITOR_HELP.trim()}`,
    );
    if (!gdb) note(`Waiting on port ${port}. Start gdb in this folder with: gdb -x "${script}"`);
    const exited = gdb && runDebugger(gdb, script);
    await Promise.race([ended, exited || ended]).finally(close);
    await exited;
  },
};
