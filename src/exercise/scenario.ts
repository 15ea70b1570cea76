// What to run in the guest, and for how long.
import { InputError } from '../errors.ts';
import { checkSeconds, DEFAULT_SECONDS } from '../judge/duration.ts';
import { QUANTUM_TICKS, sum } from '../judge/numbers.ts';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import {
  EXERCISE_RATIO,
  LOADS,
  type Load,
  MAX_WEIGHT,
  POLICIES,
  POLICY_NAME,
  type Policy,
  type Triple,
  tripleOf,
} from './groups.ts';

export interface Scenario {
  readonly procs: Triple;
  readonly load: Triple<Load>;
  readonly weights: Triple;
  /** A built-in policy, or one that the user's patch adds. */
  readonly policy: Policy | (string & {});
  /** The length of the window in guest seconds, before it is rounded up. */
  readonly seconds: number;
}

export const DEFAULT_SCENARIO: Scenario = {
  procs: [5, 5, 4],
  load: ['cpu', 'cpu', 'cpu'],
  weights: EXERCISE_RATIO,
  policy: 'counter',
  seconds: DEFAULT_SECONDS,
};

/** The smallest group gets at least this much, so that one tick is under 1% of it. */
const LEAST_GROUP_TICKS = 120;
const LEAST_ROUNDS = 2;

export function unknownPolicy(policy: string, guestSays = ''): InputError {
  const known = `the policy must be ${POLICIES.join(' or ')}, or one that your patch adds`;
  return new InputError(`${known}; got ${policy}${guestSays && `\n${guestSays}`}`);
}

/** Fills in the defaults, and refuses what the guest could not run. */
export function completeScenario(given: Partial<Scenario> = {}): Scenario {
  const {
    procs = DEFAULT_SCENARIO.procs,
    load = DEFAULT_SCENARIO.load,
    weights = DEFAULT_SCENARIO.weights,
    policy = DEFAULT_SCENARIO.policy,
    seconds = DEFAULT_SCENARIO.seconds,
  } = given;
  const wholeNumbers = (values: Triple, least: number, most: number): boolean =>
    values.length === 3 && values.every((value) => Number.isInteger(value) && value >= least && value <= most);

  if (!wholeNumbers(procs, 0, Infinity) || sum(procs) === 0) {
    throw new InputError(`the process counts must be three whole numbers, not all 0; got ${procs.join(',')}`);
  }
  if (!wholeNumbers(weights, 1, MAX_WEIGHT)) {
    throw new InputError(`the weights must be three whole numbers from 1 to ${MAX_WEIGHT}; got ${weights.join(':')}`);
  }
  if (load.length !== 3 || !load.every((name) => LOADS.includes(name))) {
    throw new InputError(`the loads must be three of ${LOADS.join(', ')}; got ${load.join(',')}`);
  }
  if (!POLICY_NAME.test(policy)) throw unknownPolicy(policy);
  checkSeconds(seconds);
  return { procs, load, weights, policy, seconds };
}

export interface WindowPlan {
  readonly ticks: number;
  readonly roundTicks: number;
  /** Set when the window had to grow by more than the rest of a round. */
  readonly note: string | undefined;
}

/** The budgets here only size the window. The verdict uses those that the kernel reports. */
export function planWindow({ procs, weights, seconds }: Scenario): WindowPlan {
  const unit = Math.max(...tripleOf((_, index) => Math.ceil(procs[index] / weights[index])));
  const turns = weights.filter((_, index) => procs[index]).map((weight) => unit * weight * QUANTUM_TICKS);
  const roundTicks = sum(turns);
  const asked = Math.ceil((seconds * TICKS_PER_SECOND) / roundTicks);
  const needed = Math.max(LEAST_ROUNDS, Math.ceil(LEAST_GROUP_TICKS / Math.min(...turns)));
  const ticks = Math.max(asked, needed) * roundTicks;
  const note =
    needed > asked
      ? `${seconds} s is too short for these weights and processes; measuring ${needed} rounds, ` +
        `${Math.ceil(ticks / TICKS_PER_SECOND)} s`
      : undefined;
  return { ticks, roundTicks, note };
}
