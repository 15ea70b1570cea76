// A whole experiment: from a disk image to a verdict.

import type { InputError } from '../../errors.ts';
import { BOOT_SECONDS, logIn, nextPrompt } from '../../guest/login.ts';
import { prepareForMeasuring } from '../../guest/prepare.ts';
import { startMachine } from '../../guest/start.ts';
import type { Machine } from '../../machine/machine.ts';
import { type Measurement, verify } from '../verify.ts';
import { sum } from './groups.ts';
import { measure } from './measure.ts';
import { completeScenario, type Scenario } from './scenario.ts';
import { type Criteria, checkCriteria } from './verdict.ts';

export interface BootOptions extends Partial<Scenario>, Criteria {
  /** What to call the image in messages. */
  readonly name?: string;
  readonly onProgress?: (guestSeconds: number) => void;
  /** Gets the serial log even when the guest fails, as long as it printed something. */
  readonly onLog?: (log: Uint8Array) => void;
}

/** As on a disk of the 1990s, so that the `disk` load mostly waits. */
const SEEK_MS = 10;
/** How long after the console's prompt the serial line's may come. */
const SERIAL_SECONDS = 30;

/** Watches the screen meanwhile, because a question there would stop the start-up for good. */
async function awaitSerialShell(machine: Machine, silent: InputError): Promise<void> {
  const promptedOr = (deadline: number) => (): boolean =>
    machine.serial.transcript.endsWith('# ') || machine.seconds > deadline;
  const prompted = promptedOr(Infinity);
  const onScreen = await nextPrompt(machine, promptedOr(BOOT_SECONDS));
  if (!prompted() && onScreen !== 'login') await logIn(machine);
  await machine.runUntil(promptedOr(machine.seconds + SERIAL_SECONDS), 2 * SERIAL_SECONDS);
  if (!prompted()) throw silent;
}

/** Boots a private copy of the image, runs the scenario over the serial line, and judges the log. */
export async function boot(image: Uint8Array, options: BootOptions = {}): Promise<Measurement & { log: Uint8Array }> {
  const { name = 'the image', onProgress, onLog } = options;
  const scenario = completeScenario(options);
  checkCriteria(options);
  const prepared = await prepareForMeasuring(image, { processes: sum(scenario.procs), name });

  const machine = await startMachine({ disk: prepared.image, diskDelayMs: SEEK_MS, onProgress });
  let log: Uint8Array;
  try {
    const stock = prepared.kind === 'stock' ? prepared : undefined;
    if (stock) await awaitSerialShell(machine, stock.diagnoses.serialSilent);
    await measure(machine.serial, scenario, { folder: stock?.folder, noScheduler: stock?.diagnoses.notRebuilt });
  } finally {
    log = Buffer.from(machine.serial.transcript, 'latin1');
    machine.close();
    if (log.length > 0) onLog?.(log);
  }
  return { ...verify(log, options), log };
}
