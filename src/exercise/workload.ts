// The exercise's groups and calls as an experiment names them, for stress.
import type { ExperimentSpec } from '../experiment/schema.ts';
import type { Call } from '../workload/workload.ts';
import { ALL_GROUPS, byGroup, EXERCISE_RATIO, MAX_WEIGHT, POLICIES, POLICY_NAME } from './groups.ts';
import { unknownPolicy } from './scenario.ts';

const setSchedule = (fields: object): Call => ({ call: 'SETSCHEDULE', ...fields });
const setWeights = ([m2_i1, m2_i2, m2_i3]: readonly number[]): Call => setSchedule({ m2_i1, m2_i2, m2_i3 });

export const EXERCISE_CALLS = {
  setWeights,
  bad: [
    ...[
      [5, 0, 1],
      [-1, 2, 1],
      [5, 2, MAX_WEIGHT + 1],
    ].map(setWeights),
    ...[-1, 99].map((policy) => setSchedule({ m2_l1: policy })),
    // FS's table has the calls too, though they are not for it.
    ...['SETPROCGROUP', 'SETSCHEDULE', 'GETSCHEDULE'].map((call): Call => ({ call, server: 'FS' })),
  ],
};

/** Without a policy, the kernel keeps the one that it boots with. */
export function exerciseSpec(policy: string | undefined): ExperimentSpec {
  if (policy !== undefined && !POLICY_NAME.test(policy)) throw unknownPolicy(policy);
  const number = (POLICIES as readonly (string | undefined)[]).indexOf(policy) + 1;
  return {
    join: { call: 'SETPROCGROUP', m1_i1: 'pid', m1_i2: 'value', invalid: [-1, ALL_GROUPS.length, 1000] },
    groups: Object.fromEntries(ALL_GROUPS.map((name, value) => [name, { value }])),
    ...(policy !== undefined && number === 0 && { run: `setschedule -p ${policy}` }),
    events: number > 0 ? [{ at: 0, ...setSchedule({ m2_l1: number }) }] : [],
    expect: { shares: byGroup((_, index) => EXERCISE_RATIO[index]) },
  };
}
