// Leads a running launcher through an experiment's phases, by what the observer sees of it.
import { InputError } from '../errors.ts';
import { DEFAULT_SECONDS } from '../judge/duration.ts';
import { largest } from '../judge/numbers.ts';
import type { PhasePlan } from '../judge/phases.ts';
import type { Machine } from '../machine/machine.ts';
import type { Observer } from '../observe/observer.ts';
import { type AddedCall, type Change, TICKS_PER_SECOND, type Window } from '../observe/timeline.ts';
import type { Cue } from '../workload/assemble.ts';
import type { Experiment, Phase } from './experiment.ts';
import { NO_PROCESS, TELL_HOST } from './launcher.ts';

/** For the commands between two phases, which compete with the test programs. */
const BETWEEN_PHASES_SECONDS = 600;
/** Forks and added calls after this long are a program's work, and no longer its start. */
const SETTLING_SECONDS = 20;

/** A workload's groups are told from its calls, so hardly any may be left out. */
const WORKLOAD_CALLS = 1_000_000;

/** A line whose last command is a compiled test program. A C program whose `main` returns nothing has any status. */
const ENDS_IN_TEST_PROGRAM = /(^|[;&|]\s*)\.\/[\w+-]+(\s[^;&|]*)?$/;
/** A shell's way to say that it could not start a program. */
const NOT_STARTED = [126, 127];

export class NoRoomError extends InputError {
  constructor(
    /** How many processes were started before. */
    readonly started: number,
    line: string,
  ) {
    super(
      `more processes than slots: the guest has no room to start "${line}", after ${started} others; ask for fewer`,
    );
  }
}

export class Conductor {
  /** On commands that ended badly, but did not end the run. */
  readonly notes: string[] = [];
  readonly #machine: Machine;
  readonly #observer: Observer;
  readonly #cues: readonly Cue[];
  readonly #latestStart: number;
  readonly #reports: AddedCall[] = [];
  /** Every process made since the launcher was typed, but the launcher, for as long as it lives. */
  readonly #living = new Set<number>();
  #launcher: number | undefined;
  #failure: AddedCall | undefined;
  #settled = 0;
  #settlingEnds = 0;

  constructor(machine: Machine, observer: Observer, cues: readonly Cue[], { commands }: Experiment) {
    this.#machine = machine;
    this.#observer = observer;
    this.#cues = cues;
    this.#latestStart = largest(commands.map(({ after }) => after));
    observer.onChange((event) => this.#see(event));
  }

  /** The id of each started command's process. */
  commands(): number[] {
    const children = this.#observer.timeline().processes.filter(({ parent }) => parent === this.#launcher);
    const forks = this.#cues.filter(({ kind }) => kind === 'run' || kind === 'start');
    return children.filter((_, index) => forks[index]?.kind === 'start').map(({ id }) => id);
  }

  /** The launcher must have been started, or be waiting at the end of the phase before. */
  async runPhase({ seconds = DEFAULT_SECONDS, checks, uneven }: Phase, index: number): Promise<PhasePlan> {
    const from = await this.#awaitPhase(index);
    const ticks = Math.ceil(seconds * TICKS_PER_SECOND);
    const earliest = from + (index === 0 ? this.#latestStart * TICKS_PER_SECOND : 0);
    this.#settled = from;
    this.#settlingEnds = earliest + SETTLING_SECONDS * TICKS_PER_SECOND;
    const over = (): boolean =>
      this.#observer.tick >= Math.max(this.#settled, earliest) + ticks || this.#living.size === 0;
    const until = await this.#watch(over, this.#latestStart + SETTLING_SECONDS + seconds);
    return { from, settled: Math.min(this.#settled, until), until, checks, uneven };
  }

  /** The launcher must have been started. The run ends early when all its events are over, and all its processes. */
  async runWorkload(seconds: number): Promise<Window> {
    this.#observer.addedCallLimit = WORKLOAD_CALLS;
    const from = await this.#awaitPhase(0);
    const end = from + Math.ceil(seconds * TICKS_PER_SECOND);
    const reports = this.#cues.filter(({ kind }) => kind === 'begin' || kind === 'event').length;
    const ended = (): boolean =>
      this.#living.size === 0 &&
      this.#reports.length === reports &&
      this.#observer.tick > (this.#reports.at(-1)?.tick ?? 0) + TICKS_PER_SECOND;
    const until = await this.#watch(
      () => this.#observer.tick >= end || this.#failure !== undefined || ended(),
      seconds + 1,
    );
    this.#throwFailure();
    return { from, until };
  }

  /** Returns the tick before which it was over. */
  async #watch(over: () => boolean, seconds: number): Promise<number> {
    if (!(await this.#machine.runUntil(over, 2 * seconds))) {
      throw this.#machine.failure("the guest's clock has stopped, or runs at less than half its speed");
    }
    // The tick that is under way belongs to the phase if something ended in it.
    const until = this.#observer.tick + (this.#living.size === 0 ? 1 : 0);
    await this.#machine.runUntil(() => this.#observer.tick >= until, 1);
    return until;
  }

  #see(event: Change | AddedCall): void {
    const { kind, process, tick } = event;
    if (kind === 'call' && event.number === TELL_HOST && (this.#launcher ?? process) === process) {
      this.#launcher = process;
      this.#living.delete(process);
      this.#takeReport(event);
      return;
    }
    if (kind === 'fork') this.#living.add(process);
    if (kind === 'exit') this.#living.delete(process);
    const starting = kind === 'fork' || kind === 'exec' || kind === 'call';
    if (starting && this.#living.has(process) && tick < this.#settlingEnds) this.#settled = tick + 1;
  }

  /** Returns the tick at which the phase began. */
  async #awaitPhase(index: number): Promise<number> {
    if (index > 0) this.#machine.console.send('\n');
    await this.#machine.runUntil(
      () => this.#reports.length > index || this.#failure !== undefined,
      BETWEEN_PHASES_SECONDS,
    );
    this.#throwFailure();
    const report = this.#reports[index];
    if (!report) {
      throw this.#machine.failure(
        `phase ${index + 1} did not begin within ${BETWEEN_PHASES_SECONDS} guest seconds: a command before it does ` +
          'not end, or the scheduler gives no time to a process outside the groups',
      );
    }
    return report.tick;
  }

  #takeReport(report: AddedCall): void {
    const [label = 0, status = 0] = report.words;
    const cue = this.#cues[label];
    if (cue?.kind === 'event' && cue.event.press) this.#machine.press(cue.event.press);
    const line = cue?.line ?? '';
    const exited = (status & 0xff) === 0 && !NOT_STARTED.includes(status >> 8);
    if (status === 0) this.#reports.push(report);
    else if (!exited || !ENDS_IN_TEST_PROGRAM.test(line)) this.#failure ??= report;
    else
      this.notes.push(`"${line}" ended with status ${status >> 8}. Either it failed, or its main lacks "return 0;".`);
  }

  #throwFailure(): void {
    if (!this.#failure) return;
    const [label = 0, status = 0] = this.#failure.words;
    const line = this.#cues[label]?.line ?? '';
    if (status === NO_PROCESS) throw new NoRoomError(this.commands().length, line);
    const ending = status & 0xff ? `was killed by signal ${status & 0x7f}` : `ended with ${status >> 8}`;
    throw this.#machine.failure(`"${line}" ${ending}`);
  }
}
