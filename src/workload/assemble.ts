// Writes the script that the launcher follows in the guest. images/programs/launch/launch.h describes it.
import { InputError } from '../errors.ts';
import { INSTRUCTIONS_PER_SECOND } from '../machine/machine.ts';
import { ARGUMENTS, MESSAGE_WORDS, PARTNER } from '../observe/protocol.ts';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { fieldFor, type Join } from './join.ts';
import { type Action, type Call, type Step, stepList, type WorkloadEvent, type WorkloadProcess } from './workload.ts';

/** In the order of the launcher's own list. */
const KINDS = [
  ...['run', 'start', 'release', 'report', 'hold', 'begin', 'at', 'kill', 'tell', 'retire'],
  ...['call', 'execute', 'own session', 'spin', 'work', 'sleep', 'pause', 'calls', 'disk'],
  ...['fork', 'respawn', 'wait', 'pair', 'pass', 'take', 'jump', 'end'],
] as const;
const SCRIPT_WORDS = 12_288;
const MOST_STARTED = 1024;
const ONESELF = -1;
const NO_FIELD = -1;
const CALLS_AT_A_TIME = 1000;
const PLAIN_WORDS = /^[\w./+-]+( +[\w./:,+@%=-]+)*$/;

/** A step of the director. Its index is the label by which the guest reports on it. */
export type Cue = { readonly line: string } & (
  | { readonly kind: 'run' | 'phase' | 'begin' | 'release' }
  | { readonly kind: 'start'; readonly process: WorkloadProcess }
  | { readonly kind: 'event'; readonly event: WorkloadEvent }
);

export interface Kernel {
  readonly join: Join | undefined;
  readonly values: ReadonlyMap<string, number>;
  readonly numberOf: (call: string | number) => number;
}

class Assembler {
  readonly words: number[] = [];
  /** Children's steps are written after their parent's, which then learns their place. */
  readonly #later: (() => void)[] = [];
  readonly #numbers = new Map<string, number>();
  readonly #groups = new Map<string, string | null>();
  readonly #killed: ReadonlySet<string>;
  /** Processes that do the same share their steps. */
  readonly #places = new Map<string, number>();
  #started = 0;

  constructor(
    cues: readonly Cue[],
    private readonly kernel: Kernel,
  ) {
    this.#killed = new Set(cues.flatMap((cue) => (cue.kind === 'event' ? String(cue.event.kill) : [])));
    for (const [label, cue] of cues.entries()) this.#cue(cue, label);
    this.#put('retire');
    for (const write of this.#later) write();
  }

  #put(kind: (typeof KINDS)[number], ...given: number[]): void {
    this.words.push(KINDS.indexOf(kind), given.length + 2, ...given);
  }

  /** Fills the word that lies `back` from the end with the place of what `write` puts. */
  #branch(back: number, write: () => void, sharedAs?: string): void {
    const at = this.words.length - back;
    this.#later.push(() => {
      const known = sharedAs === undefined ? undefined : this.#places.get(sharedAs);
      this.words[at] = known ?? this.words.length;
      if (known !== undefined) return;
      if (sharedAs !== undefined) this.#places.set(sharedAs, this.words.length);
      write();
    });
  }

  #cue(cue: Cue, label: number): void {
    if (cue.kind === 'run') {
      this.#put('run', label, 0);
      this.#branch(1, () => this.#execute(cue.line));
    } else if (cue.kind === 'start') {
      this.#start(cue.process, label);
    } else if (cue.kind === 'event') {
      this.#event(cue.event, label);
    } else if (cue.kind === 'release') {
      this.#put('release');
    } else {
      if (cue.kind === 'begin') this.#put('begin');
      this.#put('report', label);
      if (cue.kind === 'phase') for (const kind of ['release', 'hold'] as const) this.#put(kind);
    }
  }

  #start({ name, group, steps }: WorkloadProcess, label: number): void {
    if (this.#started === MOST_STARTED)
      throw new InputError(`an experiment can start ${MOST_STARTED} processes at most`);
    this.#numbers.set(name, this.#started);
    this.#groups.set(name, group);
    this.#put('start', label, 0, this.#started++);
    const killed = this.#killed.has(name);
    const write = (): void => {
      if (killed) this.#put('own session');
      this.#steps(steps, group, true);
    };
    this.#branch(2, write, JSON.stringify([killed, group, steps]));
  }

  #event(event: WorkloadEvent, label: number): void {
    const number = (name: string | number): number => this.#numbers.get(String(name)) ?? ONESELF;
    this.#put('at', event.at);
    this.#put('report', label);
    if (event.kill !== undefined) this.#put('kill', number(event.kill));
    if (event.call !== undefined) this.#call(event, number);
    if (event.move !== undefined) {
      this.#join(String(event.to), number(event.move));
      this.#groups.set(String(event.move), String(event.to));
    }
    if (event.tell === undefined) return;
    const [steps, group = null] = [stepList(event.do), this.#groups.get(String(event.tell))];
    this.#put('tell', number(event.tell), event.at, 0);
    this.#branch(1, () => this.#steps(steps, group, false));
    const joined = steps.findLast((step): step is Action => typeof step === 'object' && step.join !== undefined);
    if (joined) this.#groups.set(String(event.tell), String(joined.join));
  }

  /** A field that holds text stands for a process. */
  #call(call: Call, numberOf: (name: string) => number): void {
    const words = new Array<number>(MESSAGE_WORDS).fill(0);
    let [pidAt, whose] = [NO_FIELD, ONESELF];
    for (const [field, value] of Object.entries(call)) {
      const at = ARGUMENTS[field];
      if (at !== undefined && typeof value === 'number') words[at] = value;
      if (at !== undefined && typeof value === 'string') [pidAt, whose] = [at, numberOf(value)];
    }
    const server = call.server === 'FS' ? PARTNER.fs : PARTNER.mm;
    this.#put('call', server, this.kernel.numberOf(call.call ?? 0), ...words, pidAt, whose);
  }

  #join(group: string | null, whose = ONESELF): void {
    const { join, values } = this.kernel;
    const value = group === null ? undefined : values.get(group);
    if (join && value !== undefined) this.#call({ ...join, [fieldFor(join, 'value') ?? '']: value }, () => whose);
  }

  #execute(line: string): void {
    const text = new TextEncoder().encode(line);
    const padded = new Uint8Array((text.length + 4) & ~3);
    padded.set(text);
    this.#put('execute', Number(!PLAIN_WORDS.test(line)), ...new Int32Array(padded.buffer));
  }

  #work(ticks: number): void {
    this.#put('work', Math.round((ticks * INSTRUCTIONS_PER_SECOND) / TICKS_PER_SECOND));
  }

  #forEver(write: () => void): void {
    const place = this.words.length;
    write();
    this.#put('jump', place);
  }

  #steps(steps: readonly Step[], given: string | null, joins: boolean): void {
    let group = given;
    if (joins) this.#join(group);
    const first = this.words.length;
    for (const step of steps) {
      if (step === 'repeat') this.#put('jump', first);
      else if (step === 'calls') this.#forEver(() => this.#put('calls', CALLS_AT_A_TIME));
      else if (step === 'disk') this.#forEver(() => this.#put('disk', 1));
      else if (typeof step === 'string') this.#put(step);
      else this.#action(step, group);
      if (step === 'respawn') this.#join(group);
      if (typeof step === 'object' && step.join !== undefined) group = String(step.join);
    }
    this.#put('end');
  }

  #action(action: Action, own: string | null): void {
    const { work, sleep, calls, disk, pipe, fork, join, run, group = own } = action;
    const childGroup = group === null ? null : String(group);
    if (work !== undefined) this.#work(work);
    if (sleep !== undefined) this.#put('sleep', sleep);
    if (calls !== undefined) this.#put('calls', calls);
    if (disk !== undefined) this.#put('disk', disk);
    if (join !== undefined) this.#join(String(join));
    if (run !== undefined) this.#execute(run);
    if (action.call !== undefined) this.#call(action, () => ONESELF);
    if (fork !== undefined) {
      this.#put('fork', 0);
      this.#branch(1, () => this.#steps(stepList(fork), childGroup, true));
    }
    if (pipe === undefined) return;
    const converse = (): void =>
      this.#forEver(() => {
        this.#work(pipe);
        this.#put('pass');
        this.#put('take');
      });
    this.#put('pair', 0);
    this.#branch(1, () => {
      this.#join(childGroup);
      this.#put('take');
      converse();
    });
    converse();
  }
}

export function assemble(cues: readonly Cue[], kernel: Kernel): Uint8Array {
  const { words } = new Assembler(cues, kernel);
  if (words.length <= SCRIPT_WORDS) return new Uint8Array(Int32Array.from(words).buffer);
  throw new InputError(`the commands, steps and events take more than ${4 * SCRIPT_WORDS} bytes together`);
}
