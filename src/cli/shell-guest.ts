// The guest as a person at its console meets it: one run of the machine, from power-on to a halt or a reboot.
import { stopAtReboot } from '../guest/login.ts';
import { startMachine } from '../guest/start.ts';
import type { Machine } from '../machine/machine.ts';
import type { Display } from './shell-display.ts';

/** Faster than when measuring: here a person waits for every guest second, and may be running a compiler. */
const INSTRUCTIONS_PER_SECOND = 24_000_000;
const KEPT_OUTPUT = 1 << 16;
const ECHO_SECONDS = 0.5;
const USER_RING = 3;
const ERASE_LINE = '\x15';

export const CONTROL_C = '\x03';

export interface ConsoleOptions {
  readonly display: Display;
  readonly interruptKey: string;
  /** Leaves the boot monitor and the login to the user. */
  readonly manual: boolean;
  readonly segmentLimits?: boolean | undefined;
}

export interface GuestConsole {
  readonly machine: Machine;
  press(key: string): void;
  /** The guest time in which no program ran. The processor may have been busy: some idle tasks spin. */
  idleSeconds(): number;
}

function idleClock(machine: Machine): () => number {
  let [idle, lastTick] = [0, 0];
  machine.onInterrupt((kind) => {
    if (kind !== 'timer') return;
    const now = machine.processor.clock;
    if (machine.processor.ring !== USER_RING) idle += now - lastTick;
    lastTick = now;
  });
  return () => idle / INSTRUCTIONS_PER_SECOND;
}

export async function switchOn(
  disk: Uint8Array,
  { display, interruptKey, manual, segmentLimits }: ConsoleOptions,
): Promise<GuestConsole> {
  let echo: { text: string; until: number } | undefined;
  // An editor takes Ctrl-C as a command and does not echo it. Only when it is echoed was an interrupt meant.
  const interruptIfEchoed = (text: string): void => {
    if (!echo || machine.seconds > echo.until) return;
    echo.text += text;
    if (!echo.text.includes('^C')) return;
    echo = undefined;
    machine.press(interruptKey);
    // The shell's line editor takes neither key for an interrupt.
    machine.press(ERASE_LINE);
  };
  const machine: Machine = await startMachine({
    disk,
    segmentLimits,
    instructionsPerSecond: INSTRUCTIONS_PER_SECOND,
    keepOutput: KEPT_OUTPUT,
    onConsole(text) {
      display.print(text);
      interruptIfEchoed(text);
      noticeReboot?.(text);
    },
    onProgress: () => display.draw(machine.screen()),
  });
  const noticeReboot = manual ? undefined : stopAtReboot(machine);
  return {
    machine,
    idleSeconds: idleClock(machine),
    press(key) {
      if (key === CONTROL_C && interruptKey !== key) echo = { text: '', until: machine.seconds + ECHO_SECONDS };
      machine.press(key);
    },
  };
}
