// Recognises a guest system that has panicked. It runs in the browser too.
import type { Machine } from '../../machine/machine.ts';

/** A panicked MINIX polls the keyboard with interrupts masked, so a stopped guest is one that takes no ticks. */
const DEAF_AFTER_PANIC_SECONDS = 2;

export function watchForFailures(machine: Machine): void {
  machine.addWatch(({ halted, deafSeconds }) => {
    if (!halted && deafSeconds <= DEAF_AFTER_PANIC_SECONDS) return undefined;
    const panicked = /Kernel panic/i.test(machine.screenText() + machine.recentSerial());
    return panicked ? { reason: 'panic', message: "the guest's kernel panicked" } : undefined;
  });
}
