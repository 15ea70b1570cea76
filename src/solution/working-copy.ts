// A project folder's src/ and include/. Each file lies at its own path, so nothing has to be guessed.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { InputError } from '../errors.ts';
import { fileError, isFolder, readInput } from '../host.ts';
import { splitLines, toText } from '../patch/text.ts';
import type { SourceTree } from '../patch/types.ts';
import { plainBytes } from '../text/decode.ts';
import { Course, shortened } from './course.ts';
import type { LaidSolution, Placed } from './lay.ts';
import { doubtsAbout, type LeftOut } from './left-out.ts';
import { unusedVersions } from './unplaced.ts';

export const PROJECT_FILE = 'minix-sched.yaml';

const ROOTS = ['include', 'src'];
/** Of the files that the course lacks, only these are sources. Logs, notes and editors' backups are not. */
const NEW_SOURCE = /(\.[chs]|\/makefile)$/i;

/** Only a path can name one. `grade` reads each submission first, so a project file in it has no effect. */
export function isWorkingCopy(solution: unknown): solution is string {
  return typeof solution === 'string' && existsSync(join(solution, PROJECT_FILE)) && isFolder(join(solution, 'src'));
}

function filesBelow(root: string, folder: string): string[] {
  try {
    return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      if (entry.name.startsWith('.')) return [];
      if (entry.isDirectory()) return filesBelow(root, path);
      return entry.isFile() || statSync(join(root, path), { throwIfNoEntry: false })?.isFile() ? path : [];
    });
  } catch (error) {
    throw fileError('read', join(root, folder), error);
  }
}

/** A file that the folder lacks stays as the course has it. */
export function layWorkingCopy(original: SourceTree, root: string): LaidSolution {
  const tree = new Map(original);
  const placed: Placed[] = [];
  const leftOut: LeftOut[] = [];
  let course: Course | undefined;
  for (const from of ROOTS.flatMap((top) => (isFolder(join(root, top)) ? filesBelow(root, top) : [])).sort()) {
    const old = original.get(from);
    if (!old && !NEW_SOURCE.test(from)) continue;
    const saved = readInput(join(root, from));
    if (old && Buffer.compare(old, saved) === 0) continue;

    course ??= new Course(original);
    const [to, bytes] = [course.file(from) ?? shortened(from), plainBytes(saved)];
    if (course.isUnchanged(to, bytes)) continue;
    // "proc (1).c" and "proc - Copy.c" are what file managers leave behind.
    if (!old && /[^\w.+-]/.test(posix.basename(from))) {
      leftOut.push({ from, why: 'named as a copy, which no build reads', doubtful: true });
      continue;
    }
    const rival = placed.find((other) => other.to === to);
    if (rival) throw new InputError(`${rival.from} and ${from} would both be /usr/${to} in the guest; rename one`);
    tree.set(to, bytes);
    placed.push({ from, to });
  }
  const originsOf = ({ from, to }: Placed) =>
    splitLines(toText(tree.get(to) ?? new Uint8Array()), from).map(({ origin }) => origin);
  const doubts = [...doubtsAbout(leftOut), ...(course ? unusedVersions(course, tree, placed) : [])];
  return { tree, placed, leftOut, doubts, origins: new Map(placed.map((file) => [file.to, originsOf(file)])) };
}
