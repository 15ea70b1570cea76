// One sitting at the guest's console, from power-on to the moment the user leaves.
import { GuestError, InputError } from '../errors.ts';
import { hasShutDown, logIn, nextPrompt, shutDown, UnansweredError } from '../guest/login.ts';
import { startMachine } from '../guest/start.ts';
import { keyCodes } from '../machine/keyboard.ts';
import type { Machine } from '../machine/machine.ts';
import type { Display } from './shell-display.ts';
import type { KeyInput } from './shell-input.ts';

/** Faster than when measuring: here a person waits for every guest second, and may be running a compiler. */
const INSTRUCTIONS_PER_SECOND = 24_000_000;
/** A guest that idles this long without showing a prompt is taken to be reading its input. */
const PATIENCE_SECONDS = 120;
/** A person gets the keyboard after this long, even if no prompt has come. */
const HAND_OVER_SECONDS = 60;
const KEY_EFFECT_SECONDS = 1;
const KEPT_OUTPUT = 1 << 16;
const INTERRUPT = '\x03';

export interface SessionOptions {
  readonly image: Uint8Array;
  readonly input: KeyInput;
  readonly display: Display;
  readonly password?: string | undefined;
  /** Leaves the boot monitor and the login to the user. */
  readonly manual: boolean;
  readonly save: boolean;
  /** The limit on the guest time of each piped line. */
  readonly seconds: number;
}

export interface SessionResult {
  readonly image: Uint8Array;
  /** What went wrong after the user had had the chance to change the disk. */
  readonly failure?: GuestError;
}

function help(save: boolean): string {
  return `Ctrl-] ${save ? 'saves and leaves' : 'leaves (changes are not kept)'}. F1 or Alt-1 lists the processes.`;
}

async function takeTyping(machine: Machine, { input }: SessionOptions): Promise<void> {
  machine.realTime = true;
  await machine.runUntil(() => {
    for (const key of input.keys.splice(0)) if (keyCodes(key)) machine.press(key);
    return input.ended && !machine.typing;
  }, Number.POSITIVE_INFINITY);
}

/** Waits as a person would after pressing Enter. With more input at hand, nobody is watching the clock. */
async function awaitPrompt(machine: Machine, { input, seconds }: SessionOptions): Promise<void> {
  const [start, idleAtStart] = [machine.seconds, machine.idleSeconds];
  await nextPrompt(machine, () => {
    machine.realTime = input.keys.length === 0 && !input.ended;
    if (machine.seconds - start > seconds) {
      throw machine.failure(`a line was still running after ${seconds} guest seconds; allow more with --timeout`);
    }
    return !machine.typing && (input.keys[0] === INTERRUPT || machine.idleSeconds - idleAtStart > PATIENCE_SECONDS);
  });
}

async function takePiped(machine: Machine, options: SessionOptions): Promise<void> {
  const { input } = options;
  if (options.manual) await awaitPrompt(machine, options);
  for (;;) {
    machine.realTime = true;
    await machine.runUntil(() => input.keys.length > 0 || input.ended, Number.POSITIVE_INFINITY);
    const key = input.keys.shift();
    if (key === undefined) return;
    if (!keyCodes(key)) throw new InputError(`the input holds ${JSON.stringify(key)}; only ASCII text can be typed`);
    machine.press(key);
    machine.realTime = false;
    // A last line without a line end is still a line.
    if (input.ended && input.keys.length === 0 && /^[ -~]$/.test(key)) input.keys.push('\n');
    if (key === '\n' || key === INTERRUPT) await awaitPrompt(machine, options);
    else if (/^F\d/.test(key)) await machine.run(KEY_EFFECT_SECONDS);
  }
}

async function boot(disk: Uint8Array, options: SessionOptions): Promise<Machine> {
  const { display } = options;
  const machine: Machine = await startMachine({
    disk,
    instructionsPerSecond: INSTRUCTIONS_PER_SECOND,
    keepOutput: KEPT_OUTPUT,
    onConsole: display.print,
    onProgress: () => display.draw(machine.screen()),
  });
  return machine;
}

async function useConsole(machine: Machine, options: SessionOptions): Promise<void> {
  try {
    await (options.input.live ? takeTyping : takePiped)(machine, options);
  } catch (error) {
    if (!hasShutDown(machine)) throw error;
  }
}

async function logInIfAble(machine: Machine, { manual, password, input }: SessionOptions): Promise<void> {
  try {
    const handOver = (): boolean => input.ended || machine.seconds > HAND_OVER_SECONDS;
    if (!manual) await logIn(machine, password, input.live ? handOver : undefined);
  } catch (error) {
    // A person can answer what we cannot.
    if (!(error instanceof UnansweredError && input.live)) throw error;
  }
}

export async function runSession(options: SessionOptions): Promise<SessionResult> {
  const { display, input } = options;
  if (input.live) display.notice(help(options.save));
  let machine = await boot(options.image, options);
  await logInIfAble(machine, options);
  try {
    await useConsole(machine, options);
    while (machine.stopped === 'reset' && (input.keys.length > 0 || !input.ended)) {
      machine = await boot(machine.disk, options);
      await logInIfAble(machine, options);
      await useConsole(machine, options);
    }
    if (options.save) {
      if (input.live) display.notice('Shutting the guest down');
      machine.realTime = false;
      await shutDown(machine, options.password);
    }
    return { image: machine.disk };
  } catch (error) {
    if (!(error instanceof GuestError)) throw error;
    return { image: machine.disk, failure: error };
  } finally {
    display.draw(machine.screen());
  }
}
