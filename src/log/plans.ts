// The options of a run, and the log of one that ended in an error.
import type { Provenance } from '../judge/verdict.ts';
import { INSTRUCTIONS_PER_SECOND } from '../machine/machine.ts';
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
  /** False does not check segment limits, as QEMU does not. */
  readonly segmentLimits?: boolean;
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

export const NOTHING_SEEN: Timeline = { processes: [], events: [], instructionsPerSecond: INSTRUCTIONS_PER_SECOND };

/** The log of a run that ended in an error, so that no earlier verdict stays behind. */
export function failedLog(error: unknown, guestText = '', timeline = NOTHING_SEEN): Uint8Array {
  const plan: FailedPlan = { kind: 'error', message: error instanceof Error ? error.message : String(error) };
  return writeLog(guestText, { plan, timeline });
}
