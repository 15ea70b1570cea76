// What Moodle's and Canvas's file names say: whose a file is, and what the student called it.
import { ARCHIVE_ENDING } from '../archive/formats.ts';

export type Platform = 'Moodle' | 'Canvas' | 'GitHub Classroom';

export interface Label {
  readonly platform: Platform;
  readonly name: string;
  readonly id: string;
  readonly late: boolean;
  /** The student's own name for it. Empty for a folder that the platform made. */
  readonly original: string;
  /** Whether the student typed it into the platform's page. */
  readonly isTyped: boolean;
  /** What the path of a feedback file starts with, in the zip that Moodle takes back. */
  readonly feedbackPrefix?: string;
}

const MOODLE = /^((.*?)_(\d+))_assignsubmission_([a-z]+)(_|(?=\.)|$)(.*)$/s;
const CANVAS =
  /^(?:(?<lateAnon>LATE_)?anon_(?<code>[A-Za-z\d]+)|(?<name>[^_\p{Lu}]*)(?<late>_LATE|_late)?_(?<user>\d+))_(?:(?<file>\d+)_(?<original>.+)|(?<typed>text|link)\.html)$/su;

export function moodleLabel(fileName: string, isFolder: boolean): Label | undefined {
  const [, student, name = '', id = '', plugin, separator, original = ''] = MOODLE.exec(fileName) ?? [];
  if (!student) return undefined;
  const feedbackPrefix = `${student}_assignsubmission_file${isFolder && !original ? `${separator}/` : '_'}`;
  return { platform: 'Moodle', name, id, late: false, original, isTyped: plugin !== 'file', feedbackPrefix };
}

function canvasLabel(fileName: string): (Label & { readonly file: string | undefined }) | undefined {
  const { lateAnon, code, name, late, user, file, original, typed } = CANVAS.exec(fileName)?.groups ?? {};
  const id = code ?? user;
  if (id === undefined) return undefined;
  const facts = { late: Boolean(late ?? lateAnon), original: original ?? `${typed}.html`, isTyped: Boolean(typed) };
  return { platform: 'Canvas', name: name || (code ? 'anon' : id), id, file, ...facts };
}

function isConsistent(pairs: readonly (readonly [key: string, value: string])[]): boolean {
  const values = new Map(pairs);
  return pairs.every(([key, value]) => values.get(key) === value);
}

/**
 * A label for each name that has one. Names such as `lab_2_1_nowak.zip` only look like Canvas's, and to believe them
 * would make one student of several. So none is believed unless the numbers behave as Canvas's do.
 */
export function canvasLabels(fileNames: readonly string[]): (Label | undefined)[] {
  const labels = fileNames.map(canvasLabel);
  const found = labels.filter((label) => label !== undefined);
  const isLone = found.length > 1 && new Set(found.map(({ id }) => id)).size === 1;
  const isBelieved =
    isConsistent(found.map(({ id, name }) => [id, name])) &&
    isConsistent(
      found.flatMap(({ id, file, original }) =>
        file ? [[file, `${id} ${original.replace(ARCHIVE_ENDING, '')}`]] : [],
      ),
    ) &&
    !(isLone && found.every(({ original }) => ARCHIVE_ENDING.test(original)));
  return isBelieved ? labels : labels.map(() => undefined);
}

/** GitHub Classroom names a repository ASSIGNMENT-LOGIN, and clones them into ASSIGNMENT-submissions. */
export function assignmentPrefix(folder: string, names: readonly string[], areClones: boolean): string | undefined {
  const [first = '', second] = names;
  const named = /^(.+-)submissions$/.exec(folder.replace(ARCHIVE_ENDING, ''))?.[1];
  if (named && names.some((name) => name.startsWith(named))) return named;
  if (!areClones || second === undefined) return undefined;
  const prefixes = [...first.matchAll(/-/g)].map(({ index }) => first.slice(0, index + 1));
  return prefixes.findLast((prefix) => names.every((name) => name.startsWith(prefix)));
}

export function repositoryLabel(name: string, prefix: string | undefined): Label | undefined {
  const id = prefix && name.startsWith(prefix) && name.slice(prefix.length);
  return id ? { platform: 'GitHub Classroom', name, id, late: false, original: '', isTyped: false } : undefined;
}
