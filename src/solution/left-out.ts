// What was not taken from a solution, and which of that a person should look at.

export interface LeftOut {
  readonly from: string;
  readonly why: string;
  /** It may be the student's work, so that the result could be wrong without it. */
  readonly doubtful?: boolean;
}

export const NOT_A_SOURCE = 'not a source file';
export const BACKUP = 'a backup copy';
export const UNCHANGED = "the same as the course's";

const NAMES_PER_DOUBT = 3;

/** A file's name is its author's text, and must not steer the terminal. */
export function printable(name: string): string {
  return name.replace(/\p{Cc}/gu, '?');
}

export function byReason(leftOut: readonly LeftOut[]): [why: string, names: string[]][] {
  const groups = new Map<string, string[]>();
  for (const { from, why } of leftOut) {
    const names = groups.get(why) ?? [];
    names.push(from);
    groups.set(why, names);
  }
  return [...groups];
}

export function someOf(names: readonly string[]): string {
  const more = names.length - NAMES_PER_DOUBT;
  return names.slice(0, NAMES_PER_DOUBT).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** A sentence for each reason. */
export function doubtsAbout(leftOut: readonly LeftOut[]): string[] {
  return byReason(leftOut.filter(({ doubtful }) => doubtful)).map(([why, names]) =>
    printable(`${someOf(names)} ${names.length > 1 ? 'were' : 'was'} left out: ${why}.`),
  );
}
