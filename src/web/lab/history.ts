// The last few minutes of a running schedstat, and the shares that they show. Older things are forgotten.
import { InputError } from '../../errors.ts';
import { byGroup, type Group, TICKS_PER_SECOND, tripleOf } from '../../measure/exercise/groups.ts';
import { LogReader, type Snapshot } from '../../measure/exercise/log-reader.ts';
import { LOG_VERSION, type Process, type Span } from '../../measure/exercise/records.ts';
import { shares } from '../../measure/exercise/verdict.ts';
import { tally, WARM_UP_TICKS, wantedItsShare } from '../../measure/exercise/window.ts';
import type { RatioPoint } from '../../report/charts/ratio.ts';
import { only, scaledRatio } from '../../report/figures.ts';
import type { GroupShare } from '../../report/share-bars.ts';

export const KEPT_SECONDS = 300;
/** Shares are taken over the whole rounds of about this long, so that they follow a change of load too. */
const WINDOW_TICKS = 30 * TICKS_PER_SECOND;
const LONGEST_LINE = 1000;

export interface Reading extends RatioPoint {
  readonly groups: Record<Group, GroupShare>;
  /** The whole rounds that it rests on. With none yet, it counts everything since the last change. */
  readonly rounds: number;
}

function readingAt({ uptime, changed, policy, weights, processes }: Snapshot, spans: readonly Span[]): Reading {
  const starts = spans
    .filter(({ startsRound, start }) => startsRound && start >= changed + WARM_UP_TICKS)
    .map(({ start }) => start);
  const whole = starts.length >= 2;
  const until = whole ? (starts.at(-1) ?? 0) : uptime;
  const recent = starts.slice(0, -1).find((start) => start >= until - WINDOW_TICKS);
  const from = whole ? (recent ?? starts.at(-2) ?? 0) : changed;
  const counted = tally(spans.filter(({ start }) => start >= from && start < until));

  const members = tripleOf((name) => processes.filter(({ group }) => group === name).length);
  const present = tripleOf((_, index) => members[index] > 0);
  const judged = tripleOf((group, index) => present[index] && wantedItsShare(counted, group, policy));
  const ticks = tripleOf((group) => counted.groups[group].ticks);
  const groupShares = shares(ticks, judged, weights);
  return {
    seconds: uptime / TICKS_PER_SECOND,
    ratio: only(scaledRatio(ticks, weights, judged), present),
    target: only(weights, judged),
    groups: byGroup((_, index) => ({ processes: members[index], ...groupShares[index] })),
    rounds: whole ? counted.rounds : 0,
  };
}

export class History {
  spans: Span[] = [];
  readings: Reading[] = [];
  latest: Snapshot | undefined;
  /** Those in the latest snapshot, and those that have gone but still have spans. */
  processes: Process[] = [];
  #reader = new LogReader();
  #line = '';

  /** Takes the serial line's text in pieces of any size. */
  append(text: string): void {
    const lines = (this.#line + text).split('\n');
    this.#line = lines.pop()?.slice(-LONGEST_LINE) ?? '';
    for (const line of lines) this.#read(line);
  }

  #read(line: string): void {
    try {
      this.#reader.read(line);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // Anyone in the guest can write to the serial line. The next snapshot is good again.
      this.#reader.read(`@schedstat ${LOG_VERSION}`);
    }
    for (const span of this.#reader.spans.splice(0)) this.#addSpan(span);
    for (const snapshot of this.#reader.snapshots.splice(0)) this.#addSnapshot(snapshot);
  }

  /** A schedstat that starts anew tells old news first. */
  #addSpan(span: Span): void {
    const last = this.spans.at(-1);
    const known = last ? last.start + last.ticks : span.start;
    const [start, end] = [Math.max(span.start, known), span.start + span.ticks];
    if (end > start)
      this.spans.push({ ...span, start, ticks: end - start, startsRound: span.startsRound && start === span.start });
  }

  #addSnapshot(snapshot: Snapshot): void {
    const oldest = snapshot.uptime - KEPT_SECONDS * TICKS_PER_SECOND;
    this.latest = snapshot;
    this.spans = this.spans.filter(({ start, ticks }) => start + ticks > oldest);
    this.readings = this.readings.filter(({ seconds }) => seconds * TICKS_PER_SECOND > oldest);
    this.readings.push(readingAt(snapshot, this.spans));

    const gone = new Set(this.spans.map(({ pid }) => pid));
    for (const { pid } of snapshot.processes) gone.delete(pid);
    this.processes = [...snapshot.processes, ...this.processes.filter(({ pid }) => gone.has(pid))];
  }
}
