// The submissions in a class's folder, and one shard's part of them.
import { statSync } from 'node:fs';
import { InputError } from '../errors.ts';
import { fileError } from '../host.ts';
import { byName, entriesOf } from '../solution/files.ts';

export interface Submission {
  /** Its folder's name, or its zip's without the ending. Treat it as text. */
  readonly name: string;
  /** @internal */
  readonly path: Buffer;
}

/** The `index`th of `count` parts, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

const ZIP = /\.zip$/i;

function identityOf(path: string | Buffer): string | undefined {
  const status = statSync(path, { bigint: true, throwIfNoEntry: false });
  return status && `${status.dev} ${status.ino}`;
}

/** A link that leads nowhere counts as a folder, so that its row can say so. */
function isFile(path: Buffer): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** In the order of their names. `results` are folders of `grade`'s own, which may lie among them. */
export function listSubmissions(
  folder: string,
  results: readonly string[],
): { submissions: Submission[]; ignored: string[] } {
  let entries: ReturnType<typeof entriesOf>;
  try {
    entries = entriesOf(Buffer.from(folder)).filter(({ name }) => !/^(\.|__MACOSX$)/.test(name));
  } catch (error) {
    throw fileError('read', folder, error);
  }
  const ours = results.flatMap((path) => identityOf(path) ?? []);
  const isResults = (path: Buffer): boolean => {
    try {
      return ours.includes(identityOf(path) ?? '');
    } catch {
      return false;
    }
  };
  const ignored = entries.filter(({ name, path }) => isFile(path) && !ZIP.test(name));
  const handedIn = entries.filter((entry) => !ignored.includes(entry) && !isResults(entry.path));
  if (handedIn.length === 0) {
    throw new InputError(`${folder} holds no submissions; give each one a folder or a zip of its own there`);
  }

  // Where the ending is all that tells two apart, it stays.
  const stemOf = ({ name, path }: Submission): string => (isFile(path) ? name.replace(ZIP, '') : name);
  const stems = handedIn.map(stemOf);
  const submissions = handedIn.map((entry, index) => {
    const stem = stems[index] ?? '';
    return { ...entry, name: stems.indexOf(stem) === stems.lastIndexOf(stem) ? stem : entry.name };
  });
  return { submissions: submissions.sort((a, b) => byName(a.name, b.name)), ignored: ignored.map(({ name }) => name) };
}

export function inShard<T>(all: readonly T[], { index, count }: Shard): T[] {
  if (![index, count].every(Number.isInteger) || index < 1 || index > count) {
    throw new InputError(`a shard is one of 1/N to N/N, such as 1/4; got ${index}/${count}`);
  }
  return all.filter((_, at) => at % count === index - 1);
}
