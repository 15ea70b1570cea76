// Shares the console's keyboard between the user and the controls, which type a line at a time and only to the shell.
import type { Machine } from '../../machine/machine.ts';

const ERASE_LINE = '\x15';
/** After a command that failed, the stock shell shows a star instead. */
const PROMPT = /# |\n\* /;
/** A terminal hands keys to a waiting shell at once. One that still waits after this long has had them all. */
const SETTLE_SECONDS = 0.2;
/** With many busy processes a shell does take this long, but more likely a program is in the foreground. */
const SLOW_SECONDS = 3;
const MOST_QUEUED = 200;

type Keys = Pick<Machine, 'press' | 'seconds' | 'typing'>;

export class Typist {
  readonly #keys: Keys;
  readonly #queue: string[] = [];
  #userHasBegunLine = false;
  /** The end of what the console has shown. */
  #tail = '';
  /** A prompt has appeared since the last line was entered. A shell that reads without one wants no command. */
  #prompted = false;
  /** When keys were last on their way to the guest. */
  #typedAt = 0;
  /** Since when the controls have been waiting for the shell, to type a line or to see it done. */
  #busySince: number | undefined;

  constructor(keys: Keys) {
    this.#keys = keys;
  }

  get isBusy(): boolean {
    return this.#busySince !== undefined;
  }

  get isHeldUp(): boolean {
    return this.#queue.length > 0 && this.#keys.seconds - (this.#busySince ?? Infinity) > SLOW_SECONDS;
  }

  /** One key from the user. */
  press(key: string): void {
    if (key.length === 1 || key === 'Enter') this.#userHasBegunLine = key !== 'Enter' && key !== '\n';
    this.#send(key);
  }

  /** Types the line once the shell is ready for it. */
  type(line: string): void {
    if (this.#queue.length < MOST_QUEUED) this.#queue.push(line);
    this.#busySince ??= this.#keys.seconds;
  }

  /** Takes what appears on the console. */
  hear(text: string): void {
    const recent = this.#tail + text;
    this.#prompted ||= PROMPT.test(recent);
    this.#tail = recent.slice(-2).replace(PROMPT, '');
  }

  /** Call it often. A program can print a prompt too, so `shellReads` is the observer's word that the shell itself waits. */
  poll(shellReads: boolean): void {
    const { seconds, typing } = this.#keys;
    if (typing) this.#typedAt = seconds;
    if (!shellReads || !this.#prompted || seconds - this.#typedAt < SETTLE_SECONDS) return;
    const line = this.#queue.shift();
    this.#busySince = line === undefined ? undefined : seconds;
    if (line === undefined) return;
    for (const key of `${this.#userHasBegunLine ? ERASE_LINE : ''}${line}\n`) this.#send(key);
    this.#userHasBegunLine = false;
  }

  #send(key: string): void {
    if (key === 'Enter' || key === '\n') this.#prompted = false;
    this.#typedAt = this.#keys.seconds;
    this.#keys.press(key);
  }
}
