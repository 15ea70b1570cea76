// Which of the course's files each file of a solution is a version of: by its path where that is whole, else by content.
import { posix } from 'node:path';
import { InputError } from '../errors.ts';
import { toText } from '../patch/text.ts';
import { type Course, isSystemFile, shortened } from './course.ts';
import type { SolutionFile } from './files.ts';
import { originalName } from './versions.ts';

/** An edited file is more like its original than this, and a test program that shares its name is not. */
export const ALIKE = 0.55;
/** Files with fewer names than this are alike by chance. */
const FEWEST_NAMES = 20;
/** Content decides between two files only with a lead of this much. */
const CLEAR_LEAD = 0.08;

export const SOURCE_NAME = /(\.[chs]|(^|\/)makefile)$/i;
const BACKUP_WORD = /^(old|orig|original|originals|org|backup|backups|bak|bkp|copy|kopia|kopie|star[yea]|orygina\w*)$/;

export interface Match {
  readonly file: SolutionFile;
  /** The path below /usr. */
  readonly to: string;
  /** The folder that stands for /usr, if the file lies at `to` below it. */
  readonly root?: string | undefined;
}

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[a-z]+/g) ?? [];
}

export function soundsLikeBackup(text: string): boolean {
  return wordsOf(text).some((word) => BACKUP_WORD.test(word));
}

export function isProgram(bytes: Uint8Array): boolean {
  return /\bmain\s*\(/.test(toText(bytes));
}

/** Mail and course sites make people add `.txt`, and Canvas then numbers that: `proc.c-1.txt`, `Makefile-1`. */
export function sourceName(name: string): string {
  const plain =
    /\.[chs]$/i.test(name) || !/(\.[chs]\.txt|makefile)$/i.test(originalName(name)) ? name : originalName(name);
  return plain.replace(/(\.[chs])\.txt$/i, '$1');
}

/** Each way to read a path as the folder that stands for /usr, and the rest. */
export function rootings(name: string): { root: string; rest: string }[] {
  return [...sourceName(name).matchAll(/(?<=^|\/)(src|include)\//gi)].map(({ index }) => ({
    root: name.slice(0, index),
    rest: sourceName(name).slice(index),
  }));
}

/** The course's files of the same name. Failing those, a flat folder's `table_mm.c` or `table (2).c` is a `table.c`. */
export function namesakes(course: Course, name: string): string[] {
  const { base, name: stem, ext } = posix.parse(sourceName(name));
  const same = [base, originalName(base)].map((own) => course.named(own)).find(({ length }) => length > 0);
  return same ?? [...new Set(wordsOf(stem))].flatMap((word) => course.named(word + ext).filter(isSystemFile));
}

/** Those of `paths` whose folders the name mentions best, as `include-minix/const.h` and `mm_table.c` do. */
export function bestHinted(paths: readonly string[], name: string): string[] {
  const words = wordsOf(name);
  // The nearer to the file a folder is mentioned, the more it says.
  const score = (path: string): number => words.lastIndexOf(posix.basename(posix.dirname(path)));
  const best = Math.max(...paths.map(score));
  return paths.filter((path) => score(path) === best);
}

/** The file that the path's own last folder points to, as in `kernel/proc.c`. */
function inNamedFolder(course: Course, name: string): string | undefined {
  const [, ending] = /(?:^|\/)((?:kernel|mm|fs)\/[^/]+)$/i.exec(originalName(sourceName(name))) ?? [];
  return ending && course.file(`src/${ending}`);
}

function byContent(course: Course, { name, bytes }: SolutionFile): string[] {
  // A scheduler's author hardly ever changes a command or a library, so that takes more proof.
  const isPlausible = (path: string): boolean =>
    isSystemFile(path) ||
    course.isUnchanged(path, bytes) ||
    wordsOf(name).includes(posix.basename(posix.dirname(path))) ||
    course.namesIn(bytes).size >= FEWEST_NAMES;
  const scored = namesakes(course, name)
    .filter(isPlausible)
    .map((path) => ({ path, likeness: course.likeness(path, bytes) }));
  const best = Math.max(ALIKE, ...scored.map(({ likeness }) => likeness));
  const close = scored.filter(({ likeness }) => likeness >= Math.max(ALIKE, best - CLEAR_LEAD)).map(({ path }) => path);
  const unchanged = close.find((path) => course.isUnchanged(path, bytes));
  return unchanged ? [unchanged] : bestHinted(close, name);
}

/** The folders that stand for /usr. Another project's `src/` and `include/` hold nothing like the course's files. */
export function findRoots(course: Course, files: readonly SolutionFile[]): Set<string> {
  const roots = new Set<string>();
  for (const { name, bytes } of files) {
    for (const { root, rest } of rootings(name).filter((way) => !roots.has(way.root))) {
      const path = course.file(rest);
      if (path && (inNamedFolder(course, name) || course.likeness(path, bytes) >= ALIKE)) roots.add(root);
    }
  }
  return roots;
}

/** The place of a file that the course lacks, if it lies among the sources: `include/groups.h`, but not `src/test.c`. */
function newPath(course: Course, rest: string): string | undefined {
  const spelt = rest === rest.toUpperCase() ? rest.toLowerCase().replace(/makefile$/, 'Makefile') : rest;
  const [top = '', second = '', ...others] = spelt.split('/');
  const isAmongSources = /^include$/i.test(top) ? /\.h$/i.test(rest) : others[0] && course.folder(`${top}/${second}`);
  if (!isAmongSources || !SOURCE_NAME.test(rest) || /[^\w.+/-]/.test(rest)) return undefined;
  const folder = posix.dirname(spelt);
  return shortened(`${course.folder(folder) ?? folder.toLowerCase()}/${posix.basename(spelt)}`);
}

export function matchFile(course: Course, roots: ReadonlySet<string>, file: SolutionFile): Match | undefined {
  const { root, rest = '' } = rootings(file.name).find((way) => roots.has(way.root)) ?? {};
  const inPlace = course.file(rest);
  if (inPlace) return { file, to: inPlace, root };
  if (!SOURCE_NAME.test(sourceName(file.name))) return undefined;

  const created = root === undefined ? undefined : newPath(course, rest);
  const original = course.file(originalName(rest));
  if (original && course.likeness(original, file.bytes) >= ALIKE) return { file, to: original, root };
  // A new file deep in the tree may well have begun as a copy of an old one.
  if (created && !/^include\/[^/]+$/.test(created) && course.folder(posix.dirname(created))) {
    const isMisplaced = course.named(posix.basename(created)).length > 0 && isSystemFile(created);
    if (!isMisplaced) return { file, to: created, root };
  }
  const alike = byContent(course, file);
  // The makefiles of commands and libraries are all alike, and a new one is a version of none of them.
  const isGuess = !alike.some(isSystemFile) && (alike.length > 1 || created !== undefined);
  const [to = inNamedFolder(course, file.name), ...others] = isGuess ? [] : alike;
  if (others.length > 0) {
    throw new InputError(
      `${file.name} could be ${[to, ...others].join(' or ')}; put it in a folder that says which, such as ${to}`,
    );
  }
  if (to) return { file, to };
  return created ? { file, to: created, root } : undefined;
}
