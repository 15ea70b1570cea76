// One command in a freshly booted guest. Its text and its output travel as files on the machine's own disk,
// because a keyboard limits the length of a line and a screen wraps, scrolls and cannot show every byte.

import { posix } from 'node:path';
import { sparseCopy } from '../disk/sparse.ts';
import { GuestError, InputError } from '../errors.ts';
import type { Machine } from '../machine/machine.ts';
import type { Terminal } from '../machine/types.ts';
import type { GuestDisk } from './guest-disk.ts';
import { commandLineOf, GuestShell } from './guest-shell.ts';
import { finishHalting, hasShutDown, regainPrompt, shutDown, stopAtReboot } from './login.ts';
import { openDisk, systemOn } from './open.ts';
import { startMachine } from './start.ts';
import { addFile } from './transfer.ts';
import { translationsFor } from './translations.ts';

/** Fewer free bytes than this may not be enough for the next block of a file. */
const FULL_BELOW_BYTES = 3 * 1024;
/** For each of our own steps at the guest's shell. */
const STEP_SECONDS = 60;
/** A shell's status for a command that SIGTERM ended. */
const TERMINATED = 143;
const OUTPUT_EVERY_SECONDS = 5;
const GOING_DOWN_SECONDS = 15;
/** Writes Minnow's cached blocks to the disk now and then. Stock MINIX starts its own as it boots. */
const UPDATE = '/bin/update';

type Stage = 'booting' | 'running' | 'shutting down';

export interface Job {
  readonly image: Uint8Array;
  /** Saves the copy: the guest changes `image` itself. */
  readonly inPlace?: boolean;
  /** The image as the user knows it. */
  readonly name?: string;
  /** One element is a shell command line. Several are words, which reach the program exactly as they are. */
  readonly command: readonly string[];
  readonly password?: string;
  /** False lets the guest reach past the end of a segment, as QEMU does. */
  readonly segmentLimits?: boolean | undefined;
  /** The limit on the command's guest time, and on a silence while the guest starts. */
  readonly seconds: number;
  /** Shuts the guest down afterwards, so that the resulting image boots without a check. */
  readonly shutDown?: boolean;
  /** What to advise when the time runs out. */
  readonly timeoutCure?: string;
  readonly onProgress?: (stage: Stage, guestSeconds: number) => void;
  /** Called now and then while the command runs, with the start of its output: as much as has reached the disk. */
  readonly onOutput?: (output: JobOutput) => void;
}

export interface JobOutput {
  readonly stdout: Uint8Array;
  readonly stderr: Uint8Array;
}

const NO_OUTPUT: JobOutput = { stdout: new Uint8Array(), stderr: new Uint8Array() };

export interface JobResult extends JobOutput {
  readonly status: number;
  /** The disk afterwards. After a shutdown the job's own files are gone from it. */
  readonly image: Uint8Array;
  /** The disk that held the output has filled up, so the output may be cut short. */
  readonly diskFull: boolean;
}

/** The command did not finish. What it had written to the disk by then is kept. */
export class JobError extends GuestError {
  readonly output: JobOutput;

  constructor(message: string, output: JobOutput) {
    super(message);
    this.output = output;
  }
}

type JobFiles = Record<'script' | keyof JobOutput, string>;

/** Not in /tmp, which a system may empty as it starts, and in /usr if there is one, since a root can be tiny. */
function jobFiles(disk: GuestDisk): JobFiles {
  const folder = disk.stat('/usr')?.kind === 'directory' ? '/usr' : '';
  return { script: `${folder}/.job`, stdout: `${folder}/.job1`, stderr: `${folder}/.job2` };
}

interface Guest {
  readonly machine: Machine;
  readonly files: JobFiles;
  /** The serial line, if root's shell is there and not on the console. */
  readonly serial: Terminal | undefined;
  /** What to type before the command, so that its output reaches the disk while it runs. */
  readonly preamble: string;
}

function outputOn(disk: GuestDisk, files: JobFiles): JobOutput {
  const read = (path: string): Uint8Array => (disk.stat(path) ? disk.readFile(path) : new Uint8Array());
  return { stdout: read(files.stdout), stderr: read(files.stderr) };
}

/** The disk of a running guest may be in any state. */
function outputSoFar(machine: Machine, files: JobFiles): JobOutput {
  try {
    return outputOn(openDisk(machine.disk), files);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return NO_OUTPUT;
  }
}

/** A guest that is caught while it writes may have recorded a file's new size, but not yet its new bytes. */
function unchanged(before: JobOutput, now: JobOutput): JobOutput {
  const sharedStart = (stream: keyof JobOutput): Uint8Array => {
    const differs = now[stream].findIndex((byte, index) => byte !== before[stream][index]);
    return differs < 0 ? now[stream] : now[stream].subarray(0, differs);
  };
  return { stdout: sharedStart('stdout'), stderr: sharedStart('stderr') };
}

/** The shell makes the output files before anything else, so without them the guest was looking at another disk. */
function neverStarted({ machine, files }: Guest): boolean {
  const disk = openDisk(machine.disk, "the guest's disk");
  return disk.stat(files.script) !== undefined && !disk.stat(files.stdout) && !disk.stat(files.stderr);
}

/** On its way down, stock MINIX first terminates every process, and the one that asked for it among them. */
async function goesDown(machine: Machine): Promise<boolean> {
  const deadline = machine.seconds + GOING_DOWN_SECONDS;
  try {
    while (machine.seconds < deadline && !hasShutDown(machine)) await machine.run(1);
  } catch (error) {
    if (!hasShutDown(machine)) throw error;
  }
  return hasShutDown(machine);
}

/** Returns the command's exit status, which is 0 if the command shut the system down. */
async function execute(guest: Guest, job: Job): Promise<number> {
  const { machine, files, serial, preamble } = guest;
  const { seconds, timeoutCure = 'allow more with --timeout' } = job;
  const terminal = serial ?? machine.console;
  terminal.send(`${preamble}sh ${files.script} >${files.stdout} 2>${files.stderr} </dev/null;s=$?;sync&&echo =$s=\n`);
  await terminal.readUntil(/=\n?\$\n?s\n?=\r*\n/, STEP_SECONDS);
  let text: string;
  try {
    text = await terminal.readUntil(
      /=\d+=\r*\n|(password: ?|login: ?|[#*] )$|System Halted|Hit a key as follows/i,
      seconds,
    );
  } catch (error) {
    if (hasShutDown(machine)) return 0;
    if (machine.stopped) throw error;
    throw machine.failure(`the command was still running after ${seconds} guest seconds; ${timeoutCure}`);
  }
  const status = /=(\d+)=\r*\n$/.exec(text)?.[1];
  if (Number(status) > 0 && neverStarted(guest)) {
    throw machine.failure(`the guest does not see the disk's ${posix.dirname(files.script)}; check its /etc/fstab`);
  }
  if (status !== undefined) return Number(status) === TERMINATED && (await goesDown(machine)) ? 0 : Number(status);
  if (/password: ?$/i.test(text)) throw machine.failure('the command asks for a password; use minix-sched shell');
  if (/(login: ?|[#*] )$/.test(text)) throw machine.failure('the command ended its shell, or sync failed');
  await finishHalting(machine);
  return 0;
}

/** Whatever can still be had of a failed command's output. */
async function salvage({ machine, files, serial }: Guest, job: Job): Promise<JobOutput> {
  try {
    if (serial) serial.send('\x03');
    else await regainPrompt(machine, job.password);
    await new GuestShell(serial ?? machine.console).run('sync', { seconds: STEP_SECONDS });
  } catch (error) {
    if (!(error instanceof GuestError)) throw error;
  }
  return outputSoFar(machine, files);
}

async function bootWith(job: Job, onProgress: (seconds: number) => void): Promise<Guest> {
  const image = job.inPlace ? job.image : sparseCopy(job.image);
  const disk = openDisk(image, job.name);
  const system = systemOn(disk);
  system.checkBootable();
  const files = jobFiles(disk);
  addFile(disk, files.script, new TextEncoder().encode(`${commandLineOf(job.command)}\n`));

  const machine = await startMachine({
    disk: image,
    inPlace: true,
    segmentLimits: job.segmentLimits,
    translations: translationsFor(image, 'job'),
    onProgress,
    onConsole: (text) => hear(text),
  });
  const hear = stopAtReboot(machine);
  const terminal = await system.rootShell(machine, { password: job.password, patience: job.seconds });
  const preamble = job.onOutput && !system.selfHosting && disk.stat(UPDATE) ? `${UPDATE}& ` : '';
  return { machine, files, serial: terminal === machine.console ? undefined : terminal, preamble };
}

/** Boots a copy of the image, logs in as root and runs the command with an empty input. */
export async function runJob(job: Job): Promise<JobResult> {
  let stage: Stage = 'booting';
  let lookedAt = 0;
  let seen = NO_OUTPUT;
  const guest = await bootWith(job, (seconds) => {
    if (job.onOutput && stage === 'running' && seconds - lookedAt > OUTPUT_EVERY_SECONDS) {
      const before = seen;
      [lookedAt, seen] = [seconds, outputSoFar(machine, files)];
      job.onOutput(unchanged(before, seen));
    }
    job.onProgress?.(stage, seconds);
  });
  const { machine, files, serial } = guest;

  stage = 'running';
  let status: number;
  try {
    status = await execute(guest, job);
    stage = 'shutting down';
    if (job.shutDown) await shutDown(machine, job.password, serial);
  } catch (error) {
    if (!(error instanceof GuestError)) throw error;
    throw new JobError(error.message, await salvage(guest, job));
  } finally {
    machine.close();
  }

  const disk = openDisk(machine.disk, "the guest's disk");
  const output = outputOn(disk, files);
  const diskFull = disk.locate(files.stdout)[0].freeBytes < FULL_BELOW_BYTES;
  for (const path of job.shutDown ? Object.values(files) : []) {
    const [fileSystem, inside] = disk.locate(path);
    if (fileSystem.stat(inside)) fileSystem.remove(inside);
  }
  return { ...output, status, image: machine.disk, diskFull };
}
