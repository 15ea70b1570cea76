// The students in a class's folder or download, each with their files, and one shard's part of them.
import { byName, type Entry, entriesIn } from '../archive/entries.ts';
import { ARCHIVE_ENDING, DISK_ENDING } from '../archive/formats.ts';
import { InputError } from '../errors.ts';
import { type Item, isArchive, itemAt } from './items.ts';
import {
  assignmentPrefix,
  canvasLabels,
  type Label,
  moodleLabel,
  type Platform,
  repositoryLabel,
} from './platforms.ts';

export interface Submission extends Pick<Label, 'feedbackPrefix'> {
  /** The student's as the platform gives it, or else the folder's or file's. Treat it as text. */
  readonly name: string;
  /** What the platform knows the student by. Empty without a platform. */
  readonly id: string;
  readonly platform: Platform | undefined;
  readonly late: boolean;
  /** Lists what was uploaded, and what was typed into the platform's page. */
  list(): { uploaded: Entry[]; typed: Entry[] };
}

export interface Class {
  /** In the order of their names. */
  readonly submissions: Submission[];
  /** Files that are nobody's. */
  readonly strays: string[];
}

/** The `index`th of `count` parts, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Results must not depend on whose it is. */
export const SUBMISSION = 'the submission';
/** `Nowak.patch` is named after a student, and `proc.c.patch` is not. */
const PATCH_ENDING = /(?<!\.[chs])\.(patch|diff)$/i;
const ENDINGS = [ARCHIVE_ENDING, DISK_ENDING, PATCH_ENDING];
/** How many folders and archives may lie around a download. */
const MOST_WRAPPERS = 3;

const isContainer = (item: Item): boolean => item.isFolder || isArchive(item);
const isOneSolution = (items: readonly Item[]): boolean =>
  ['src', 'include'].every((folder) => items.some(({ name }) => name === folder));

function labelsOf(items: readonly Item[]): (Label | undefined)[] {
  const canvas = canvasLabels(items.map(({ name }) => name));
  return items.map(({ name, isFolder }, index) => moodleLabel(name, isFolder) ?? canvas[index]);
}

function prefixOfClones(parent: Item, items: readonly Item[]): string | undefined {
  const folders = items.filter(({ isFolder }) => isFolder);
  const areClones = folders.every(({ isClone }) => isClone);
  return assignmentPrefix(
    parent.name,
    folders.map(({ name }) => name),
    areClones,
  );
}

/** What the item holds, if it is a platform's download or the wrapping of one. */
function asDownload(item: Item, depth = 1): { parent: Item; items: Item[] } | undefined {
  if (!isContainer(item) || depth > MOST_WRAPPERS) return undefined;
  let items: Item[];
  try {
    items = item.children();
  } catch (error) {
    // It gets a row, which says what is wrong with it.
    if (error instanceof InputError) return undefined;
    throw error;
  }
  const platforms = labelsOf(items).map((label) => label?.platform);
  const isCanvas = platforms.filter((platform) => platform === 'Canvas').length > items.length / 2;
  if (platforms.includes('Moodle') || isCanvas || prefixOfClones(item, items)) return { parent: item, items };
  const [only, other] = items;
  return only && !other ? asDownload(only, depth + 1) : undefined;
}

function plainSubmission(item: Item, name: string): Submission {
  const list = (): ReturnType<Submission['list']> => {
    const entries = item.entries(SUBMISSION);
    return { uploaded: isArchive(item) ? entries.flatMap((file) => entriesIn(file, SUBMISSION)) : entries, typed: [] };
  };
  return { name, id: '', platform: undefined, late: false, list };
}

type Part = readonly [Item, Label];

function labelledSubmission(parts: readonly [Part, ...Part[]]): Submission {
  const [[, { name, id, platform, feedbackPrefix }]] = parts;
  const list = (): ReturnType<Submission['list']> => {
    const lists: ReturnType<Submission['list']> = { uploaded: [], typed: [] };
    for (const [item, { original, isTyped }] of parts) {
      for (const entry of item.entries(SUBMISSION)) {
        const own = [original, item.isFolder && entry.name].filter(Boolean).join('/') || 'upload';
        lists[isTyped && /\.html?$/i.test(own) ? 'typed' : 'uploaded'].push({ ...entry, name: own });
      }
    }
    return lists;
  };
  const late = parts.some(([, label]) => label.late);
  return { name, id, platform, late, list, ...(feedbackPrefix && { feedbackPrefix }) };
}

class Finder {
  readonly strays: string[] = [];
  readonly #plain: { item: Item; stem: string }[] = [];
  /** A student has several parts, and has them twice where a download lies beside its unpacked copy. */
  readonly #parts = new Map<string, [Part, ...Part[]]>();

  /** Within a download nothing is taken for another, so no student can bring in more rows. */
  add(parent: Item, items: readonly Item[], isDownload: boolean): void {
    const labels = labelsOf(items);
    const prefix = prefixOfClones(parent, items);
    for (const [index, item] of items.entries()) {
      const label = labels[index] ?? (item.isFolder ? repositoryLabel(item.name, prefix) : undefined);
      const download = label || isDownload ? undefined : asDownload(item);
      const ending = ENDINGS.find((pattern) => pattern.test(item.name));
      if (label) {
        const key = JSON.stringify([label.platform, label.id, label.name]);
        this.#parts.set(key, [[item, label], ...(this.#parts.get(key) ?? [])]);
      } else if (download) this.add(download.parent, download.items, true);
      else if (item.isFolder) this.#plain.push({ item, stem: item.name });
      else if (ending) this.#plain.push({ item, stem: item.name.replace(ending, '') });
      else this.strays.push(item.name);
    }
  }

  submissions(): Submission[] {
    // Where the ending is all that tells two apart, it stays.
    const plain = this.#plain.map(({ item, stem }) => {
      const isShared = this.#plain.some((other) => other.item !== item && other.stem === stem);
      return plainSubmission(item, isShared ? item.name : stem);
    });
    const labelled = [...this.#parts.values()].map((parts) => labelledSubmission(parts.reverse() as [Part, ...Part[]]));
    return [...plain, ...labelled].sort((a, b) => byName(a.name, b.name) || byName(a.id, b.id));
  }
}

/** A zip of a class's folder holds that folder, and the students only below it. */
function unwrapped(archive: Item): { parent: Item; items: Item[] } {
  const items = archive.children();
  const [only, other] = items;
  const isWrapper = only?.isFolder && !other && !labelsOf(items)[0];
  return isWrapper ? { parent: only, items: only.children() } : { parent: archive, items };
}

/** `others` are the teacher's own files and folders, which may lie among the submissions. */
export function listSubmissions(path: string, others: readonly string[]): Class {
  const root = itemAt(path, others);
  const { parent, items } = root.isFolder ? { parent: root, items: root.children() } : unwrapped(root);
  const finder = new Finder();
  if (!isOneSolution(items)) finder.add(parent, items, false);
  const submissions = finder.submissions();
  if (submissions.length === 0) {
    throw new InputError(
      `${path} holds no submissions; name the platform's download, or a folder with a folder or archive for each student`,
    );
  }
  return { submissions, strays: finder.strays };
}

/** The whole folder or file as one student's. */
export function loneSubmission(path: string): Class {
  const item = itemAt(path, []);
  // Refuses a path that leads nowhere, which is no fault of the student's.
  if (item.isFolder) item.children();
  return { submissions: [plainSubmission(item, item.name)], strays: [] };
}

export function inShard<T>(all: readonly T[], { index, count }: Shard): T[] {
  if (![index, count].every(Number.isInteger) || index < 1 || index > count) {
    throw new InputError(`a shard is one of 1/N to N/N, such as 1/4; got ${index}/${count}`);
  }
  return all.filter((_, at) => at % count === index - 1);
}
