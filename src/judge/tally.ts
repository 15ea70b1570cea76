// Counts what happened to each process and group in a window of a timeline.
import {
  clipRun,
  NOBODY,
  type SeenProcess,
  TICKS_PER_SECOND,
  type Timeline,
  type Window,
} from '../observe/timeline.ts';
import { sum } from './numbers.ts';

/** Pauses that add up to less of the time than this cost too little to matter. */
export const NEGLIGIBLE = 0.005;

/** Ticks for one process, from `tick` on. */
export interface Turn {
  readonly process: number;
  readonly tick: number;
  readonly ticks: number;
}

interface Waits {
  /** Ticks in which it could run. */
  readonly readyTicks: number;
  /** The longest time for which it could run and did not. */
  readonly maxWaitTicks: number;
}

export interface ProcessTally extends SeenProcess, Waits {
  readonly group: string | null;
  readonly ticks: number;
  readonly instructions: number;
  /** The length of each turn that the window did not cut. */
  readonly turns: readonly number[];
  /** It wanted the CPU for as long as it lived in the window. */
  readonly busy: boolean;
  /** When it ended, on the timeline's clock, if it had by the end of the window. */
  readonly ended: number | undefined;
  /** It lived from one end of the window to the other. */
  readonly lasting: boolean;
  /** For each time that it woke, the ticks and parts of a tick until it ran, or until the window ended. */
  readonly wakeDelays: readonly number[];
}

export interface GroupTally extends Waits {
  readonly name: string;
  /** Those that lived in the window. */
  readonly members: readonly ProcessTally[];
  readonly ticks: number;
  readonly instructions: number;
  /** Members that slept. A parent that only waits for its children is not counted. */
  readonly sleepers: number;
  /** At the strict level such a group is owed its share, whoever sleeps. */
  readonly alwaysReady: boolean;
  /** Whether it is owed its share: a member was always ready, and none slept. */
  readonly judged: boolean;
}

export interface Tally {
  readonly timeline: Timeline;
  readonly roster: Roster;
  readonly window: Window;
  readonly groups: readonly GroupTally[];
  /** The processes of the roster that lived in the window, in order of creation. */
  readonly processes: readonly ProcessTally[];
  /** Every other process that did, such as shells and daemons. */
  readonly bystanders: readonly ProcessTally[];
  /** Ticks in a row, in order, whoever had them. */
  readonly stretches: readonly Turn[];
  /** The same, but a busy process's turn goes on after a sleeper or a bystander has cut in. */
  readonly turns: readonly Turn[];
  readonly idleTicks: number;
}

export interface Roster {
  readonly groupNames: readonly string[];
  /** By id. A null is a process that is listed, but in no group. */
  readonly groupOf: ReadonlyMap<number, string | null>;
  /** Where the groups' work is known, it says which are judged. Otherwise their members' sleep does. */
  readonly judged?: ReadonlySet<string>;
  /** For a group that has no process yet, a sentence that says why. */
  readonly absences?: ReadonlyMap<string, string>;
}

/** Follows one process, or one group, through time. It is told of changes only, so a run costs the same for any crowd. */
class Waiter {
  readyTicks = 0;
  maxWaitTicks = 0;
  ticks = 0;
  instructions = 0;
  #ready = 0;
  #readySince = 0;
  #waitsSince = 0;

  /** `change` is how many more can run from this tick on. */
  update(tick: number, change: number): void {
    if (this.#ready > 0) this.readyTicks += tick - this.#readySince;
    if (this.#ready > 0) this.maxWaitTicks = Math.max(this.maxWaitTicks, tick - this.#waitsSince);
    else this.#waitsSince = tick;
    this.#readySince = tick;
    this.#ready += change;
  }

  bill(tick: number, ticks: number, instructions: number): void {
    this.update(tick, 0);
    // The servers still work for a process that has ended, before they wake the parent who goes on from there.
    if (this.#ready === 0) this.readyTicks += ticks;
    this.#waitsSince = tick + ticks;
    this.ticks += ticks;
    this.instructions += instructions;
  }
}

type Counting = ProcessTally & { readonly turns: number[] };

interface Life {
  readonly own: Waiter;
  readonly group: Waiter | undefined;
  readonly born: number;
  readonly wakeDelays: number[];
  ready: boolean;
  /** The clock at which it woke, until it runs. */
  woke?: number | undefined;
  died?: { readonly tick: number; readonly clock: number };
}

type Growing = { -readonly [Key in keyof Turn]: Turn[Key] };

function follow(
  timeline: Timeline,
  window: Window,
  groupWaiter: (id: number) => Waiter | undefined,
): { lives: Map<number, Life>; stretches: Turn[]; idleTicks: number } {
  const lives = new Map<number, Life>();
  const stretches: Growing[] = [];
  let [idleTicks, end] = [0, 0];
  const endDelay = (life: Life | undefined, clock: number): void => {
    if (life?.woke === undefined) return;
    life.wakeDelays.push(Math.max(0, clock - life.woke) / tickLength(timeline));
    life.woke = undefined;
  };
  for (const event of timeline.events) {
    if (event.tick >= window.until) break;
    const { kind, process } = event;
    const tick = Math.max(event.tick, window.from);
    if (kind === 'fork') {
      lives.set(process, { own: new Waiter(), group: groupWaiter(process), born: tick, wakeDelays: [], ready: false });
    }
    const life = lives.get(process);
    if (kind === 'run') {
      const run = clipRun(event, window);
      if (!run) continue;
      endDelay(life, run.clock);
      end = run.clock + run.length;
      life?.own.bill(tick, run.ticks, run.length);
      life?.group?.bill(tick, run.ticks, run.length);
      if (process === NOBODY) idleTicks += run.ticks;
      const last = stretches.at(-1);
      if (last?.process === process) last.ticks += run.ticks;
      else if (run.ticks > 0) stretches.push({ process, tick, ticks: run.ticks });
    } else if (life && kind !== 'call' && kind !== 'exec') {
      const change = Number(kind === 'fork' || kind === 'wake') - Number(life.ready);
      life.ready = kind === 'fork' || kind === 'wake';
      life.own.update(tick, change);
      life.group?.update(tick, change);
      life.woke = kind === 'wake' && event.tick >= window.from ? event.clock : undefined;
      if (kind === 'exit') life.died = event;
    }
  }
  for (const life of lives.values()) endDelay(life, end);
  return { lives, stretches, idleTicks };
}

/** Also gives each process the lengths of its turns, but for those that the window's ends may have cut. */
function joinTurns(stretches: readonly Turn[], everybody: readonly Counting[], { groupOf }: Roster): Turn[] {
  const busy = new Set(everybody.filter((process) => process.busy && groupOf.has(process.id)).map(({ id }) => id));
  const turns: Growing[] = [];
  let lastBusy: Growing | undefined;
  for (const stretch of stretches) {
    if (lastBusy?.process === stretch.process) {
      lastBusy.ticks += stretch.ticks;
      continue;
    }
    turns.push({ ...stretch });
    if (busy.has(stretch.process)) lastBusy = turns.at(-1);
  }
  const cut = [turns[0], turns.at(-1), turns.find(({ process }) => busy.has(process)), lastBusy];
  const lengths = new Map(everybody.map((process) => [process.id, process.turns]));
  for (const turn of turns) if (!cut.includes(turn)) lengths.get(turn.process)?.push(turn.ticks);
  return turns;
}

export function tally(timeline: Timeline, roster: Roster, window: Window): Tally {
  const waiters = new Map(roster.groupNames.map((name): [string | null | undefined, Waiter] => [name, new Waiter()]));
  const { lives, stretches, idleTicks } = follow(timeline, window, (id) => waiters.get(roster.groupOf.get(id)));

  const slept = new Set<number>();
  const everybody = timeline.processes.flatMap((process): Counting[] => {
    const life = lives.get(process.id);
    if (!life || (life.died && life.died.tick < window.from)) return [];
    const { own, born, died, wakeDelays } = life;
    own.update(window.until, 0);
    const lived = (died?.tick ?? window.until) - born;
    const group = roster.groupOf.get(process.id) ?? null;
    const busy = lived > 0 && own.readyTicks >= (1 - NEGLIGIBLE) * lived;
    if (!busy && (lived > 0 || wakeDelays.length > 0)) slept.add(process.id);
    const lasting = born <= window.from && !died;
    return [{ ...process, ...own, group, turns: [], busy, ended: died?.clock, lasting, wakeDelays }];
  });
  const turns = joinTurns(stretches, everybody, roster);
  const parents = new Set(everybody.map(({ parent }) => parent));
  const sleeps = ({ id, wakeDelays }: ProcessTally): boolean =>
    slept.has(id) && !(parents.has(id) && wakeDelays.length <= 1);
  const groups = roster.groupNames.map((name): GroupTally => {
    const waiter = waiters.get(name) ?? new Waiter();
    waiter.update(window.until, 0);
    const members = everybody.filter(({ group }) => group === name);
    const sleepers = members.filter(sleeps).length;
    const known = roster.judged?.has(name);
    const alwaysReady = known ?? (members.length > 0 && waiter.readyTicks >= (1 - NEGLIGIBLE) * ticksIn(window));
    return { ...waiter, name, members, sleepers, alwaysReady, judged: known ?? (alwaysReady && sleepers === 0) };
  });
  const processes = everybody.filter(({ id }) => roster.groupOf.has(id));
  const bystanders = everybody.filter(({ id }) => !roster.groupOf.has(id));
  return { timeline, roster, window, groups, processes, bystanders, stretches, turns, idleTicks };
}

/** For each group, over its members' whole lives. */
export function callsPerTick({ timeline }: Tally, groups: readonly GroupTally[]): number[] {
  const lifetime = new Map<number, number>();
  for (const event of timeline.events) {
    if (event.kind === 'run') lifetime.set(event.process, (lifetime.get(event.process) ?? 0) + event.ticks);
  }
  return groups.map(
    ({ members }) => sum(members.map(({ calls }) => calls)) / (sum(members.map(({ id }) => lifetime.get(id) ?? 0)) + 1),
  );
}

/** Those that wanted the CPU from one end of the window to the other, and so can be compared with each other. */
export function spinners(processes: readonly ProcessTally[]): ProcessTally[] {
  return processes.filter(({ busy, lasting }) => busy && lasting);
}

/** In instructions. */
export function tickLength({ instructionsPerSecond }: Timeline): number {
  return instructionsPerSecond / TICKS_PER_SECOND;
}

export function ticksIn({ from, until }: Window): number {
  return until - from;
}

export function ticksOf(some: readonly { readonly ticks: number }[]): number {
  return sum(some.map(({ ticks }) => ticks));
}

/** How a sentence names a process. A pid of 0 is not known. */
export function named({ name, pid }: Pick<SeenProcess, 'name' | 'pid'>): string {
  return pid ? `${name} (pid ${pid})` : name;
}
