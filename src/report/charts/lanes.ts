// The rows of a timeline, and how much of each stretch of time each row's owner ran.
import { type AnyGroup, GROUPS } from '../../measure/exercise/groups.ts';
import type { Process, Span } from '../../measure/exercise/records.ts';

const GROUP_HEIGHT = 22;
const MINOR_HEIGHT = 14;
const GAP = 3;
const SECTION_GAP = 8;
/** The processes' rows shrink until together they fit this height. */
const PROCESS_AREA = 420;
const PROCESS_HEIGHT = 14;

export interface Trace {
  /** In order of time. There may be gaps. */
  readonly spans: readonly Span[];
  readonly processes: readonly Process[];
}

/** `top` and `height` are in CSS pixels. */
export interface Lane {
  readonly group: AnyGroup | 'idle';
  /** Undefined in the row of a whole group. */
  readonly pid: number | undefined;
  readonly label: string;
  readonly top: number;
  readonly height: number;
}

/** A process that changes its group has a row in each. */
export function layOutLanes({ spans, processes }: Trace): Lane[] {
  const lanes: Lane[] = [];
  let top = 0;
  for (const group of [...GROUPS, 'base', 'idle'] as const) {
    const height = group === 'base' || group === 'idle' ? MINOR_HEIGHT : GROUP_HEIGHT;
    lanes.push({ group, pid: undefined, label: group, top, height });
    top += height + GAP;
  }

  const names = new Map(processes.map(({ pid, name }) => [pid, name]));
  const members = GROUPS.map((group) => {
    const pids = new Set<number>();
    for (const owners of [processes, spans]) for (const owner of owners) if (owner.group === group) pids.add(owner.pid);
    return { group, pids: [...pids].sort((a, b) => a - b) };
  }).filter(({ pids }) => pids.length > 0);
  const height = Math.min(PROCESS_HEIGHT, PROCESS_AREA / members.flatMap(({ pids }) => pids).length);
  for (const { group, pids } of members) {
    top += SECTION_GAP;
    for (const pid of pids) {
      lanes.push({ group, pid, label: names.get(pid) ?? `pid ${pid}`, top, height });
      top += height;
    }
  }
  return lanes;
}

/** The index of the first span that ends after this tick. */
export function firstSpanAfter(spans: readonly Span[], tick: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const { start, ticks } = spans[middle] as Span;
    if (start + ticks > tick) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** `count` stretches of `ticks` ticks each, the first of which starts at `from`. */
export interface Bins {
  readonly from: number;
  readonly ticks: number;
  readonly count: number;
}

export interface LaneTicks {
  readonly lane: Lane;
  /** For each bin, the ticks in which the lane's owner ran. */
  readonly ran: Uint32Array;
  /** Likewise those in which it could have. Only whole groups have any. */
  readonly wanted: Uint32Array;
}

/** Sums instead of sampling, so that no turn drops out of the picture however far it is zoomed out. */
export function fillBins(lanes: readonly Lane[], spans: readonly Span[], bins: Bins): LaneTicks[] {
  const filled = lanes.map((lane) => ({ lane, ran: new Uint32Array(bins.count), wanted: new Uint32Array(bins.count) }));
  const byOwner = new Map<Lane['group'], Map<Lane['pid'], LaneTicks>>();
  for (const entry of filled) {
    byOwner.set(entry.lane.group, (byOwner.get(entry.lane.group) ?? new Map()).set(entry.lane.pid, entry));
  }
  const end = bins.from + bins.ticks * bins.count;
  const add = (counts: Uint32Array | undefined, span: Span): void => {
    const until = Math.min(end, span.start + span.ticks) - bins.from;
    for (let now = Math.max(0, span.start - bins.from); counts && now < until; ) {
      const bin = Math.floor(now / bins.ticks);
      const next = Math.min(until, (bin + 1) * bins.ticks);
      counts[bin] = (counts[bin] ?? 0) + next - now;
      now = next;
    }
  };
  for (let index = firstSpanAfter(spans, bins.from); (spans[index]?.start ?? end) < end; index++) {
    const span = spans[index] as Span;
    const owners = span.idle ? byOwner.get('idle') : span.group && byOwner.get(span.group);
    add(owners?.get(undefined)?.ran, span);
    add(owners?.get(span.pid)?.ran, span);
    for (const group of span.wanting) add(byOwner.get(group)?.get(undefined)?.wanted, span);
  }
  return filled;
}
