// Switches on a PC with a guest system's disk, under Node.
import { Machine, type MachineOptions } from '../machine/machine.ts';
import { loadAssets } from '../machine/node.ts';
import { guestClock } from './clock.ts';
import { watchForFailures } from './failures/watch.ts';
import { translationsFor } from './translations.ts';

/**
 * Switches on a PC with this disk. It runs while one of its terminals or `run` is awaited.
 * Unless told otherwise, its clock starts just after the newest file on the disk.
 */
export async function startMachine(options: MachineOptions): Promise<Machine> {
  const time = options.time ?? guestClock(options.disk).getTime() / 1000;
  const translations = options.translateAfter === undefined ? translationsFor(options.disk, 'measuring') : undefined;
  const machine = await Machine.start(loadAssets(), { translations, ...options, time });
  watchForFailures(machine);
  return machine;
}
