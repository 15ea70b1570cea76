// Guest time, counted in instruction times, and the things that are due at some time.
import { ADDRESS, type State } from './layout.ts';

export class Clock {
  readonly perMillisecond: number;
  /** Time in which the processor was halted. */
  slept = 0;
  #state: State | undefined;
  /** When the processor will stop. While it runs, v86's counter holds the time until then, below zero. */
  #stop = 0;
  #due: { time: number; action: () => void }[] = [];

  constructor(instructionsPerSecond: number) {
    this.perMillisecond = instructionsPerSecond / 1000;
  }

  /** The instruction that is being executed counts as done. */
  get now(): number {
    return this.#state ? this.#stop + (this.#state.word(ADDRESS.counter) | 0) : this.#stop;
  }

  get milliseconds(): number {
    return this.now / this.perMillisecond;
  }

  get nextDue(): number {
    return this.#due[0]?.time ?? Number.POSITIVE_INFINITY;
  }

  /** The time that many milliseconds from now, rounded up. */
  in(delayMs: number): number {
    return this.now + Math.ceil(delayMs * this.perMillisecond);
  }

  /** Calls `action` between two instructions. */
  at(time: number, action: () => void): void {
    const later = this.#due.findIndex((other) => other.time > time);
    this.#due.splice(later < 0 ? this.#due.length : later, 0, { time, action });
    this.stopBy(time);
  }

  runDue(): void {
    while (this.nextDue <= this.now) this.#due.shift()?.action();
  }

  /** Makes a running processor stop no later than this. */
  stopBy(time: number): void {
    if (!this.#state || time >= this.#stop) return;
    this.#state.setWord(ADDRESS.counter, this.now - time);
    this.#stop = time;
  }

  /** Lets the processor, which `run` starts, go on until the time or until it halts. */
  runUntil(time: number, state: State, run: () => void): void {
    state.setWord(ADDRESS.counter, this.#stop - time);
    this.#stop = time;
    this.#state = state;
    try {
      run();
    } finally {
      this.#stop = this.now;
      this.#state = undefined;
    }
  }

  sleepUntil(time: number): void {
    const length = Math.max(0, time - this.#stop);
    this.slept += length;
    this.#stop += length;
  }
}
