// The rows of a timeline, and how much of each stretch of time each row's owner ran.
import { NOBODY } from '../../observe/timeline.ts';
import { type Actor, firstSpanAfter, groupsById, NO_GROUP, type Schedule, type Span } from '../schedule.ts';
import { type Hue, hueOf } from '../share-bars.ts';

const GROUP_HEIGHT = 22;
const MINOR_HEIGHT = 14;
const GAP = 3;
const SECTION_GAP = 8;
/** The processes' rows shrink until together they fit this height. */
const PROCESS_AREA = 420;
const PROCESS_HEIGHT = 14;
/** Above the rows, for the numbers of events. */
export const EVENTS_HEIGHT = 18;

/** `top` and `height` are in CSS pixels. */
export interface Lane {
  /** `other` is every process without a row of its own. */
  readonly kind: 'group' | 'other' | 'idle' | 'process' | 'judged';
  readonly group: number;
  /** The id of a process, or of several short-lived ones. */
  readonly actors?: readonly number[];
  readonly label: string;
  readonly hue: Hue | 'idle';
  readonly top: number;
  readonly height: number;
}

/** If there is no room for a named row each, a group's short-lived processes share one. */
function processRows(listed: readonly Actor[], group: number): Pick<Lane, 'label' | 'actors'>[] {
  const namesTell = new Set(listed.map(({ name }) => name)).size === new Set(listed.map(({ pid }) => pid)).size;
  const members = listed.filter((actor) => actor.group === group).sort((a, b) => a.pid - b.pid);
  const brief = members.filter((actor) => actor.brief).map(({ id }) => id);
  const shared = brief.length > 1 && listed.length * PROCESS_HEIGHT > PROCESS_AREA;
  return [
    ...members
      .filter((actor) => !(shared && actor.brief))
      .map(({ id, pid, name }) => ({ actors: [id], label: namesTell ? name : `${name} ${pid}` })),
    ...(shared ? [{ actors: brief, label: `${brief.length} short` }] : []),
  ];
}

export function layOutLanes({ groups, actors, events, judged }: Schedule): Lane[] {
  const lanes: Lane[] = [];
  let top = events?.length ? EVENTS_HEIGHT : 0;
  const add = (lane: Omit<Lane, 'top'>, gap: number): void => {
    lanes.push({ ...lane, top });
    top += lane.height + gap;
  };
  for (const [group, label] of groups.entries()) {
    add({ kind: 'group', group, label, hue: hueOf(group), height: GROUP_HEIGHT }, GAP);
  }
  add({ kind: 'other', group: NO_GROUP, label: 'other', hue: 'base', height: MINOR_HEIGHT }, GAP);
  add({ kind: 'idle', group: NO_GROUP, label: 'idle', hue: 'idle', height: MINOR_HEIGHT }, GAP);
  if (judged) add({ kind: 'judged', group: NO_GROUP, label: 'judged', hue: 'base', height: MINOR_HEIGHT }, GAP);

  const listed = actors.filter((actor) => actor.listed);
  const sections = [...groups.keys(), NO_GROUP].map((group) => ({ group, rows: processRows(listed, group) }));
  const ownHeight = Math.min(PROCESS_HEIGHT, PROCESS_AREA / sections.flatMap(({ rows }) => rows).length);
  for (const { group, rows } of sections) {
    for (const [index, row] of rows.entries()) {
      if (index === 0) top += SECTION_GAP;
      // Without groups, the colours are free to tell processes apart.
      const hue = hueOf(groups.length > 0 ? group : index);
      add({ ...row, kind: 'process', group, hue, height: row.actors?.length === 1 ? ownHeight : PROCESS_HEIGHT }, 0);
    }
  }
  return lanes;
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
export function fillBins(lanes: readonly Lane[], schedule: Schedule, bins: Bins): LaneTicks[] {
  const { spans } = schedule;
  const filled = lanes.map((lane) => ({ lane, ran: new Uint32Array(bins.count), wanted: new Uint32Array(bins.count) }));
  const ofKind = (kind: Lane['kind']): LaneTicks[] => filled.filter(({ lane }) => lane.kind === kind);
  const [groups, [other], [idle]] = [ofKind('group'), ofKind('other'), ofKind('idle')];
  const own = new Map(
    ofKind('process').flatMap((entry) => (entry.lane.actors ?? []).map((id) => [id, entry] as const)),
  );
  const groupOf = groupsById(schedule);
  const end = bins.from + bins.ticks * bins.count;
  const add = (counts: Uint32Array | undefined, span: Pick<Span, 'start' | 'ticks'>): void => {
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
    add((span.actor === NOBODY ? idle : (own.get(span.actor) ?? other))?.ran, span);
    add(groups[groupOf.get(span.actor) ?? NO_GROUP]?.ran, span);
    for (const group of span.wanting) add(groups[group]?.wanted, span);
  }
  for (const { from, until } of schedule.judged ?? [])
    add(ofKind('judged')[0]?.ran, { start: from, ticks: until - from });
  return filled;
}
