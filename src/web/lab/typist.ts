// Shares the console's keyboard between the user and the controls, which type a line at a time.
import type { Machine } from '../../machine/machine.ts';

const ERASE_LINE = '\x15';
/** With many busy processes a shell does take this long, but more likely a program is in the foreground. */
const SLOW_SECONDS = 5;
const MOST_QUEUED = 200;

type Keys = Pick<Machine, 'press' | 'seconds'>;

export class Typist {
  readonly #keys: Keys;
  #queue: string[] = [];
  /** The line that the shell has not finished, and the end of what has appeared since it was echoed. */
  #awaited: { since: number; answer: string | undefined } | undefined;
  #userHasBegunLine = false;

  constructor(keys: Keys) {
    this.#keys = keys;
  }

  get isBusy(): boolean {
    return this.#awaited !== undefined;
  }

  get isHeldUp(): boolean {
    return this.#awaited !== undefined && this.#keys.seconds - this.#awaited.since > SLOW_SECONDS;
  }

  /** One key from the user. */
  press(key: string): void {
    if (key.length === 1 || key === 'Enter') this.#userHasBegunLine = key !== 'Enter' && key !== '\n';
    this.#keys.press(key);
  }

  /** Types the line once the shell has finished those before it, since a terminal holds little input. */
  type(line: string): void {
    if (this.#queue.length < MOST_QUEUED) this.#queue.push(line);
    if (!this.#awaited) this.#typeNext();
  }

  /** Takes what appears on the console. */
  hear(text: string): void {
    const awaited = this.#awaited;
    if (!awaited || (awaited.answer === undefined && !text.includes('\n'))) return;
    const answer = awaited.answer === undefined ? text.slice(text.indexOf('\n')) : awaited.answer + text;
    awaited.answer = answer.slice(-1);
    if (answer.includes('# ')) this.#typeNext();
  }

  #typeNext(): void {
    const line = this.#queue.shift();
    this.#awaited = line === undefined ? undefined : { since: this.#keys.seconds, answer: undefined };
    if (line === undefined) return;
    for (const key of `${this.#userHasBegunLine ? ERASE_LINE : ''}${line}\n`) this.#keys.press(key);
    this.#userHasBegunLine = false;
  }
}
