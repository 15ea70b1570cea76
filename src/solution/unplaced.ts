// Why a text file found no place among the course's sources, and whether it may be the student's work all the same.
import { posix } from 'node:path';
import { toText } from '../patch/text.ts';
import type { SourceTree } from '../patch/types.ts';
import { plainBytes } from '../text/decode.ts';
import { type Course, isSystemFile } from './course.ts';
import type { SolutionFile } from './files.ts';
import type { Placed } from './lay.ts';
import { type LeftOut, NOT_A_SOURCE, printable, UNCHANGED } from './left-out.ts';
import { ALIKE, isProgram, namesakes, rootings, SOURCE_NAME, sourceName } from './match.ts';
import { filesUsedBy } from './new-files.ts';
import { SCHEDULER_FILES } from './rivals.ts';

type Reason = Omit<LeftOut, 'from'>;

/** The system's file that this one is like, though it is named as `proc.txt`, `newproc.h` or `scheduler.c`. */
function lookalike(course: Course, { name, bytes }: SolutionFile): string | undefined {
  const own = posix.basename(name).toLowerCase();
  const named = course.systemFiles.filter((path) => /\.[ch]$/.test(path) && own.includes(posix.parse(path).name));
  const [best] = [...named, ...SCHEDULER_FILES, 'src/kernel/proc.h']
    .map((path) => ({ path, likeness: course.likeness(path, bytes) }))
    .sort((one, other) => other.likeness - one.likeness);
  return best && best.likeness >= ALIKE && !course.isUnchanged(best.path, bytes) ? best.path : undefined;
}

/** A sentence for each new file, such as `kernel/proc2.h`, that no build will read and that may be meant for an old one. */
export function unusedVersions(course: Course, laid: SourceTree, placed: readonly Placed[]): string[] {
  const bytesOf = (path: string): Uint8Array => laid.get(path) ?? new Uint8Array();
  let used: Set<string> | undefined;
  return placed.flatMap(({ from, to }) => {
    const like = !course.tree.has(to) && isSystemFile(to) && lookalike(course, { name: to, bytes: bytesOf(to) });
    if (!like) return [];
    used ??= new Set(placed.flatMap((user) => filesUsedBy({ to: user.to, bytes: bytesOf(user.to) })));
    return used.has(to) ? [] : printable(`${from} is like ${like}, but was laid as a new file that nothing uses.`);
  });
}

export function whyUnplaced(course: Course, file: SolutionFile): Reason {
  const { name, bytes } = file;
  const like = lookalike(course, file);
  if (like) return { why: `like ${like}, but not named so`, doubtful: true };
  if (!/\.(md|html?)$/i.test(name) && /^\+\+\+ .*\n@@ -\d/m.test(toText(bytes))) {
    return { why: 'like a diff, but its name does not end in .diff', doubtful: true };
  }
  if (!SOURCE_NAME.test(sourceName(name))) return { why: NOT_A_SOURCE };
  if (isProgram(bytes)) return { why: 'a program of its own, which --program can compile' };
  // A test has its own makefile and headers. One that is named as a file of the system may be a part of that file.
  const doubtful = !/makefile$/i.test(name) && (/\.[cs]$/i.test(name) || namesakes(course, name).some(isSystemFile));
  return { why: "like none of the course's files, and no changed file uses it", doubtful };
}

/** For a file on a disk that is not laid: it lies outside /usr/src and /usr/include, or other files were handed in. */
export function whyAside(course: Course, laid: SourceTree, file: SolutionFile): Reason {
  const { name, bytes, onDisk } = file;
  const isLaid = (path: string): boolean =>
    toText(plainBytes(laid.get(path) ?? new Uint8Array())).trimEnd() === toText(bytes).trimEnd();
  if (onDisk === 'aside') {
    const like = lookalike(course, file);
    return { why: 'on the disk, but outside its sources', doubtful: like !== undefined && !isLaid(like) };
  }
  const path = rootings(name).find(({ root }) => /(^|\/)usr\/$/.test(root))?.rest ?? '';
  if (course.isUnchanged(path, bytes)) return { why: UNCHANGED };
  if (isLaid(path)) return { why: 'on the disk, and handed in beside it too' };
  return { why: 'on the disk, and the files beside it were taken instead', doubtful: SOURCE_NAME.test(path) };
}
