// A note on a rebuilt disk that says where the user wrote each line of the changed sources.
import type { Origin } from '../../../patch/types.ts';
import type { GuestDisk } from '../../guest-disk.ts';

export const ORIGINS_FILE = '/usr/.origins';

export interface SourceOrigin extends Origin {
  /** The disk's own sources have no such line. */
  readonly isNew: boolean;
}

/** `count` lines in a row. */
type Run = [file: string, line: number, count: number, isNew: boolean];
/** By the path on the disk. The size tells if a file has been edited in the guest since. */
type Note = Record<string, { readonly size: number; readonly runs: readonly Run[] }>;

export function packOrigins(
  files: ReadonlyMap<string, { size: number; origins: readonly SourceOrigin[] }>,
): Uint8Array {
  const note: Note = {};
  for (const [path, { size, origins }] of files) {
    const runs: Run[] = [];
    for (const { file, line, isNew } of origins) {
      const last = runs.at(-1);
      if (last?.[0] === file && last[1] + last[2] === line && last[3] === isNew) last[2]++;
      else runs.push([file, line, 1, isNew]);
    }
    note[path] = { size, runs };
  }
  return new TextEncoder().encode(JSON.stringify(note));
}

/** Gives the origin of a line of a file on the disk. Without a note, that is the line itself. */
export function readOrigins(disk: GuestDisk): (path: string, line: number) => SourceOrigin {
  const note = (
    disk.stat(ORIGINS_FILE) ? JSON.parse(new TextDecoder().decode(disk.readFile(ORIGINS_FILE))) : {}
  ) as Note;
  const origins = new Map(
    Object.entries(note)
      .filter(([path, { size }]) => disk.stat(path)?.size === size)
      .map(([path, { runs }]) => [
        path,
        runs.flatMap(([file, line, length, isNew]) =>
          Array.from({ length }, (_, at) => ({ file, line: line + at, isNew })),
        ),
      ]),
  );
  return (path, line) => origins.get(path)?.[line - 1] ?? { file: path, line, isNew: false };
}
