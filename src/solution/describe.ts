// Where a solution's files went, as a list for people.
import type { LaidSolution } from './lay.ts';
import { byReason, type LeftOut, printable } from './left-out.ts';

export { printable };

/** A whole copy of /usr leaves out thousands. */
const NAMES_PER_REASON = 8;

export function describeLeftOut(leftOut: readonly LeftOut[]): string {
  return byReason(leftOut)
    .map(([reason, all]) => {
      const names = all.map((from) => `  ${printable(from)}`);
      const more = names.splice(NAMES_PER_REASON).length;
      return [`Left out (${printable(reason)}):`, ...names, ...(more > 0 ? [`  and ${more} more`] : [])].join('\n');
    })
    .join('\n');
}

export function describeSolution({ placed, leftOut, doubts = [] }: Omit<LaidSolution, 'tree' | 'origins'>): string {
  if (placed.length === 0) return "The sources are still the course's own.";
  const width = Math.max(...placed.map(({ from }) => from.length));
  const rows = placed.map(({ from, to }) => `  ${printable(from).padEnd(width)}  -> /usr/${to}`);
  const warnings = doubts.map((doubt) => `Check this: ${doubt}`);
  return ["Laid over the course's sources:", ...rows, describeLeftOut(leftOut), ...warnings].filter(Boolean).join('\n');
}
