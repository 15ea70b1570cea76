// What a log says about its run, beside the timeline: enough to judge it again without the guest.
import { createHash } from 'node:crypto';
import { kernelOutput } from '../guest/failures/kernel-output.ts';
import type { Provenance } from '../judge/verdict.ts';
import { INSTRUCTIONS_PER_SECOND, type Machine } from '../machine/machine.ts';
import type { Timeline } from '../observe/timeline.ts';
import { writeLog } from './log.ts';

export interface FailedPlan {
  readonly kind: 'error';
  readonly message: string;
}

/** What `boot` and `judge` take beside their experiment. */
export interface RunOptions {
  /** What to call the image in messages. */
  readonly name?: string;
  /** In percent. */
  readonly tolerance?: number;
  /** Root's password, if the guest asks. */
  readonly password?: string;
  /** What the report is to say that the image was made from. */
  readonly provenance?: Partial<Provenance>;
  readonly onProgress?: (guestSeconds: number) => void;
  /** Something that the user should read while the run goes on. */
  readonly onNote?: (text: string) => void;
  /** Gets the log even when the guest fails. */
  readonly onLog?: (log: Uint8Array) => void;
  /** Likewise gets what the kernel's printf printed. On stock that cannot be told apart from the rest of the screen. */
  readonly onKernelOutput?: (text: string, wholeScreen: boolean) => void;
}

/** Ends a run, however it went. */
export function switchOff(machine: Machine, { onKernelOutput }: RunOptions): void {
  machine.close();
  if (!onKernelOutput) return;
  const text = kernelOutput(machine);
  onKernelOutput(text, text === machine.console.transcript);
}

export function withChecksum<Options extends RunOptions>(options: Options, image: Uint8Array): Options {
  const sha256 = options.provenance?.sha256 ?? createHash('sha256').update(image).digest('hex');
  return { ...options, provenance: { ...options.provenance, sha256 } };
}

/** The log of a run that ended in an error, so that no earlier verdict stays behind. */
export function failedLog(error: unknown, guestText = '', timeline?: Timeline): Uint8Array {
  const plan: FailedPlan = { kind: 'error', message: error instanceof Error ? error.message : String(error) };
  const nothing = { processes: [], events: [], instructionsPerSecond: INSTRUCTIONS_PER_SECOND };
  return writeLog(guestText, { plan, timeline: timeline ?? nothing });
}
