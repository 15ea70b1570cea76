// The groups' shares at one moment of a sitting in the lab.
import { largest } from '../../judge/numbers.ts';
import { shareFigures } from '../../judge/ratios.ts';
import { roundsSeen } from '../../judge/rounds.ts';
import { type Roster, type Tally, tally } from '../../judge/tally.ts';
import { endTick, TICKS_PER_SECOND, type Timeline } from '../../observe/timeline.ts';
import type { RatioPoint } from '../../report/charts/ratio.ts';
import { scaledRatio } from '../../report/groups.ts';
import type { GroupShare } from '../../report/share-bars.ts';
import type { Member } from './cast.ts';
import { type Grouping, groupNames } from './groupings.ts';

export const KEPT_TICKS = 300 * TICKS_PER_SECOND;
/** Shares are taken over the whole rounds of about this long, so that they follow a change of load too. */
const WINDOW_TICKS = 30 * TICKS_PER_SECOND;
/** The round in which something changed runs on counters from before. */
const WARM_UP_TICKS = TICKS_PER_SECOND;

export interface Reading extends RatioPoint {
  readonly groups: readonly GroupShare[];
  /** The ticks that it rests on. */
  readonly ticks: number;
  /** False while those are not whole rounds, but everything since the last change. */
  readonly settled: boolean;
}

export function rosterOf(grouping: Grouping, members: readonly Member[]): Roster {
  return {
    groupNames: groupNames(grouping, members),
    groupOf: new Map(members.map((member) => [member.id, grouping.groupOf(member)])),
  };
}

/** Undefined until each busy member has come round. One that has had no turn in a whole window is not waited for. */
function wholeRounds(counted: Tally): Tally | undefined {
  const { timeline, roster, window, processes } = counted;
  const patient = window.until - window.from < WINDOW_TICKS;
  const busy = processes.filter((one) => one.busy && one.group !== null && (patient || one.ticks > 0));
  if (busy.length === 0) return undefined;
  if (busy.length === 1 && !patient) return counted;
  if (busy.some(({ turns }) => turns.length < 3)) return undefined;
  const [, ...cuts] = roundsSeen(counted, busy);
  const until = cuts.pop();
  const from = cuts.find((cut) => cut >= (until ?? 0) - WINDOW_TICKS) ?? cuts.at(-1);
  return from === undefined || until === undefined ? undefined : tally(timeline, roster, { from, until });
}

/** `members` may include some that have ended. */
export function readingOf(timeline: Timeline, grouping: Grouping, members: readonly Member[]): Reading {
  const until = endTick(timeline);
  const grouped = members.filter((member) => grouping.groupOf(member) !== null);
  const changes = grouped.map(({ born, ended }) => ended ?? born);
  const changed = Math.min(until, largest([until - KEPT_TICKS, grouping.since ?? 0, ...changes]));
  const roster = rosterOf(
    grouping,
    members.filter(({ ended }) => ended === undefined),
  );
  const warm = changed + WARM_UP_TICKS;
  const recent = tally(timeline, roster, { from: warm < until ? warm : changed, until });
  const whole = wholeRounds(recent);
  const { groups, window } = whole ?? recent;

  const ticks = groups.map((group) => group.ticks);
  const target = groups.map(({ name, judged }) => (judged ? (grouping.weights?.get(name) ?? null) : null));
  const shares = shareFigures(ticks, target);
  return {
    seconds: until / TICKS_PER_SECOND,
    ratio: scaledRatio(ticks, target).map((part, index) => (groups[index]?.members.length ? part : null)),
    target,
    groups: groups.map(({ name, members: own }, index) => ({
      name,
      share: shares[index]?.share ?? 0,
      expectedShare: shares[index]?.expectedShare ?? null,
      excuse: grouping.weights && (own.length > 0 ? 'not judged: it did not want its whole share' : 'no processes'),
    })),
    ticks: window.until - window.from,
    settled: whole !== undefined,
  };
}
