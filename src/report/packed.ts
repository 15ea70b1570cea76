// A measurement as one word of base64, which keeps a long trace small and its names away from the HTML parser.
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import type { Span } from '../measure/exercise/records.ts';
import type { Measurement } from '../measure/verify.ts';

type SpanKind = Omit<Span, 'start' | 'ticks'>;

interface Packed extends Omit<Measurement, 'spans'> {
  readonly kinds: readonly SpanKind[];
  /** Each span's place in `kinds`, and its ticks. */
  readonly spans: readonly (readonly [number, number])[];
}

export function pack({ verdict, processes, spans }: Measurement): string {
  const kinds: SpanKind[] = [];
  const places = new Map<string, number>();
  const placeOf = ({ pid, group, wanting, asleep, startsRound, idle }: Span): number => {
    const key = `${pid} ${group} ${wanting} ${asleep} ${startsRound} ${idle}`;
    if (!places.has(key)) places.set(key, kinds.push({ pid, group, wanting, asleep, startsRound, idle }) - 1);
    return places.get(key) ?? 0;
  };
  const packed: Packed = { verdict, processes, kinds, spans: spans.map((span) => [placeOf(span), span.ticks]) };
  return Buffer.from(deflateSync(strToU8(JSON.stringify(packed)))).toString('base64');
}

/** The spans of a measurement follow each other without a gap. Here the first starts at tick 0. */
export function unpack(text: string): Measurement {
  const bytes = inflateSync(strToU8(atob(text), true));
  const { verdict, processes, kinds, spans: places } = JSON.parse(strFromU8(bytes)) as Packed;
  let end = 0;
  const spans = places.map(([place, ticks]): Span => {
    const { pid, group, wanting, asleep, startsRound, idle } = kinds[place] as SpanKind;
    end += ticks;
    return { start: end - ticks, ticks, pid, group, wanting, asleep, startsRound, idle };
  });
  return { verdict, processes, spans };
}
