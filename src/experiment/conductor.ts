// Leads a running launcher through an experiment's phases, by what the observer sees of it.
import { InputError } from '../errors.ts';
import { DEFAULT_SECONDS } from '../judge/duration.ts';
import { largest } from '../judge/numbers.ts';
import type { PhasePlan } from '../judge/phases.ts';
import type { Machine } from '../machine/machine.ts';
import type { Observer } from '../observe/observer.ts';
import { type AddedCall, type Change, TICKS_PER_SECOND } from '../observe/timeline.ts';
import type { Experiment, Phase } from './experiment.ts';
import { NO_PROCESS, type Step, TELL_HOST } from './launcher.ts';

/** For the commands between two phases, which compete with the test programs. */
const BETWEEN_PHASES_SECONDS = 600;
/** Forks and added calls after this long are a program's work, and no longer its start. */
const SETTLING_SECONDS = 20;

export class Conductor {
  readonly #machine: Machine;
  readonly #observer: Observer;
  readonly #steps: readonly Step[];
  readonly #latestStart: number;
  readonly #reports: AddedCall[] = [];
  /** Every process made since the launcher was typed, but the launcher, for as long as it lives. */
  readonly #living = new Set<number>();
  #launcher: number | undefined;
  #settled = 0;
  #settlingEnds = 0;

  constructor(machine: Machine, observer: Observer, steps: readonly Step[], { commands }: Experiment) {
    this.#machine = machine;
    this.#observer = observer;
    this.#steps = steps;
    this.#latestStart = largest(commands.map(({ after }) => after));
    observer.onChange((event) => this.#see(event));
  }

  /** The id of each started command's process. */
  commands(): number[] {
    const children = this.#observer.timeline().processes.filter(({ parent }) => parent === this.#launcher);
    const forks = this.#steps.filter(({ kind }) => kind !== 'phase');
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
    if (!(await this.#machine.runUntil(over, 2 * (this.#latestStart + SETTLING_SECONDS + seconds)))) {
      throw this.#machine.failure("the guest's clock has stopped, or runs at less than half its speed");
    }
    // The tick that is under way belongs to the phase if something ended in it.
    const until = this.#observer.tick + (this.#living.size === 0 ? 1 : 0);
    await this.#machine.runUntil(() => this.#observer.tick >= until, 1);
    return { from, settled: Math.min(this.#settled, until), until, checks, uneven };
  }

  #see(event: Change | AddedCall): void {
    const { kind, process, tick } = event;
    if (kind === 'call' && event.number === TELL_HOST && (this.#launcher ?? process) === process) {
      this.#launcher = process;
      this.#living.delete(process);
      this.#reports.push(event);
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
    await this.#machine.runUntil(() => this.#reports.length > index, BETWEEN_PHASES_SECONDS);
    const report = this.#reports[index];
    if (!report) {
      throw this.#machine.failure(
        `phase ${index + 1} did not begin within ${BETWEEN_PHASES_SECONDS} guest seconds: a command before it does ` +
          'not end, or the scheduler gives no time to a process outside the groups',
      );
    }
    const [step = 0, status = 0] = report.words;
    if (status === 0) return report.tick;
    const line = this.#steps[step]?.line;
    if (status === NO_PROCESS) {
      throw new InputError(`more processes than slots: the guest has no room to start "${line}"; ask for fewer`);
    }
    const ending = status & 0xff ? `was killed by signal ${status & 0x7f}` : `ended with ${status >> 8}`;
    throw this.#machine.failure(`"${line}" ${ending}`);
  }
}
