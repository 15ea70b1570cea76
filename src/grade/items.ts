// Folders and archives as one tree, which is looked into only as far as it is asked.
import { existsSync, type Stats, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { type Entry, entriesIn, entriesOf, listEntries } from '../archive/entries.ts';
import { ARCHIVE_ENDING } from '../archive/formats.ts';
import { fileError } from '../host.ts';

export interface Item {
  readonly name: string;
  readonly isFolder: boolean;
  /** Whether it is a folder that git made. */
  readonly isClone: boolean;
  /** What lies directly in a folder or an archive. */
  children(): Item[];
  /** Every file below a folder, by its path from there, or else the file itself. `what` names it in messages. */
  entries(what: string): Entry[];
}

export const isArchive = ({ name, isFolder }: Item): boolean => !isFolder && ARCHIVE_ENDING.test(name);

function fileItem(entry: Entry): Item {
  const children = (): Item[] => itemsOf(entriesIn(entry, entry.name));
  return { name: entry.name, isFolder: false, isClone: false, children, entries: () => [entry] };
}

function itemsOf(entries: readonly Entry[]): Item[] {
  const files: Item[] = [];
  const folders = new Map<string, Entry[]>();
  for (const entry of entries) {
    const [first = '', ...rest] = entry.name.split('/');
    // A path that leads out of the archive has no folder to belong to.
    if (rest.length === 0 || first === '..') files.push(fileItem(entry));
    else {
      if (!folders.has(first)) folders.set(first, []);
      folders.get(first)?.push({ ...entry, name: rest.join('/') });
    }
  }
  const folderItem = ([name, inner]: [string, Entry[]]): Item => ({
    name,
    isFolder: true,
    isClone: false,
    children: () => itemsOf(inner),
    entries: () => inner,
  });
  return [...[...folders].map(folderItem), ...files];
}

function statusOf(path: string | Buffer): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function identityOf(path: string | Buffer): string | undefined {
  if (!statusOf(path)) return undefined;
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev} ${ino}`;
}

/** A link that leads nowhere counts as a folder, so that its row can say so. */
function hostItem(name: string, path: Buffer, hidden: readonly string[]): Item {
  const status = statusOf(path);
  if (status?.isFile()) return fileItem({ name, size: status.size, place: { path } });
  if (status && !status.isDirectory()) return fileItem({ name, size: 0, refused: 'a device or pipe', place: { path } });
  const children = (): Item[] => {
    try {
      return entriesOf(path)
        .filter((inner) => !/^(\.|(__MACOSX|Thumbs\.db|desktop\.ini)$)/i.test(inner.name))
        .filter((inner) => !hidden.includes(identityOf(inner.path) ?? ''))
        .map((inner) => hostItem(inner.name, inner.path, hidden));
    } catch (error) {
      throw fileError('read', path.toString(), error);
    }
  };
  const isClone = existsSync(Buffer.concat([path, Buffer.from('/.git')]));
  return { name, isFolder: true, isClone, children, entries: (what) => listEntries(path, what) };
}

/** `hidden` are files and folders that may lie in it and are no part of it. */
export function itemAt(path: string, hidden: readonly string[]): Item {
  const identities = hidden.flatMap((other) => identityOf(other) ?? []);
  return hostItem(basename(resolve(path)), Buffer.from(path), identities);
}
