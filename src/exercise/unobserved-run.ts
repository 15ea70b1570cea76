// Judges a log of format 1, in which only the kernel says who ran.
import { InputError } from '../errors.ts';
import { undecided } from '../judge/checks/check.ts';
import { provenanceOf } from '../judge/provenance.ts';
import { DEFAULT_TOLERANCE, deviations } from '../judge/ratios.ts';
import { INSTRUCTIONS_PER_SECOND } from '../machine/machine.ts';
import { Recorder } from '../observe/recorder.ts';
import { NOBODY, TICKS_PER_SECOND } from '../observe/timeline.ts';
import { readAccount } from './account.ts';
import { byGroup, EXERCISE_RATIO, GROUPS, type Triple } from './groups.ts';
import { type ExerciseRun, judgeRun } from './judge-run.ts';
import type { Run } from './log-reader.ts';
import type { Process, Span } from './records.ts';
import type { Criteria, Measurement } from './verdict.ts';
import { wantedItsShare } from './window.ts';

const TICK_LENGTH = INSTRUCTIONS_PER_SECOND / TICKS_PER_SECOND;
/** As the terminal echoed it. */
const ASKED_WEIGHTS = /\bsetschedule\b.*-w\s*([1-9]\d{0,2}):([1-9]\d{0,2}):([1-9]\d{0,2})/;

function weightsTyped(lines: readonly string[]): Triple | undefined {
  const [, ...parts] =
    ASKED_WEIGHTS.exec(lines.findLast((line) => line.length < 400 && ASKED_WEIGHTS.test(line)) ?? '') ?? [];
  const [first, second, third] = parts.map(Number);
  return first && second && third ? [first, second, third] : undefined;
}

/** The trace says whether some member of a group could run, not which. One member then stands for those that could. */
export function fromTrace(
  processes: readonly Process[],
  spans: readonly Span[],
): Pick<ExerciseRun, 'timeline' | 'groupOf'> {
  const listed = processes.toSorted((a, b) => a.pid - b.pid);
  const ids = new Map(listed.map(({ pid }, index) => [pid, index + 1]));
  const members = byGroup((group) => listed.flatMap((process, index) => (process.group === group ? [index + 1] : [])));
  const recorder = new Recorder();
  const clock = (): number => recorder.tick * TICK_LENGTH;
  const asleep = new Set<number>();
  const setAsleep = (id: number, sleeps: boolean): void => {
    if (sleeps === asleep.has(id)) return;
    recorder.change(sleeps ? 'sleep' : 'wake', id, clock());
    if (!asleep.delete(id)) asleep.add(id);
  };

  recorder.countTick(spans[0]?.start ?? 0);
  for (const [index, { group }] of listed.entries()) {
    recorder.change('fork', index + 1, clock());
    setAsleep(index + 1, group === 'base');
  }
  for (const span of spans) {
    for (const group of GROUPS) {
      const ready = span.wanting.includes(group) ? (span.asleep.includes(group) ? 1 : Infinity) : 0;
      for (const [index, id] of members[group].entries()) setAsleep(id, index >= ready);
    }
    recorder.switchTo(ids.get(span.pid) ?? NOBODY, clock());
    recorder.countTick(span.ticks);
  }
  const timeline = {
    processes: listed.map(({ pid, name }, index) => ({ id: index + 1, pid, parent: NOBODY, name, calls: 0 })),
    events: recorder.events(clock()),
    instructionsPerSecond: INSTRUCTIONS_PER_SECOND,
  };
  return { timeline, groupOf: new Map(GROUPS.flatMap((group) => members[group].map((id) => [id, group] as const))) };
}

export function judgeUnobservedRun(run: Run, lines: readonly string[], criteria: Criteria): Measurement {
  const account = readAccount(run);
  const { last, members, counted } = account;
  const asked = criteria.expect ?? weightsTyped(lines);
  const judgesRatio = asked !== undefined || deviations(last.weights, EXERCISE_RATIO).every((off) => off === 0);
  const unasked = undecided(
    'the ratio that was asked for is known',
    `The kernel reports the weights ${last.weights.join(':')}, and the log does not show who asked for them. ` +
      'Give the ratio with --expect.',
  );

  const measurement = judgeRun({
    ...fromTrace(last.processes, account.spans),
    observed: false,
    window: account.window,
    asked: GROUPS.filter((group) => members[group].count > 0),
    // A computing process always wants the CPU, whatever a faulty kernel makes of it.
    judged: GROUPS.filter((group) => members[group].load === 'cpu' || wantedItsShare(counted, group, last.policy)),
    loads: byGroup((group) => members[group].load),
    expect: asked ?? EXERCISE_RATIO,
    judgesRatio,
    tolerance: criteria.tolerance ?? DEFAULT_TOLERANCE,
    account,
    examine: () => (judgesRatio ? [] : [unasked]),
    notes: ["Nobody observed this run, so the ticks are the kernel's own word."],
    provenance: provenanceOf(),
  });
  if (account.lack && measurement.verdict.outcome !== 'fail') {
    throw new InputError(`the log is incomplete: ${account.lack}`);
  }
  return measurement;
}
