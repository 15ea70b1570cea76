// A phase's charts as one word of base64, which keeps a long run small and its names away from the HTML parser.
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import type { Weights } from '../judge/ratios.ts';
import { extentOf, type Schedule, type Span } from './schedule.ts';

export interface Charts extends Schedule {
  /** The expected part of each group whose share is compared. */
  readonly weights: Weights;
}

type SpanKind = Omit<Span, 'start' | 'ticks'>;

interface Packed extends Omit<Charts, 'spans'> {
  readonly kinds: readonly SpanKind[];
  /** Each span's place in `kinds`, and its ticks. */
  readonly spans: readonly (readonly [number, number])[];
}

export function pack(charts: Charts): string {
  const { groups, actors, weights } = charts;
  const kinds: SpanKind[] = [];
  const places = new Map<string, number>();
  const placeOf = ({ actor, wanting }: Span): number => {
    const key = `${actor} ${wanting}`;
    if (!places.has(key)) places.set(key, kinds.push({ actor, wanting }) - 1);
    return places.get(key) ?? 0;
  };
  const spans = charts.spans.map((span) => [placeOf(span), span.ticks] as const);
  const shifted = (tick: number): number => tick - extentOf(charts).from;
  const [marks, events] = [charts.marks.map(shifted), charts.events?.map(shifted)];
  const judged = charts.judged?.map(({ from, until }) => ({ from: shifted(from), until: shifted(until) }));
  const packed: Packed = { groups, actors, weights, marks, events, judged, kinds, spans };
  return Buffer.from(deflateSync(strToU8(JSON.stringify(packed)))).toString('base64');
}

/** Here the first span starts at tick 0. */
export function unpack(text: string): Charts {
  const bytes = inflateSync(strToU8(atob(text), true));
  const { kinds, spans: places, ...rest } = JSON.parse(strFromU8(bytes)) as Packed;
  let end = 0;
  const spans = places.map(([place, ticks]): Span => {
    const { actor, wanting } = kinds[place] as SpanKind;
    end += ticks;
    return { start: end - ticks, ticks, actor, wanting };
  });
  return { ...rest, spans };
}
