// The verdict on F1 dumps that somebody pasted, from any MINIX 2 kernel.
import { InputError } from '../../errors.ts';
import type { Check } from '../../judge/checks/check.ts';
import { concludePhases } from '../../judge/conclude.ts';
import { judgeWindow } from '../../judge/judge.ts';
import { listed } from '../../judge/numbers.ts';
import { sharesCheck } from '../../judge/phases.ts';
import { provenanceOf } from '../../judge/provenance.ts';
import { DEFAULT_TOLERANCE } from '../../judge/ratios.ts';
import type { Judgement, PhaseJudgement, Result } from '../../judge/verdict.ts';
import { TICKS_PER_SECOND } from '../../observe/timeline.ts';
import { type Count, difference, totalOf } from './counts.ts';
import { evidenceOf } from './evidence.ts';
import { type Groups, type Sorted, sortPaste } from './sorting.ts';

export interface DumpOptions extends Groups {
  /** In percent. */
  readonly tolerance?: number | undefined;
}

/** Between two dumps that are closer than this, a ratio could fit by accident. */
const LEAST_APART_TICKS = 10 * TICKS_PER_SECOND;

function notesOn({ line, since, groups }: Count, { counts, named }: Sorted, phase: PhaseJudgement): string[] {
  const asleep = groups.filter(({ name, members }) => {
    const { share = 0, expectedShare = null } = phase.groups[name] ?? {};
    return share < 0.9 * (expectedShare ?? 0) && members.length > 0 && members.every(({ ready }) => ready === false);
  });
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
  const shares = count.groups.flatMap(({ name, processes }, index) =>
    named || processes > 0 ? [[name, expect?.[index] ?? 0] as const] : [],
  );
  const checks: Check[] = [
    { kind: 'shares', shares },
    { kind: 'nobody-starves', groups: shares.flatMap(([name, share]) => (share > 0 ? name : [])) },
    { kind: 'no-strays', part: 0 },
  ];
  const after = count.since === undefined ? 'the programs began' : `the dump at line ${count.since}`;
  const cure = (seconds: number): string =>
    `Too short to tell: press F1 again about ${seconds} s after ${after}, or allow more with --tolerance.`;
  const evidence = evidenceOf(count, expect ?? [], tolerance / 100);
  const shown = { ...evidence.steady, processes: evidence.steady.processes.filter(({ pid, group }) => pid && group) };
  const options = { checks: expect ? checks : [], expected: expect, tolerance, observed: false, shown, cure };
  const phase = judgeWindow(evidence, options);
  // A dump tells nothing about waiting.
  const groups = count.groups.map(({ name, processes, budget }) => [
    name,
    { ...phase.groups[name], processes, budget, maxWaitTicks: null, wanted: null },
  ]);
  const processes = phase.processes.map((process) => ({ ...process, maxWaitTicks: null }));
  const notes = [...notesOn(count, sorted, phase), ...sorted.notes];
  return concludePhases(
    [{ ...phase, source: 'f1', idleTicks: null, groups: Object.fromEntries(groups), processes, notes }],
    provenanceOf({}, { ...(expect && { expect: expect.join(':') }), tolerance: String(tolerance) }),
  );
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
