// A note on a rebuilt disk that says where the user wrote each line of the changed sources.
import type { Origin } from '../../../patch/types.ts';
import type { GuestDisk } from '../../guest-disk.ts';

export const ORIGINS_FILE = '/usr/.origins';

export interface SourceOrigin extends Origin {
  /** The disk's own sources have no such line. */
  readonly isNew: boolean;
}

/** From line `start` up to the next run, the lines are those of `file`, `shift` further on. */
type Run = [start: number, file: string, shift: number, isNew: boolean];
/** By the path on the disk. The size tells if a file has been edited in the guest since. */
type Note = Record<string, { readonly size: number; readonly runs: readonly Run[] }>;

/** Lines past the last origin follow on from it. */
export function packOrigins(
  files: ReadonlyMap<string, { size: number; origins: readonly SourceOrigin[] }>,
): Uint8Array {
  const note: Note = {};
  for (const [path, { size, origins }] of files) {
    const runs: Run[] = [];
    for (const [index, { file, line, isNew }] of origins.entries()) {
      const [last, shift] = [runs.at(-1), line - index - 1];
      if (last?.[1] !== file || last[2] !== shift || last[3] !== isNew) runs.push([index + 1, file, shift, isNew]);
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
  const current = new Map(Object.entries(note).filter(([path, { size }]) => disk.stat(path)?.size === size));
  return (path, line) => {
    const [, file = path, shift = 0, isNew = false] =
      current.get(path)?.runs.findLast(([start]) => start <= line) ?? [];
    return { file, line: line + shift, isNew };
  };
}
