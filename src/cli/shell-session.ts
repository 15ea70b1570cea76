// One sitting at the guest's console, from power-on to the moment the user leaves.
import { GuestError, InputError } from '../errors.ts';
import { bootLimit, hasShutDown, logIn, nextPrompt, promptOn, shutDown, UnansweredError } from '../guest/login.ts';
import { openSystem } from '../guest/open.ts';
import { keyCodes } from '../machine/keyboard.ts';
import type { Display } from './shell-display.ts';
import { CONTROL_C, type GuestConsole, switchOn } from './shell-guest.ts';
import type { KeyInput } from './shell-input.ts';

/** A guest that idles this long without showing a prompt is taken to be reading its input. */
const PATIENCE_SECONDS = 120;
/** A person gets the keyboard after this long, even if no prompt has come. */
const HAND_OVER_SECONDS = 60;
const KEY_EFFECT_SECONDS = 1;

export interface SessionOptions {
  readonly image: Uint8Array;
  /** The image as the user knows it. */
  readonly name?: string;
  readonly input: KeyInput;
  readonly display: Display;
  readonly password?: string | undefined;
  /** Leaves the boot monitor and the login to the user. */
  readonly manual: boolean;
  readonly segmentLimits?: boolean | undefined;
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

async function takeTyping({ machine, press }: GuestConsole, { input }: SessionOptions): Promise<void> {
  machine.realTime = true;
  await machine.runUntil(() => {
    for (const key of input.keys.splice(0)) if (keyCodes(key)) press(key);
    return input.ended && !machine.typing;
  }, Number.POSITIVE_INFINITY);
}

/** Waits as a person would after pressing Enter. With more input at hand, nobody is watching the clock. */
async function awaitPrompt({ machine, idleSeconds }: GuestConsole, { input, seconds }: SessionOptions): Promise<void> {
  const [start, idleAtStart] = [machine.seconds, idleSeconds()];
  await nextPrompt(machine, () => {
    machine.realTime = input.keys.length === 0 && !input.ended;
    if (machine.seconds - start > seconds) {
      throw machine.failure(`a line was still running after ${seconds} guest seconds; allow more with --timeout`);
    }
    return !machine.typing && (input.keys[0] === CONTROL_C || idleSeconds() - idleAtStart > PATIENCE_SECONDS);
  });
}

async function takePiped(guest: GuestConsole, options: SessionOptions): Promise<void> {
  const { machine, press } = guest;
  const { input } = options;
  if (options.manual) await awaitPrompt(guest, options);
  for (;;) {
    machine.realTime = true;
    await machine.runUntil(() => input.keys.length > 0 || input.ended, Number.POSITIVE_INFINITY);
    const key = input.keys.shift();
    if (key === undefined) return;
    if (!keyCodes(key)) throw new InputError(`the input holds ${JSON.stringify(key)}; only ASCII text can be typed`);
    press(key);
    machine.realTime = false;
    // A last line without a line end is still a line.
    if (input.ended && input.keys.length === 0 && /^[ -~]$/.test(key)) input.keys.push('\n');
    if (key === '\n' || key === CONTROL_C) await awaitPrompt(guest, options);
    else if (/^F\d/.test(key)) await machine.run(KEY_EFFECT_SECONDS);
  }
}

async function useConsole(guest: GuestConsole, options: SessionOptions): Promise<void> {
  try {
    await (options.input.live ? takeTyping : takePiped)(guest, options);
  } catch (error) {
    if (!hasShutDown(guest.machine)) throw error;
  }
}

async function logInIfAble(
  { machine }: GuestConsole,
  { manual, password, input, seconds }: SessionOptions,
): Promise<void> {
  try {
    const handOver = (): boolean => input.ended || machine.seconds > HAND_OVER_SECONDS;
    if (!manual) await logIn(machine, password, input.live ? handOver : bootLimit(machine, seconds));
  } catch (error) {
    // A person can answer what we cannot, and piped lines can repair a system in the shell that it opens for that.
    if (!(error instanceof UnansweredError && (input.live || promptOn(machine) === 'shell'))) throw error;
  }
}

export async function runSession(options: SessionOptions): Promise<SessionResult> {
  const { display, input, manual, segmentLimits } = options;
  const system = openSystem(options.image, options.name);
  system.checkBootable();
  const consoleOptions = { display, manual, segmentLimits, interruptKey: system.interruptKey };
  if (input.live) display.notice(help(options.save));
  let guest = await switchOn(options.image, consoleOptions);
  await logInIfAble(guest, options);
  try {
    await useConsole(guest, options);
    while (guest.machine.stopped === 'reset' && (input.keys.length > 0 || !input.ended)) {
      guest = await switchOn(guest.machine.disk, consoleOptions);
      await logInIfAble(guest, options);
      await useConsole(guest, options);
    }
    if (options.save) {
      if (input.live) display.notice('Shutting the guest down');
      guest.machine.realTime = false;
      await shutDown(guest.machine, options.password);
    }
    return { image: guest.machine.disk };
  } catch (error) {
    if (!(error instanceof GuestError)) throw error;
    return { image: guest.machine.disk, failure: error };
  } finally {
    display.draw(guest.machine.screen());
  }
}
