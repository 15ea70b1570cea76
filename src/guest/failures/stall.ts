// Follows a stretch in which the clock ticks but only tasks and servers run, to tell a loop from long honest work.
import type { Processor } from '../../machine/types.ts';
import type { SystemProcess } from './memory.ts';

export const TICKS_PER_SECOND = 60;
/** Shorter stretches are everyday work, and looking at each of their calls would slow the guest. */
const CLOSE_LOOK_TICKS = 15;
const RECEIVE = 2;
const MESSAGE_BYTES = 36;
/** Work that gets somewhere names new addresses or blocks all the time. */
const FEW_MESSAGES = 16;

/** What a process has done since it last waited for work. */
interface Job {
  readonly startTick: number;
  lastSeenTick: number;
  readonly messages: Set<string>;
}

export interface Suspect {
  /** Undefined for the kernel itself, in ring 0. */
  readonly process: SystemProcess | undefined;
  readonly ticks: number;
  /** It sends no messages, or the same few over and over. */
  readonly repeats: boolean;
}

export class Stall {
  #ticks = 0;
  readonly #jobs = new Map<SystemProcess | undefined, Job>();

  get looksAtCalls(): boolean {
    return this.#ticks >= CLOSE_LOOK_TICKS;
  }

  /** A user has run, or the processor has been idle. */
  end(): void {
    if (this.looksAtCalls) this.#jobs.clear();
    this.#ticks = 0;
  }

  noteTick(running: SystemProcess | undefined): void {
    this.#ticks++;
    if (this.looksAtCalls) this.#see(running);
  }

  noteCall(caller: SystemProcess, cpu: Processor): void {
    const { messages } = this.#see(caller);
    if (cpu.ecx === RECEIVE) this.#jobs.delete(caller);
    else if (messages.size <= FEW_MESSAGES) messages.add(`${cpu.readBytes(cpu.ebx, MESSAGE_BYTES)}`);
  }

  /** Whoever has been at one job the longest. One that has not run lately is only waiting for another. */
  suspect(): Suspect | undefined {
    for (const [process, { startTick, lastSeenTick, messages }] of this.#jobs) {
      if (this.#ticks - lastSeenTick > CLOSE_LOOK_TICKS) continue;
      return { process, ticks: this.#ticks - startTick, repeats: messages.size <= FEW_MESSAGES };
    }
    return undefined;
  }

  #see(process: SystemProcess | undefined): Job {
    // Ring 0 has finished its job when anybody else runs.
    if (process) this.#jobs.delete(undefined);
    const job = this.#jobs.get(process) ?? { startTick: this.#ticks, lastSeenTick: 0, messages: new Set() };
    this.#jobs.set(process, job);
    job.lastSeenTick = this.#ticks;
    return job;
  }
}
