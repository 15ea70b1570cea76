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
  // Files that lie in their own places need no table.
  if (placed.length > 0 && leftOut.length + doubts.length === 0 && placed.every(({ from, to }) => from === to)) {
    return `Changed: ${placed.map(({ to }) => printable(to)).join(', ')}`;
  }
  const heading = placed.length > 0 ? "Laid over the course's sources:" : "The sources are still the course's own.";
  const width = placed.reduce((most, { from }) => Math.max(most, from.length), 0);
  const rows = placed.map(({ from, to }) => `  ${printable(from).padEnd(width)}  -> /usr/${to}`);
  const warnings = doubts.map((doubt) => `Check this: ${doubt}`);
  return [heading, ...rows, describeLeftOut(leftOut), ...warnings].filter(Boolean).join('\n');
}
