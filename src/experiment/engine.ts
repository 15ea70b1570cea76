// The one place where a guest is run for a verdict: switches it on, has it led, and keeps what was seen.
import { createHash } from 'node:crypto';
import { kernelOutput } from '../guest/failures/kernel-output.ts';
import { startMachine } from '../guest/start.ts';
import type { Plan, Result } from '../judge/verdict.ts';
import { type Seen, writeLog } from '../log/log.ts';
import { failedLog, NOTHING_SEEN, type RunOptions } from '../log/plans.ts';
import type { Machine, MachineOptions } from '../machine/machine.ts';
import { Observer } from '../observe/observer.ts';

/** The log is written when it is first asked for. */
export type Logged<Judged extends Result> = Judged & { readonly log: Uint8Array };

export interface Session<Done extends Plan, Judged extends Result> {
  /** Its disk is a private copy, which the run changes. */
  readonly machine: MachineOptions;
  /** The terminal whose text goes into the log. */
  readonly terminal: 'console' | 'serial';
  /** Leads the guest to the end of the run. Unless it calls `observe` first, the log is of format 1. */
  lead(machine: Machine, observe: () => Observer): Promise<Done>;
  judge(seen: Seen<Done>, log: () => Uint8Array): Judged;
}

export async function runSession<Done extends Plan, Judged extends Result>(
  session: Session<Done, Judged>,
  { segmentLimits, onProgress, onLog, onKernelOutput }: RunOptions,
): Promise<Logged<Judged>> {
  const machine = await startMachine({ ...session.machine, inPlace: true, segmentLimits, onProgress });
  let observer: Observer | undefined;
  let plan: Done;
  try {
    plan = await session.lead(machine, () => (observer ??= new Observer(machine)));
  } catch (error) {
    onLog?.(failedLog(error, machine[session.terminal].transcript, observer?.timeline()));
    throw error;
  } finally {
    machine.close();
    const printed = onKernelOutput ? kernelOutput(machine) : '';
    onKernelOutput?.(printed, printed === machine.console.transcript);
  }

  const { transcript } = machine[session.terminal];
  const [seen, observed] = [{ plan, timeline: observer?.timeline() ?? NOTHING_SEEN }, observer !== undefined];
  let written: Uint8Array | undefined;
  const log = (): Uint8Array => (written ??= observed ? writeLog(transcript, seen) : Buffer.from(transcript, 'latin1'));
  onLog?.(log());
  return {
    ...session.judge(seen, log),
    get log() {
      return log();
    },
  };
}

/** Hashing a disk is slow, so a caller that makes many runs gives the sum itself. */
export function withChecksum<Options extends RunOptions>(options: Options, image: Uint8Array): Options {
  const sha256 = options.provenance?.sha256 ?? createHash('sha256').update(image).digest('hex');
  return { ...options, provenance: { ...options.provenance, sha256 } };
}
