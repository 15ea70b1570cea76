// Judges a run of our test programs by what the observer saw. The kernel's account must agree with it.
import { InputError } from '../errors.ts';
import { failedIf, undecided } from '../judge/checks/check.ts';
import { counted, largest } from '../judge/numbers.ts';
import { named, type ProcessTally, type Tally, ticksIn } from '../judge/tally.ts';
import type { Finding, Plan } from '../judge/verdict.ts';
import { endTick, type Timeline, type Window } from '../observe/timeline.ts';
import { type Account, readAccount } from './account.ts';
import { byGroup, GROUPS, type Group, type Triple, tripleOf } from './groups.ts';
import { judgeRun } from './judge-run.ts';
import { lastRun } from './log-reader.ts';
import { planWindow, type Scenario } from './scenario.ts';
import type { Criteria, Measurement } from './verdict.ts';
import { TooShortError, WARM_UP_TICKS } from './window.ts';

export interface ExercisePlan extends Plan {
  readonly kind: 'exercise';
  readonly scenario: Scenario;
  readonly expect: Triple;
  /** The guest stopped answering, though its processes ran on. */
  readonly unanswered: boolean;
}

const AGREEMENT = "the kernel's account agrees with the observer";
/** A tick that falls inside a switch may be billed to either side. */
const AGREEMENT_SLACK = { ticks: 3, part: 0.01 };
/** Even a lottery of whole quanta does not keep the shell waiting for this many rounds. */
const STARVING_ROUNDS = 10;
const WORKER_NAME = /^(int|cal|io)\d+$/;

export function startedWorkers({ processes }: Timeline): Map<number, Group> {
  return new Map(
    processes.flatMap(({ id, name }) => {
      const group = GROUPS.find((prefix) => prefix === WORKER_NAME.exec(name)?.[1]);
      return group ? [[id, group] as const] : [];
    }),
  );
}

/** The account, or a finding that says why there is none. Only the host's own window can be judged then. */
function accountOf(
  lines: readonly string[],
  own: Window,
  { unanswered }: ExercisePlan,
  end: number,
): Account | Finding {
  if (unanswered) return failedIf(AGREEMENT, ['The shell or schedstat never got far enough to end the run.']);
  try {
    const run = lastRun(lines);
    if (!run) throw new InputError('schedstat printed nothing');
    const account = readAccount(run);
    const { from, until } = account.window;
    // The kernel says where its rounds begin, but may not pick a sliver of the run.
    if (from >= own.from - WARM_UP_TICKS && until <= end && 2 * (until - from) >= ticksIn(own) - 2) return account;
    const claim = `The kernel reports a window from tick ${from} to ${until}`;
    return failedIf(AGREEMENT, [`${claim}, but the test programs ran from ${own.from} to ${own.until}.`]);
  } catch (error) {
    if (error instanceof TooShortError) return undecided(AGREEMENT, "The window holds none of the kernel's rounds.", 4);
    if (!(error instanceof InputError)) throw error;
    return undecided(AGREEMENT, `The kernel's own account cannot be used: ${error.message}.`);
  }
}

/** While MINIX wakes several sleepers, it may bill one that it has picked, and that the observer has yet to see run. */
export function ticksAgree(
  reported: number,
  { ticks, wakeDelays }: Pick<ProcessTally, 'ticks' | 'wakeDelays'>,
): boolean {
  const slack = AGREEMENT_SLACK.ticks + AGREEMENT_SLACK.part * ticks;
  const lateStarts = wakeDelays.filter((delay) => delay >= 1).length;
  return reported >= ticks - slack && reported <= ticks + slack + lateStarts;
}

function agreement({ counted: reported, last }: Account, { processes }: Tally): Finding {
  const messages = processes.flatMap((process) => {
    const group = last.processes.find(({ pid }) => pid === process.pid)?.group;
    if (group !== process.group) return [`The kernel has ${named(process)} in ${group ?? 'no group'}.`];
    const ticks = reported.ticksByPid.get(process.pid) ?? 0;
    if (ticksAgree(ticks, process)) return [];
    return [`The kernel says that ${named(process)} had ${ticks} ticks, but the observer saw ${process.ticks}.`];
  });
  const more = messages.length > 1 ? [`Its account of ${counted(messages.length - 1, 'other')} is wrong too.`] : [];
  return failedIf(AGREEMENT, [...messages.slice(0, 1), ...more]);
}

function accountNotes({ last, lack }: Account, { weights, policy }: Scenario): string[] {
  const [reported, asked] = [last.weights.join(':'), weights.join(':')];
  return [
    ...(reported === asked ? [] : [`The kernel reports the weights ${reported}, though ${asked} were asked for.`]),
    ...(last.policy === policy
      ? []
      : [`The kernel reports the policy ${last.policy}, though ${policy} was asked for.`]),
    ...(lack ? [`Loop counts are not compared: ${lack}.`] : []),
  ];
}

export function judgeObservedRun(
  plan: ExercisePlan,
  timeline: Timeline,
  guestLines: readonly string[],
  { expect = plan.expect, tolerance = plan.tolerance }: Criteria,
): Measurement {
  const { scenario } = plan;
  const groupOf = startedWorkers(timeline);
  const planned = planWindow(scenario);
  const starts = timeline.events.filter(({ kind, process }) => kind === 'exec' && groupOf.has(process));
  const end = endTick(timeline);
  const from = Math.min(largest(starts.map(({ tick }) => tick)) + WARM_UP_TICKS, end);
  const own = { from, until: plan.unanswered ? end : Math.min(from + planned.ticks, end) };
  const reported = accountOf(guestLines, own, plan, end);
  const account = 'spans' in reported ? reported : undefined;
  const loads = byGroup((_, index) => (scenario.procs[index] > 0 ? scenario.load[index] : null));

  return judgeRun({
    timeline,
    observed: true,
    window: account?.window ?? own,
    groupOf,
    asked: GROUPS.filter((group) => loads[group] !== null),
    // These loads always want the CPU, whatever a faulty kernel makes of them.
    judged: GROUPS.filter((group) => loads[group] === 'cpu' || loads[group] === 'calls'),
    loads,
    expect,
    judgesRatio: true,
    tolerance,
    patience: {
      roundTicks: planned.roundTicks,
      outsiderTicks: Math.min(STARVING_ROUNDS * planned.roundTicks, plan.unanswered ? ticksIn(own) / 2 : Infinity),
    },
    account,
    implied: [
      { kind: 'no-crash' },
      { kind: 'attendance', counts: tripleOf((group, index) => [group, scenario.procs[index]] as const) },
    ],
    examine: (seen) => ['spans' in reported ? agreement(reported, seen) : reported],
    notes: [...plan.notes, ...(account ? accountNotes(account, scenario) : [])],
    provenance: plan.provenance,
  });
}
