// Where a solution's files went, as a list for people.
import type { LeftOut } from './files.ts';
import type { LaidSolution } from './lay.ts';

/** A whole copy of /usr leaves out thousands. */
const NAMES_PER_REASON = 8;

/** A file's name is its author's text, and must not steer the terminal. */
export function printable(name: string): string {
  return name.replace(/\p{Cc}/gu, '?');
}

export function describeLeftOut(leftOut: readonly LeftOut[]): string {
  return [...new Set(leftOut.map(({ why }) => why))]
    .map((reason) => {
      const names = leftOut.filter(({ why }) => why === reason).map(({ from }) => `  ${printable(from)}`);
      const more = names.splice(NAMES_PER_REASON).length;
      return [`Left out (${printable(reason)}):`, ...names, ...(more > 0 ? [`  and ${more} more`] : [])].join('\n');
    })
    .join('\n');
}

export function describeSolution({ placed, leftOut }: Pick<LaidSolution, 'placed' | 'leftOut'>): string {
  const width = Math.max(...placed.map(({ from }) => from.length));
  const rows = placed.map(({ from, to }) => `  ${printable(from).padEnd(width)}  -> /usr/${to}`);
  return ["Laid over the course's sources:", ...rows, describeLeftOut(leftOut)].join('\n').trimEnd();
}
