// The verdict on F1 dumps that somebody pasted, from any MINIX 2 kernel.
import { InputError } from '../../errors.ts';
import { conclude } from '../../judge/conclude.ts';
import { listed, rounded } from '../../judge/numbers.ts';
import { sharesCheck } from '../../judge/phases.ts';
import { provenanceOf } from '../../judge/provenance.ts';
import { DEFAULT_TOLERANCE, deviations, shareFigures, witness } from '../../judge/ratios.ts';
import type { GroupFigures, Judgement, ProcessFigures, Result } from '../../judge/verdict.ts';
import { TICKS_PER_SECOND } from '../../observe/timeline.ts';
import { checkAttendance, checkRatio, checkStarving, checkStrays, comparedParts } from './checks.ts';
import { type Count, difference, totalOf } from './counts.ts';
import { type Groups, type Sorted, sortPaste } from './sorting.ts';

export interface DumpOptions extends Groups {
  /** In percent. */
  readonly tolerance?: number | undefined;
}

/** Between two dumps that are closer than this, a ratio could fit by accident. */
const LEAST_APART_TICKS = 10 * TICKS_PER_SECOND;

function groupFigures(count: Count, expect: readonly number[]): Record<string, GroupFigures> {
  const ticks = count.groups.map((group) => group.ticks);
  const shares = shareFigures(ticks, comparedParts(count, expect));
  const unknown = { instructions: null, maxWaitTicks: null, maxWakeTicks: null, wanted: null, load: null, work: null };
  return Object.fromEntries(
    count.groups.map(({ name, processes, budget, ticks: own }, index) => [
      name,
      {
        processes,
        budget,
        ticks: own,
        judged: processes > 0,
        share: 0,
        expectedShare: null,
        ...shares[index],
        ...unknown,
      },
    ]),
  );
}

function processFigures(count: Count): ProcessFigures[] {
  const total = totalOf(count);
  const figures = count.groups.flatMap(({ name: group, members }) =>
    members.flatMap(({ pid, command: name, ticks }) => {
      const share = rounded(ticks / total, 6);
      return pid === undefined ? [] : [{ pid, name, group, ticks, share, turnTicks: null, maxWaitTicks: null }];
    }),
  );
  return figures.sort((a, b) => a.pid - b.pid);
}

function notesOn(count: Count, { counts, named, expect = [] }: Sorted): string[] {
  const { line, since, groups } = count;
  const off = deviations(
    groups.map(({ ticks }) => ticks),
    comparedParts(count, expect),
  );
  const asleep = groups.filter(
    ({ members }, index) =>
      (off[index] ?? 0) < -0.1 && members.length > 0 && members.every(({ ready }) => ready === false),
  );
  const empty = named ? [] : groups.filter(({ processes }) => processes === 0);
  return [
    since === undefined
      ? `These are the times since each process began, from the ${counts.length > 1 ? 'latest ' : ''}F1 dump.`
      : `These are the times between the dumps at lines ${since} and ${line}, which leaves the start-up out.`,
    ...empty.map(({ name }) => `The dump has no process in ${name}.`),
    ...asleep.map(
      ({ name }) => `Every member of ${name} is asleep in the dump. One that sleeps much cannot use its share.`,
    ),
  ];
}

function judgeCount(count: Count, sorted: Sorted, tolerance: number): Judgement {
  const { expect, named } = sorted;
  const findings = expect
    ? [
        checkRatio(count, expect, tolerance / 100),
        checkStarving(count, expect),
        checkStrays(count),
        ...(named ? [checkAttendance(count)] : []),
      ]
    : [];
  const after = count.since === undefined ? 'the programs began' : `the dump at line ${count.since}`;
  const cure = (seconds: number): string =>
    `Too short to tell: press F1 again about ${seconds} s after ${after}, or allow more with --tolerance.`;
  const ticks = count.groups.map((group) => group.ticks);
  const { ok, outcome, ...reasons } = conclude(findings, totalOf(count), cure);
  return {
    ok,
    outcome,
    groupNames: count.groups.map(({ name }) => name),
    expected: expect ?? [],
    ...witness(ticks, comparedParts(count, expect ?? []), expect ?? []),
    tolerance,
    source: 'f1',
    observed: false,
    policy: null,
    windowTicks: totalOf(count),
    rounds: null,
    idleTicks: null,
    kernel: null,
    instructions: null,
    loops: null,
    groups: groupFigures(count, expect ?? []),
    processes: processFigures(count),
    ...reasons,
    notes: [...notesOn(count, sorted), ...sorted.notes],
    phases: [],
    provenance: provenanceOf({}, { ...(expect && { expect: expect.join(':') }), tolerance: String(tolerance) }),
  };
}

/** Undefined if the text has no dump. One that cannot be judged throws an InputError that says why. */
export function judgeDumps(lines: readonly string[], options: DumpOptions): Result | undefined {
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const sorted = sortPaste(lines, options);
  const latest = sorted?.counts.at(-1);
  if (!sorted || !latest) return undefined;
  if (sorted.expect) sharesCheck(latest.groups, sorted.expect);
  if (latest.groups.every(({ processes }) => processes === 0)) {
    throw new InputError(`the F1 dump has no process in ${listed(latest.groups.map(({ name }) => name))}`);
  }
  if (totalOf(latest) === 0)
    throw new InputError('in the F1 dump the test programs have not run yet; press F1 again later');

  const sinceStart = judgeCount(latest, sorted, tolerance);
  const between = sorted.counts.map((count) => difference(count, latest)).find(Boolean);
  if (!between || totalOf(between) < LEAST_APART_TICKS) return { verdict: sinceStart };
  const steady = judgeCount(between, sorted, tolerance);
  // The longer stretch is the better witness. A pass from the start gives way only to a clear word from most of that time.
  const overrules = steady.outcome !== 'inconclusive' && 2 * totalOf(between) >= totalOf(latest);
  return { verdict: sinceStart.outcome === 'pass' && !overrules ? sinceStart : steady };
}
