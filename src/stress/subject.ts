// What stress may do to a kernel, and expect of it: from an experiment's `join` and expectations, or the exercise's.
import { InputError } from '../errors.ts';
import { EXERCISE_CALLS, exerciseSpec } from '../exercise/workload.ts';
import { defineExperiment } from '../experiment/define.ts';
import type { Experiment } from '../experiment/experiment.ts';
import type { ExperimentSpec } from '../experiment/schema.ts';
import type { Check } from '../judge/checks/check.ts';
import { sharesCheck } from '../judge/phases.ts';
import { fieldFor, type Join } from '../workload/join.ts';
import type { Call, EventSpec } from '../workload/workload.ts';

export interface Subject {
  /** All that its experiments have in common. */
  readonly spec: ExperimentSpec & { readonly join: Join };
  readonly checks: readonly Check[];
  /** Those that a process can enter and of which something is expected, and the rest. */
  readonly groups: readonly string[];
  readonly outsiders: readonly string[];
  readonly values: Readonly<Record<string, number | undefined>>;
  readonly badCalls: readonly Call[];
  /** The call that sets the groups' weights, if the kernel is known to have one. */
  readonly setWeights?: (weights: readonly number[]) => Call;
}

export interface SubjectOptions {
  /** Its `join`, its groups' values and its expectations. By default those of the 5:2:1 exercise. */
  readonly experiment?: Experiment | undefined;
  readonly strict?: boolean | undefined;
  /** For the exercise: the policy to choose first. */
  readonly policy?: string | undefined;
  /** One part for each group, in place of the expected shares. */
  readonly expect?: readonly number[] | undefined;
  /** In percent. */
  readonly tolerance?: number | undefined;
}

/** Stretches are short, and a slip that is worth a search is a large one. */
const TOLERANCE = 5;
const INVALID_VALUES = [-1, 1000];
const UNUSED_PID = 29_999;
/** The others hold only for the experiment's own processes. */
const GENERAL = ['turns', 'order', 'priority', 'only-when-idle', 'uneven'];

export function joinCall({ values: _, invalid: __, ...call }: Join, value: number, pid: string | number): Call {
  const pidField = fieldFor(call, 'pid');
  return { ...call, [fieldFor(call, 'value') ?? '']: value, ...(pidField && { [pidField]: pid }) };
}

export function subjectOf({ experiment: given, strict, policy, expect, tolerance }: SubjectOptions): Subject {
  if (given && policy !== undefined)
    throw new InputError('--policy is for the exercise; an experiment has "run" for that');
  const experiment = given ?? defineExperiment(exerciseSpec(policy));
  const { join, workload, spec = {}, phases } = experiment;
  const values = { ...Object.fromEntries(workload?.values ?? []), ...join?.values };
  const names = experiment.groups.map(({ name }) => name);
  const valued = names.filter((name) => values[name] !== undefined);
  if (!join || valued.length === 0) {
    throw new InputError(
      `stress makes its own processes, so ${experiment.name} must say how one enters a group. Give each group a ` +
        '"value", and add a line such as\n  join: { call: SETGROUP, m1_i1: pid, m1_i2: value }',
    );
  }

  const written = phases[0]?.checks.find((check) => check.kind === 'shares');
  const rivals = written?.shares.map(([name]) => ({ name })) ?? valued.map((name) => ({ name }));
  const ratio = expect ? sharesCheck(rivals, expect) : written;
  const general = Object.fromEntries(Object.entries(spec.expect ?? {}).filter(([key]) => GENERAL.includes(key)));
  const kept = names.filter((name) => valued.includes(name) || workload?.processes.some(({ group }) => group === name));
  const common = {
    ...(spec.run && { programs: experiment.programs.length > 0 ? [...experiment.programs] : undefined, run: spec.run }),
    join,
    groups: Object.fromEntries(kept.map((name) => [name, { value: values[name], do: 'spin' as const }])),
    expect: { ...(ratio?.kind === 'shares' && { shares: Object.fromEntries(ratio.shares) }), ...general },
    tolerance: tolerance ?? Math.max(TOLERANCE, experiment.tolerance ?? 0),
    ...((strict ?? experiment.strict) && { strict: true }),
    events: given ? [] : (spec.events as EventSpec[]),
  };
  const checks = defineExperiment(common, kept).phases[0]?.checks ?? [];
  const mentioned = JSON.stringify(checks);
  const groups = valued.filter((name) => checks.length === 0 || mentioned.includes(JSON.stringify(name)));
  if (groups.length === 0) throw new InputError(`${experiment.name} expects nothing of the groups that have a value`);
  const invalid = (join.invalid ?? INVALID_VALUES).filter((value) => !Object.values(values).includes(value));
  return {
    spec: common,
    checks,
    groups,
    outsiders: kept.filter((name) => !groups.includes(name)),
    values,
    badCalls: [
      ...invalid.map((value) => joinCall(join, value, 'pid')),
      ...(fieldFor(join, 'pid') ? [joinCall(join, values[groups[0] ?? ''] ?? 0, UNUSED_PID)] : []),
      ...(given ? [] : EXERCISE_CALLS.bad),
    ],
    ...(!given && !expect && { setWeights: EXERCISE_CALLS.setWeights }),
  };
}
