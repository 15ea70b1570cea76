// A kernel with our patch: its groups, weights and policy, kept up to date from the calls that the observer sees.
import { InputError } from '../../errors.ts';
import { ALL_GROUPS, type AnyGroup, GROUPS, MAX_WEIGHT } from '../../exercise/groups.ts';
import { parseRecord, type Settings } from '../../exercise/records.ts';
import { GuestShell } from '../../guest/guest-shell.ts';
import type { Machine } from '../../machine/machine.ts';
import type { Observer } from '../../observe/observer.ts';
import type { AddedCall } from '../../observe/timeline.ts';
import type { ExerciseSetup } from '../manifest.ts';
import type { Cast, Member } from './cast.ts';
import type { Grouping } from './groupings.ts';

/** The calls' numbers differ between systems. */
interface Calls {
  readonly setGroup: number;
  readonly setSchedule: number;
}

export class Exercise {
  weights: readonly number[];
  policy: string;
  /** The kernel's own, in the order of their numbers. */
  readonly policies: readonly string[];
  readonly #calls: Calls;
  readonly #groups = new WeakMap<Member, AnyGroup>();
  #changed = 0;

  constructor(
    { weights, policy }: Pick<Settings, 'weights' | 'policy'>,
    policies: readonly string[],
    calls: Calls,
    cast: Cast,
  ) {
    this.weights = weights;
    this.policy = policy;
    this.policies = policies;
    this.#calls = calls;
    cast.onCall = (call) => this.#hear(call, cast);
  }

  get grouping(): Grouping {
    return {
      label: "the exercise's groups",
      groupOf: (member) => GROUPS.find((group) => group === this.#groups.get(member)) ?? null,
      weights: new Map(GROUPS.map((group, index) => [group, this.weights[index] ?? 0])),
      since: this.#changed,
    };
  }

  /** A call that the kernel must refuse changes nothing. */
  #hear({ number, words, process, tick }: AddedCall, cast: Cast): void {
    if (number === this.#calls.setGroup) {
      const [member, group] = [cast.named(words[0], process), ALL_GROUPS[words[1] ?? -1]];
      if (!member || !group) return;
      this.#groups.set(member, group);
    } else if (number === this.#calls.setSchedule) {
      const [weights, policy] = [words.slice(0, GROUPS.length), words[GROUPS.length]];
      const sets = weights.some((weight) => weight !== 0);
      if (sets && !weights.every((weight) => weight >= 1 && weight <= MAX_WEIGHT)) return;
      const chosen = policy ? this.policies[policy - 1] : this.policy;
      if (chosen === undefined) return;
      if (sets) this.weights = weights;
      this.policy = chosen;
    } else return;
    this.#changed = tick;
  }
}

/** Asks the kernel once, on the serial line and before anything competes. Undefined if it lacks our patch. */
export async function findExercise(
  machine: Machine,
  observer: Observer,
  cast: Cast,
  { toolPrefix }: ExerciseSetup,
): Promise<Exercise | undefined> {
  const shell = new GuestShell(machine.serial);
  const { output, status } = await shell.run(`${toolPrefix}schedstat`);
  const record = status === 0 ? parseRecord(/@settings .*/.exec(output)?.[0] ?? '') : undefined;
  if (record?.kind !== 'settings') return undefined;

  // None of these commands changes anything. Asked for a policy that no kernel has, setschedule names those of this one.
  const refusal = await shell.run(`${toolPrefix}setschedule -p 0`);
  const policies = /; it has (.+)/.exec(refusal.output)?.[1]?.trim().split(', ') ?? [record.settings.policy];
  const numberOf = async (command: string): Promise<number> => {
    await shell.run(toolPrefix + command);
    const call = observer.timeline().events.findLast((event) => event.kind === 'call');
    if (!call) throw new InputError(`${command} made no call of its own, so the controls cannot follow the kernel`);
    return call.number;
  };
  const calls = { setGroup: await numberOf('setgroup 0 base'), setSchedule: await numberOf('setschedule') };
  return new Exercise(record.settings, policies, calls, cast);
}
