// Builds a timeline's events in order, and keeps its invariant: runs follow each other, and all else lies between them.
import { type AddedCall, type Change, NOBODY, type Run, type TimelineEvent } from './timeline.ts';

export class Recorder {
  listener: ((event: Change | AddedCall) => void) | undefined;
  #events: TimelineEvent[] = [];
  #tick = 0;
  /** The run in progress. */
  #process = NOBODY;
  #fromTick = 0;
  #fromClock = 0;

  get tick(): number {
    return this.#tick;
  }

  countTick(ticks = 1): void {
    this.#tick += ticks;
  }

  switchTo(process: number, clock: number): void {
    this.#cutRun(clock);
    this.#process = process;
  }

  change(kind: Change['kind'], process: number, clock: number, status?: number): Change {
    const moment = { process, tick: this.#tick, clock: Math.round(clock) };
    return this.#add({ kind, ...moment, ...(status !== undefined && { status }) });
  }

  call(process: number, number: number, words: readonly number[], clock: number): AddedCall {
    return this.#add({ kind: 'call', process, tick: this.#tick, clock: Math.round(clock), number, words });
  }

  /** Adds what became known later. The event is replaced, because earlier timelines share it. */
  amend<Event extends Change | AddedCall>(event: Event, news: Partial<Event>): void {
    const at = this.#events.lastIndexOf(event);
    if (at >= 0) this.#events[at] = { ...event, ...news };
  }

  /** With the run in progress, as far as it has got. */
  events(clock: number): TimelineEvent[] {
    return this.#events.concat(this.#runUpTo(clock) ?? []);
  }

  /** Of older events it keeps those that say what state each living process is in. */
  forget(beforeTick: number): void {
    const old = (event: TimelineEvent): boolean => event.tick + (event.kind === 'run' ? event.ticks : 0) < beforeTick;
    const lastState = new Map<number, TimelineEvent>();
    for (const event of this.#events.filter(old)) {
      if (event.kind === 'sleep' || event.kind === 'wake' || event.kind === 'exit') lastState.set(event.process, event);
    }
    this.#events = this.#events.filter((event) => {
      const last = lastState.get(event.process);
      const tells = event.kind === 'fork' || event.kind === 'call' || event === last;
      return !old(event) || (tells && last?.kind !== 'exit');
    });
  }

  #add<Event extends Change | AddedCall>(event: Event): Event {
    this.#cutRun(event.clock);
    this.#events.push(event);
    this.listener?.(event);
    return event;
  }

  #runUpTo(clock: number): Run | undefined {
    const [ticks, length] = [this.#tick - this.#fromTick, Math.round(clock) - this.#fromClock];
    if (ticks === 0 && length === 0) return undefined;
    return { kind: 'run', process: this.#process, tick: this.#fromTick, clock: this.#fromClock, ticks, length };
  }

  #cutRun(clock: number): void {
    const run = this.#runUpTo(clock);
    if (run) this.#events.push(run);
    this.#fromTick = this.#tick;
    this.#fromClock = Math.round(clock);
  }
}
