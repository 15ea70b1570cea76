// What a name says about which version of a file it is: `proc (1).h`, `proc-1.h`, `proc_final.h`, `proc.c.bak`.
import { ARCHIVE_ENDING } from '../archive/formats.ts';

export const BACKUP_ENDING = /(~|\.(bak|orig|old|rej|save|swp|backup)\d*|#)$/i;

/** Before an ending: the number that a browser or Canvas gives a second file of one name, or a word for "newer". */
const MARK =
  /(?: ?\((\d+)\)|-(\d{1,2})|[ _-]v(\d+)|[ _.-](final|new|fix(?:ed)?|corrected|now[aey]|popraw\w+|ostateczn\w+))(?=\.|$)/i;
/** Such a word says more than any number. */
const WORD_RANK = 1000;

/** One part of a path without its marks, and a rank that is higher for a later version. */
export function versionOf(part: string): { original: string; rank: number } {
  const found = MARK.exec(part);
  if (!found?.index) return { original: part, rank: 0 };
  const [mark, ...values] = found;
  const { original, rank } = versionOf(part.slice(0, found.index) + part.slice(found.index + mark.length));
  return { original, rank: rank + (Number(values.find(Boolean)) || (values[3] ? WORD_RANK : 0)) };
}

/** The path with the marks gone from its last part. */
export function originalName(path: string): string {
  const start = path.lastIndexOf('/') + 1;
  return path.slice(0, start) + versionOf(path.slice(start)).original;
}

/** Whether the paths part at two versions of one file, archive or folder, and `one` goes through the later. */
export function isLater(one: string, other: string): boolean {
  const [ours = [], theirs = []] = [one, other].map((path) => path.toLowerCase().split('/'));
  const at = ours.findIndex((part, index) => part !== theirs[index]);
  const [our, their] = [versionOf(ours[at] ?? ''), versionOf(theirs[at] ?? '')];
  // The folders lab-1 and lab-2 are two labs, but Canvas's lab-1.zip and lab-2.zip are two tries.
  const isFolder = at < ours.length - 1 && !ARCHIVE_ENDING.test(our.original);
  return our.original === their.original && our.rank > their.rank && (!isFolder || their.rank === 0);
}
