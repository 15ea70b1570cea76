// Settles which file is meant where a solution has several versions of one: backups, copies and other labs.
import { posix } from 'node:path';
import { ARCHIVE_ENDING } from '../archive/formats.ts';
import { InputError } from '../errors.ts';
import { toText } from '../patch/text.ts';
import type { LeftOut } from './left-out.ts';
import { type Match, sourceName } from './match.ts';
import { isLater, originalName } from './versions.ts';

export const SCHEDULER_FILES = ['src/kernel/proc.c', 'src/kernel/clock.c'];

/** Each is compared with each. */
const MOST_VERSIONS = 100;

export interface Settled {
  /** At most one for each place. */
  readonly matches: Match[];
  readonly leftOut: LeftOut[];
  /** Why a file is no part of the solution, if it lies in the folder of another lab. */
  otherLab(name: string): string | undefined;
}

function hasOwnName({ file, to }: Match): boolean {
  return posix.basename(originalName(sourceName(file.name))).toLowerCase() === posix.basename(to).toLowerCase();
}

function isSameText(one: Match, other: Match): boolean {
  return toText(one.file.bytes).trimEnd() === toText(other.file.bytes).trimEnd();
}

/** The archive that holds `name` and not `other`, if `other` lies in no archive of its own. */
function archiveAround(name: string, other: string): string | undefined {
  const own = (path: string, rival: string): string | undefined => {
    const parts = path.split('/').slice(0, -1);
    const at = parts.findIndex((part, index) => index >= sharedFolders(path, rival) && ARCHIVE_ENDING.test(part));
    return at < 0 ? undefined : parts.slice(0, at + 1).join('/');
  };
  return own(other, name) ? undefined : own(name, other);
}

/** `winner` is named as the later version, or a compiler would take it and never look at `loser`, which lies astray. */
function outranks(winner: Match, loser: Match): boolean {
  if (isLater(winner.file.name, loser.file.name)) return true;
  if (isLater(loser.file.name, winner.file.name)) return false;
  const { root } = winner;
  const archive = archiveAround(loser.file.name, winner.file.name);
  if (archive && root !== undefined && root === archive.replace(/[^/]+$/, '')) return true;
  if (root !== undefined && loser.root === undefined && loser.file.name.startsWith(root)) {
    if (/^(src|include)\//i.test(loser.file.name.slice(root.length))) return true;
  }
  return posix.dirname(winner.file.name) === posix.dirname(loser.file.name) && hasOwnName(winner) && !hasOwnName(loser);
}

export function withoutStrays(
  all: readonly Match[],
  leftOut: LeftOut[],
  isUnchanged: (match: Match) => boolean,
): Match[] {
  const byPlace = new Map<string, Match[]>();
  for (const match of all) {
    const rivals = [...(byPlace.get(match.to) ?? []), match];
    if (rivals.length > MOST_VERSIONS) throw new InputError(`there are over ${MOST_VERSIONS} versions of ${match.to}`);
    byPlace.set(match.to, rivals);
  }
  // The course's proc.h, downloaded once more, is no later version of the student's.
  const isSpare = (match: Match): boolean => originalName(match.file.name) !== match.file.name && isUnchanged(match);
  return all.filter((match) => {
    const winners = (byPlace.get(match.to) ?? []).filter((other) => outranks(other, match) && !isSpare(other));
    const winner = winners.find((one) => !winners.some((other) => outranks(other, one))) ?? winners[0];
    // A copy of the course's file is nobody's work. But where a compiler would take it, passing it over is a choice.
    const isChoice = winner && isLater(winner.file.name, match.file.name) && !isUnchanged(winner);
    if (!winner || (isUnchanged(match) && !isChoice)) return true;
    const { name } = winner.file;
    const from = match.file.name;
    leftOut.push(
      isSameText(winner, match)
        ? { from, why: `the same as ${name}` }
        : { from, why: `another version of ${name}`, doubtful: true },
    );
    return false;
  });
}

function findConflict(matches: readonly Match[]): [Match, Match] | undefined {
  const first = new Map<string, Match>();
  for (const match of matches) {
    const rival = first.get(match.to) ?? match;
    if (rival !== match && !isSameText(rival, match)) return [rival, match];
    first.set(match.to, rival);
  }
  return undefined;
}

/** The two folders in which the paths part. A file that lies at the parting itself has no folder of its own. */
function branches(one: string, other: string): (string | undefined)[] {
  const [ours = [], theirs = []] = [one, other].map((name) => name.split('/'));
  const depth = ours.findIndex((part, index) => part !== theirs[index]) + 1;
  return [ours, theirs].map((parts) => (parts.length > depth ? `${parts.slice(0, depth).join('/')}/` : undefined));
}

function sharedFolders(one: string, other: string): number {
  const theirs = other.split('/').slice(0, -1);
  return one.split('/').findIndex((part, index) => part !== theirs[index]);
}

/** The folders of those versions of a file that lie further from the changed scheduler than another version does. */
function otherLabsAmong(versions: readonly string[], schedulers: readonly string[]): string[] {
  const nearness = (name: string): number => Math.max(...schedulers.map((other) => sharedFolders(name, other)));
  const nearest = versions.reduce((best, name) => (nearness(name) > nearness(best) ? name : best));
  return versions
    .filter((name) => nearness(name) < nearness(nearest))
    .flatMap((name) => branches(name, nearest)[0] ?? [])
    .filter((folder) => !schedulers.some((name) => name.startsWith(folder)));
}

/** Of several labs in one repository, the one that changes the scheduler is meant. */
export function settleRivals(solution: string, all: readonly Match[]): Settled {
  const otherLabs: string[] = [];
  const otherLab = (name: string): string | undefined => {
    const lab = otherLabs.find((folder) => name.startsWith(folder));
    return lab && `part of ${lab}, which leaves the scheduler alone`;
  };
  const schedulers = all.filter(({ to }) => SCHEDULER_FILES.includes(to)).map(({ file }) => file.name);
  const outdated: LeftOut[] = [];
  let matches = [...all];
  for (let pair = findConflict(matches); pair; pair = findConflict(matches)) {
    const [{ to, file: one }, { file: other }] = pair;
    const rivals = matches.filter((match) => match.to === to).map(({ file }) => file.name);
    const labs = otherLabsAmong(rivals, schedulers);
    // A file beside an archive was changed after that was packed, or handed in to correct it.
    const [packed, loose] = archiveAround(one.name, other.name) ? [one, other] : [other, one];
    if (labs.length === 0 && archiveAround(packed.name, loose.name)) {
      outdated.push({ from: packed.name, why: `another version of ${loose.name}`, doubtful: true });
      matches = matches.filter(({ file }) => file !== packed);
    } else if (labs.length === 0) {
      const folders = branches(one.name, other.name);
      const cure = folders.every(Boolean) ? `name one of the folders ${folders.join(' and ')}` : 'remove one';
      throw new InputError(`${solution} has two different versions of ${to}: ${one.name} and ${other.name}; ${cure}`);
    }
    otherLabs.push(...labs);
    matches = matches.filter(({ file }) => !otherLab(file.name));
  }

  const leftOut: LeftOut[] = all.flatMap(({ file }) => {
    const why = otherLab(file.name);
    return why ? [{ from: file.name, why, doubtful: true }] : [];
  });
  const chosen = new Map<string, Match>();
  for (const match of matches) {
    const twin = chosen.get(match.to);
    if (twin) leftOut.push({ from: match.file.name, why: `the same as ${twin.file.name}` });
    else chosen.set(match.to, match);
  }
  return { matches: [...chosen.values()], leftOut: [...leftOut, ...outdated], otherLab };
}
