// Signals by their numbers, which are the same on Minnow and every MINIX 2.0.x.

/** In place of the signal, when a process was killed and nobody was told by which. */
export const UNKNOWN_SIGNAL = 0x7f;
export const SIGKILL = 9;

/** By the processor's vector. */
export const SIGNAL_OF_FAULT: Readonly<Record<number, number>> = {
  ...{ 0: 8, 4: 8, 5: 8, 7: 8, 16: 8 },
  ...{ 6: 4, 12: 11, 13: 11, 14: 11 },
};

const NAMES = ' HUP INT QUIT ILL TRAP ABRT  FPE KILL USR1 SEGV USR2 PIPE ALRM TERM'.split(' ');

/** Such as "signal 11 (SIGSEGV)", for a status that has a signal. */
export function signalText(status: number): string {
  const signal = status & 0x7f;
  if (signal === UNKNOWN_SIGNAL) return 'a signal';
  return NAMES[signal] ? `signal ${signal} (SIG${NAMES[signal]})` : `signal ${signal}`;
}
