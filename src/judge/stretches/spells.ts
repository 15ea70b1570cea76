// A process may change its group, but a tally gives each process one. So each spell in a group becomes a process.
import { ARGUMENTS } from '../../observe/protocol.ts';
import { type AddedCall, NOBODY, type SeenProcess, type Timeline, type TimelineEvent } from '../../observe/timeline.ts';
import { wasRefused } from '../checks/calls.ts';
import type { PerGroup } from '../checks/check.ts';

/** The call by which a process enters a group. */
export interface JoinCall {
  readonly number: number;
  /** The fields that hold the group's value, and the pid. Without a pid, the caller is meant. */
  readonly value: string;
  readonly pid?: string | undefined;
  readonly values: PerGroup<number>;
}

export interface Spells {
  readonly timeline: Timeline;
  readonly groupOf: ReadonlyMap<number, string | null>;
  /** For each spell, the process that the workload started and that it descends from. */
  readonly familyOf: ReadonlyMap<number, number>;
  /** By a process's id in the observer's timeline. */
  readonly lastSpellOf: ReadonlyMap<number, number>;
  /** Calls to enter a group that failed, though their process lived. */
  readonly refusedJoins: readonly { readonly call: AddedCall; readonly spell: number; readonly group: string }[];
}

/** A child that joins this soon has been in no other group to speak of. */
const AT_BIRTH_TICKS = 1;

/** `byBirth` has the workload's processes. One whose group has a value is in none until a call puts it there. */
export function splitIntoSpells(
  timeline: Timeline,
  byBirth: ReadonlyMap<number, string | null>,
  join: JoinCall | undefined,
): Spells {
  const processes: SeenProcess[] = [];
  const events: TimelineEvent[] = [];
  const [groupOf, familyOf] = [new Map<number, string | null>(), new Map<number, number>()];
  const refusedJoins: Spells['refusedJoins'][number][] = [];
  /** By the process's id in the observer's timeline. */
  const living = new Map<number, { spell: number; born: number; asleep: boolean; joined: boolean }>();
  const [spellOf, idByPid] = [new Map([[NOBODY, NOBODY]]), new Map<number | undefined, number>()];

  const begin = (id: number, { tick, clock }: TimelineEvent, group: string | null | undefined): number => {
    const seen = timeline.processes[id - 1] as SeenProcess;
    const [spell, parent] = [processes.length + 1, spellOf.get(seen.parent) ?? NOBODY];
    processes.push({ ...seen, id: spell, parent });
    events.push({ kind: 'fork', process: spell, tick, clock });
    if (group !== undefined) groupOf.set(spell, group);
    if (group !== undefined) familyOf.set(spell, familyOf.get(spellOf.get(id) ?? parent) ?? spell);
    spellOf.set(id, spell);
    idByPid.set(seen.pid, id);
    return spell;
  };
  const enter = (call: AddedCall, { value, pid, values }: JoinCall): void => {
    const field = (name: string): number | undefined => call.words[ARGUMENTS[name] ?? -1];
    const [group] = values.find(([, own]) => own === field(value)) ?? [];
    const id = pid === undefined || field(pid) === 0 ? call.process : idByPid.get(field(pid));
    const state = id !== undefined && byBirth.has(id) ? living.get(id) : undefined;
    if (group === undefined || id === undefined || !state) return;
    if (wasRefused(call)) refusedJoins.push({ call, spell: state.spell, group });
    if (wasRefused(call) || groupOf.get(state.spell) === group) return;
    const { tick, clock } = call;
    if (!state.joined && tick - state.born <= AT_BIRTH_TICKS) {
      groupOf.set(state.spell, group);
    } else {
      events.push({ kind: 'exit', process: state.spell, tick, clock });
      state.spell = begin(id, call, group);
      if (state.asleep) events.push({ kind: 'sleep', process: state.spell, tick, clock });
    }
    state.joined = true;
  };

  for (const event of timeline.events) {
    const { kind, process: id } = event;
    if (kind === 'fork') {
      const group = byBirth.get(id);
      const spell = begin(id, event, join?.values.some(([own]) => own === group) ? null : group);
      living.set(id, { spell, born: event.tick, asleep: false, joined: false });
      continue;
    }
    const joins = kind === 'call' && event.number === join?.number;
    // The spells say all that an accepted join does.
    if (!joins || wasRefused(event)) events.push({ ...event, process: spellOf.get(id) ?? NOBODY });
    const state = living.get(id);
    if (state && (kind === 'sleep' || kind === 'wake')) state.asleep = kind === 'sleep';
    if (kind === 'exit') living.delete(id);
    if (joins) enter(event, join);
  }
  return { timeline: { ...timeline, processes, events }, groupOf, familyOf, lastSpellOf: spellOf, refusedJoins };
}
