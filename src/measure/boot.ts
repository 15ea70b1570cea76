// A whole experiment: from a disk image to a verdict.
import { prepareForMeasuring } from '../disk/prepare.ts';
import { GuestError, InputError } from '../errors.ts';
import { GuestShell } from '../machine/guest-shell.ts';
import type { Machine } from '../machine/machine.ts';
import { startMachine } from '../machine/node.ts';
import { sum } from './groups.ts';
import { measure } from './measure.ts';
import { completeScenario, type Scenario } from './scenario.ts';
import { type Criteria, checkCriteria } from './verdict.ts';
import { type Measurement, verify } from './verify.ts';

export interface BootOptions extends Partial<Scenario>, Criteria {
  /** What to call the image in messages. */
  readonly name?: string;
  readonly onNote?: (note: string) => void;
  readonly onProgress?: (guestSeconds: number) => void;
  /** Gets the serial log even when the guest fails, as long as it printed something. */
  readonly onLog?: (log: Uint8Array) => void;
}

/** A system that runs on but never prompts on the serial line has none, which the user can cure. */
async function awaitPrompt(machine: Machine, silent: InputError): Promise<void> {
  try {
    await new GuestShell(machine.serial).ready();
  } catch (error) {
    const isSilent = error instanceof GuestError && !machine.stopped && machine.serial.transcript === '';
    throw isSilent ? new InputError(`${silent.message}\n${error.message}`) : error;
  }
}

/** Boots a private copy of the image, runs the scenario over the serial line, and judges the log. */
export async function boot(image: Uint8Array, options: BootOptions = {}): Promise<Measurement & { log: Uint8Array }> {
  const { name = 'the image', onNote, onProgress, onLog } = options;
  const scenario = completeScenario(options);
  checkCriteria(options);
  const prepared = await prepareForMeasuring(image, { processes: sum(scenario.procs), name });
  for (const note of prepared.notes) onNote?.(note);

  const machine = await startMachine({ disk: prepared.image, onProgress });
  let log: Uint8Array;
  try {
    const isStock = prepared.kind === 'stock';
    if (isStock) await awaitPrompt(machine, prepared.serialSilent);
    await measure(machine.serial, scenario, isStock ? { folder: prepared.folder, noScheduler: prepared.notRebuilt } : {});
  } finally {
    log = Buffer.from(machine.serial.transcript, 'latin1');
    machine.close();
    if (log.length > 0) onLog?.(log);
  }
  return { ...verify(log, options), log };
}
