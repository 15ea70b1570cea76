// An archive's bytes, in memory or on the host, read a piece at a time.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

/** A path is bytes too, since it need not be UTF-8. */
export type Stored = { readonly path: Uint8Array } | { readonly bytes: Uint8Array };

export interface Source {
  readonly size: number;
  /** Gives fewer bytes at the end. */
  read(start: number, length: number): Uint8Array;
}

/** A file in an archive. */
export interface Member {
  readonly name: string;
  readonly size: number;
  /** Where it starts: in a zip, or in the row of all files that 7-Zip unpacks. */
  readonly offset: number;
  readonly crc: number | undefined;
  readonly isLink: boolean;
  /** The size of that whole row. */
  readonly rowSize?: number;
  /** Only in a zip. */
  readonly packed?: { readonly size: number; readonly method: number };
}

/** More than a class hands in, and few enough to list in memory. */
export const MOST_MEMBERS = 1_000_000;
export const ENCRYPTED = 'it is encrypted; pack it again without a password';

/** Its message is for the user. All other errors mean that the archive is damaged. */
export class Refusal extends Error {}

/** Copies as much as fits from `start` on, and gives how much that was. */
export type Fill = (into: Uint8Array, start: number) => number;

export function withStored<T>(stored: Stored, use: (size: number, fill: Fill) => T): T {
  if ('bytes' in stored) {
    return use(stored.bytes.length, (into, start) => {
      const piece = stored.bytes.subarray(start, start + into.length);
      into.set(piece);
      return piece.length;
    });
  }
  const file = openSync(Buffer.from(stored.path), 'r');
  try {
    return use(fstatSync(file).size, (into, start) => readSync(file, into, 0, into.length, start));
  } finally {
    closeSync(file);
  }
}
