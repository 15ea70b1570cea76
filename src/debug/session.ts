// Boots a guest up to its prompt, and holds it there for gdb.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import type { PartName } from '../build/debug-area.ts';
import { GuestError, InputError } from '../errors.ts';
import { describeQueues } from '../guest/failures/describe.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { logIn } from '../guest/login.ts';
import { startMachine } from '../guest/start.ts';
import { writeWhole } from '../host.ts';
import { keyCodes } from '../machine/keyboard.ts';
import type { Machine } from '../machine/machine.ts';
import { Debuggee, SIGNAL } from './debuggee.ts';
import { Remote } from './remote.ts';
import { writeSymbolFiles } from './symbol-files.ts';
import { withTestPrograms } from './test-programs.ts';

/** Other computers cannot connect. */
const HOST = '127.0.0.1';
const KEPT_OUTPUT = 1 << 16;
const NEARLY_IDLE = 0.99;
const SETTINGS = ['set osabi none', 'set confirm off', 'set print null-stop on', 'set print pretty on'];

export const MONITOR_HELP = `monitor queues      shows the ready queues
monitor type TEXT   types a line at the guest's console
monitor press KEY   presses a key there, such as F1
`;

export interface DebugOptions {
  readonly disk: GuestDisk;
  readonly part: PartName;
  /** An empty folder for gdb's files. */
  readonly folder: string;
  /** 0 takes any that is free. */
  readonly port: number;
  /** Typed at the console once the guest goes on. */
  readonly command?: string | undefined;
  readonly password?: string | undefined;
  readonly segmentLimits?: boolean | undefined;
  readonly onNote: (text: string) => void;
}

export interface DebugSession {
  /** The file of commands with which gdb loads the symbols and connects. */
  readonly script: string;
  readonly port: number;
  /** Settles when gdb has hung up. */
  readonly ended: Promise<void>;
  close(): void;
}

const canType = (text: string): boolean => [...text].every((character) => keyCodes(character));

function monitor(machine: Machine, debuggee: Debuggee, command: string): string {
  const [, verb, rest = ''] = /^\s*(\S*)\s*(.*)/s.exec(command) ?? [];
  if (verb === 'queues') {
    return `${describeQueues(debuggee.view.queues()).join('\n') || "This kernel's queues cannot be read."}\n`;
  }
  if (verb === 'type' && canType(rest)) machine.console.send(`${rest}\n`);
  else if (verb === 'press' && keyCodes(rest)) machine.press(rest);
  else return /^(type|press)$/.test(verb ?? '') ? `The guest's keyboard has no "${rest}".\n` : MONITOR_HELP;
  return 'The guest gets it when it continues.\n';
}

/** A guest with nothing to do is held back to the host's clock, or it would keep the host busy. */
async function runForEver(machine: Machine): Promise<never> {
  for (;;) {
    const idle = machine.idleSeconds;
    await machine.run(1);
    machine.realTime = machine.idleSeconds - idle > NEARLY_IDLE;
  }
}

export async function startDebugging(options: DebugOptions): Promise<DebugSession> {
  const { disk, part, folder, command, password, segmentLimits, onNote } = options;
  if (command && !canType(command)) throw new InputError('the command is typed at the console, so it must be ASCII');
  const files = writeSymbolFiles(disk, part, folder);
  if (!files.hasLines) onNote("Without --rebuild, gdb knows the functions' names but no lines or types.");

  let remote: Remote | undefined;
  const onConsole = (text: string): void => remote?.say(text);
  const image = await withTestPrograms(disk);
  const machine = await startMachine({ disk: image, segmentLimits, keepOutput: KEPT_OUTPUT, onConsole });
  const debuggee = new Debuggee(machine, part, files.code);
  const lives = (async () => {
    await logIn(machine, password);
    debuggee.pause();
    if (command) machine.console.send(`${command}\n`);
    await runForEver(machine);
  })().catch((error: unknown) => {
    if (!(error instanceof GuestError)) throw error;
    debuggee.die(error.message);
    return new Promise<never>(() => {});
  });
  const { signal, message } = await Promise.race([debuggee.stop, lives.then(() => debuggee.stop)]);
  if (signal !== SIGNAL.interrupt)
    onNote(`The guest failed before its prompt, and stands where it failed.\n${message}`.trim());

  const server = createServer({ noDelay: true });
  server.maxConnections = 1;
  await once(server.listen(options.port, HOST), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(`cannot listen on port ${options.port} (${code}); choose another with --port`);
  });
  const { port } = server.address() as AddressInfo;
  const script = join(folder, 'start.gdb');
  const start = [...SETTINGS, `target remote ${HOST}:${port}`, ...(files.hasPanic ? ['break panic'] : [])];
  writeWhole(script, `${files.script}${start.join('\n')}\n`);

  let line: Socket | undefined;
  const served = once(server, 'connection').then(([socket]) => {
    line = socket as Socket;
    remote = new Remote(line, debuggee, (typed) => monitor(machine, debuggee, typed));
    return remote.serve();
  });
  const close = (): void => {
    machine.close();
    server.close();
    line?.destroy();
  };
  return { script, port, ended: Promise.race([served, lives]), close };
}
