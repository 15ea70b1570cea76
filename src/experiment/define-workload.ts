// From an experiment's groups and events to a workload, with every name in it checked.
import { listed } from '../judge/numbers.ts';
import { FIELD_NAMES } from '../workload/join.ts';
import {
  type Action,
  EVENT_ACTIONS,
  type EventSpec,
  STEP_ACTIONS,
  type Step,
  type Steps,
  stepList,
  type Workload,
  type WorkloadEvent,
  type WorkloadProcess,
} from '../workload/workload.ts';
import { all } from './expectations.ts';
import { Mistake, type Path, suggestion } from './mistakes.ts';
import type { ExperimentSpec, GroupSpec } from './schema.ts';

const CALL_KEYS = ['server', ...FIELD_NAMES];
/** The keys that may stand beside an action. */
const COMPANIONS: Readonly<Record<string, readonly string[]>> = {
  ...{ fork: ['group'], pipe: ['group'], start: ['count', 'do'], tell: ['do'], move: ['to'] },
  call: [...CALL_KEYS, 'refused'],
};
const FOR_EVER = ['spin', 'pause', 'calls', 'disk', 'end', 'repeat'];

function actionOf(item: object, actions: readonly string[], path: Path, always: readonly string[] = []): string {
  const keys = Object.entries(item).flatMap(([key, value]) => (value === undefined || always.includes(key) ? [] : key));
  const action = keys.find((key) => actions.includes(key));
  if (!action) throw new Mistake(path, `this needs one of ${listed(actions)}`);
  const stray = keys.find((key) => key !== action && !COMPANIONS[action]?.includes(key));
  if (!stray) return action;
  const cure = actions.includes(stray) ? '; give each an item of its own in the list' : '';
  throw new Mistake([...path, stray], `"${stray}" does not go with "${action}"${cure}`);
}

export function isWorkload({ groups = {}, events, join }: ExperimentSpec): boolean {
  const acts = (group: GroupSpec): boolean => typeof group === 'object' && (group.do ?? group.value) !== undefined;
  return events !== undefined || join !== undefined || Object.values(groups).some(acts);
}

class Definer {
  readonly #started = new Map<string, WorkloadProcess>();
  readonly #counts = new Map<string, number>();

  constructor(
    private readonly spec: ExperimentSpec,
    private readonly names: readonly string[],
  ) {}

  #spec(group: string): Exclude<GroupSpec, string> {
    const own = this.spec.groups?.[group] ?? {};
    return typeof own === 'string' ? { run: own } : own;
  }

  #group(typed: string | number, path: Path, entered = false): string {
    const name = String(typed);
    if (!this.names.includes(name))
      throw new Mistake(path, `there is no group "${name}". ${suggestion(name, this.names)}`);
    if (!entered || (this.#spec(name).value ?? this.spec.join?.values?.[name]) !== undefined) return name;
    throw new Mistake(path, `no process can enter ${name}, because that group has no "value" for "join"`);
  }

  #process(typed: string | number, path: Path): WorkloadProcess {
    const known = this.#started.get(String(typed));
    if (known) return known;
    const hint = this.#started.size > 0 ? suggestion(String(typed), [...this.#started.keys()]) : '';
    throw new Mistake(path, `no process "${typed}" has been started by then. ${hint}`);
  }

  #steps(given: Steps, path: Path): Step[] {
    const steps = stepList(given);
    for (const [index, step] of steps.entries()) {
      const at = Array.isArray(given) ? [...path, index] : path;
      const word = typeof step === 'string' ? step : this.#action(step, at);
      const final = typeof step === 'string' ? FOR_EVER.includes(word) : word === 'pipe' || word === 'run';
      if (final && index < steps.length - 1) throw new Mistake(at, `no step after "${word}" would ever be reached`);
      if (step === 'repeat' && index === 0) throw new Mistake(at, '"repeat" needs steps before it');
    }
    return steps;
  }

  #action(step: Action, path: Path): string {
    const action = actionOf(step, STEP_ACTIONS, path);
    if (step.join !== undefined) this.#group(step.join, [...path, 'join'], true);
    if (step.group !== undefined && step.group !== null) this.#group(step.group, [...path, 'group'], true);
    if (step.fork !== undefined) this.#steps(step.fork, [...path, 'fork']);
    return action;
  }

  /** What each of the group's own processes does: one list for each of its commands. */
  #usualSteps(group: string): Step[][] {
    const { run, do: steps, value } = this.#spec(group);
    if (run !== undefined && steps !== undefined)
      throw new Mistake(['groups', group], `${group} takes "run" or "do", not both`);
    if (steps !== undefined) return [this.#steps(steps, ['groups', group, 'do'])];
    return run === undefined && value !== undefined ? [['spin']] : all(run).map((line) => [{ run: line }]);
  }

  #start(group: string, lists: readonly Step[][], count: number, path: Path): WorkloadProcess[] {
    return lists.flatMap((steps) =>
      Array.from({ length: count }, () => {
        this.#counts.set(group, (this.#counts.get(group) ?? 0) + 1);
        const name = group + this.#counts.get(group);
        if (this.#started.has(name)) throw new Mistake(path, `two processes would be called ${name}; rename a group`);
        this.#started.set(name, { name, group, steps });
        return { name, group, steps };
      }),
    );
  }

  #event(event: EventSpec, path: Path): WorkloadEvent {
    const { start, count = 1, ...rest } = event;
    const action = actionOf(event, EVENT_ACTIONS, path, ['at', 'shares']);
    const steps = event.do && this.#steps(event.do, [...path, 'do']);
    for (const group of Object.keys(event.shares ?? {})) this.#group(group, [...path, 'shares', group]);
    for (const [key, value] of Object.entries(event)) {
      const namesProcess =
        ['kill', 'tell', 'move'].includes(key) ||
        (FIELD_NAMES.includes(key) && typeof value === 'string' && value !== 'pid');
      const process = namesProcess ? this.#process(value as string, [...path, key]) : undefined;
      if (key === 'tell' && process?.steps.some((step) => typeof step === 'object' && step.run)) {
        throw new Mistake([...path, key], `${value} runs a command of its own, so it cannot be told what to do`);
      }
    }
    if (action === 'tell' && !steps) throw new Mistake(path, '"tell" needs "do", as in do: end');
    if (action === 'move' && event.to === undefined) throw new Mistake(path, '"move" needs "to", and a group');
    if (event.to !== undefined) this.#group(event.to, [...path, 'to'], true);
    if (start === undefined) return { ...rest, starts: [] };
    const group = this.#group(start, [...path, 'start']);
    const lists = steps ? [steps] : this.#usualSteps(group);
    if (lists.length === 0) throw new Mistake(path, `${group} has no "do" or "run", so give this event a "do"`);
    return { ...rest, starts: this.#start(group, lists, count, path) };
  }

  workload(): Workload {
    const { spec, names } = this;
    for (const group of Object.keys(spec.join?.values ?? {})) this.#group(group, ['join', 'values', group]);
    const own = all(spec.start).map((line): WorkloadProcess => ({ name: '', group: null, steps: [{ run: line }] }));
    const late: [EventSpec, Path][] = [];
    for (const group of names) {
      const [{ count = 1, after = 0 }, path] = [this.#spec(group), ['groups', group]];
      const lists = this.#usualSteps(group);
      if (after > 0) late.push([{ at: after, start: group, count }, path]);
      else own.push(...this.#start(group, lists, count, path));
    }
    const listedEvents = (spec.events ?? []).map((event, index): [EventSpec, Path] => [event, ['events', index]]);
    const events = [...late, ...listedEvents].sort(([a], [b]) => a.at - b.at).map((pair) => this.#event(...pair));
    if (own.length + this.#started.size === 0)
      throw new Mistake(['groups'], 'there is nothing to start. Give a group a "do"');
    const values = names.flatMap((group) => all(this.#spec(group).value).map((value) => [group, value] as const));
    return { values, processes: own, events };
  }
}

export function defineWorkload(spec: ExperimentSpec, names: readonly string[]): Workload {
  if (spec.phases) throw new Mistake(['phases'], '"phases" does not go with join, value, do or events; use "events"');
  return new Definer(spec, names).workload();
}
