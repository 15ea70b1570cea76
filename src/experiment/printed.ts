// What an experiment's commands print: for the `output` check, and for a command that ends before its time.
import type { Check } from '../judge/checks/check.ts';
import { lastLines } from '../machine/output.ts';
import { TICKS_PER_SECOND, type Timeline } from '../observe/timeline.ts';
import type { Cue } from '../workload/assemble.ts';
import type { Experiment, Phase } from './experiment.ts';

/** Programs may print without end. */
export const KEPT_OUTPUT = 1 << 20;
const LINES_SHOWN = 6;
/** With these checks, a command that ends at once is no surprise. */
const MEANT_TO_END: readonly Check['kind'][] = ['output', 'status', 'refused'];

/** The console's text, from the line after the one that started the launcher. */
export class Printed {
  #text = '';
  #started = false;
  /** How much of the text is new in this phase. */
  #fresh = 0;

  constructor(private readonly typed: string) {}

  append(text: string): void {
    this.#text += text;
    this.#fresh += text.length;
    if (this.#text.length > 2 * KEPT_OUTPUT) this.#text = this.#text.slice(-KEPT_OUTPUT);
    const echo = this.#started || !text.includes('\n') ? -1 : this.#text.indexOf(this.typed);
    if (echo >= 0) [this.#text, this.#started] = [this.#text.slice(echo + this.typed.length), true];
  }

  /** Ends a phase. Its text goes into the log, so it is given only if a check needs it. */
  takeFor({ checks }: Phase): string | undefined {
    const text = this.#text.slice(Math.max(0, this.#text.length - this.#fresh));
    this.#fresh = 0;
    return checks.some(({ kind }) => kind === 'output') ? text : undefined;
  }

  get lastLines(): string {
    return lastLines(this.#text, LINES_SHOWN);
  }
}

/** A command that ends at once, or with an error within its first second of work, has usually said why. */
export function earlyEndNotes(
  { phases, workload }: Experiment,
  cues: readonly Cue[],
  commands: readonly number[],
  { events, processes }: Timeline,
  printed: Printed,
): string[] {
  if (phases.some(({ checks }) => checks.some(({ kind }) => MEANT_TO_END.includes(kind)))) return [];
  const ticks = new Map<number, number>();
  for (const event of events) {
    const { process } = event;
    if (event.kind === 'run') ticks.set(process, (ticks.get(process) ?? 0) + event.ticks);
    if (event.kind !== 'exit' || !commands.includes(process)) continue;
    const [status, ran] = [event.status ?? 0, ticks.get(process) ?? 0];
    const didNothing = !workload && status === 0 && ran <= 1 && !processes.some(({ parent }) => parent === process);
    if (!didNothing && (status >> 8 === 0 || ran > TICKS_PER_SECOND)) continue;
    const line = cues.filter(({ kind }) => kind === 'start')[commands.indexOf(process)]?.line;
    const said = printed.lastLines && ` The console ends with:\n${printed.lastLines}`;
    return [`"${line}" ended ${didNothing ? 'at once' : `early, with status ${status >> 8}`}.${said}`];
  }
  return [];
}
