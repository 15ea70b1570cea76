// An archive's bytes, in memory or on the host, read a piece at a time.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

/** Plain data, so that it can go to another thread. A path is bytes too, since it need not be UTF-8. */
export type Stored = { readonly path: Uint8Array } | { readonly bytes: Uint8Array };

export interface Source {
  readonly size: number;
  /** Gives fewer bytes at the end. */
  read(start: number, length: number): Uint8Array;
  close(): void;
}

/** A file in an archive. */
export interface Member {
  readonly name: string;
  readonly size: number;
  /** Where it starts: in a zip, or in the row of all files that 7-Zip unpacks. */
  readonly offset: number;
  readonly crc: number | undefined;
  readonly isLink: boolean;
  /** Only in a zip. */
  readonly packed?: { readonly size: number; readonly method: number };
}

/** More than a class hands in, and few enough to list in memory. */
export const MOST_MEMBERS = 1_000_000;
export const ENCRYPTED = 'it is encrypted; pack it again without a password';

/** Its message is for the user. All other errors mean that the archive is damaged. */
export class Refusal extends Error {}

export function openSource(stored: Stored): Source {
  if ('bytes' in stored) {
    const { bytes } = stored;
    return { size: bytes.length, read: (start, length) => bytes.subarray(start, start + length), close() {} };
  }
  const file = openSync(Buffer.from(stored.path), 'r');
  const { size } = fstatSync(file);
  return {
    size,
    read(start, length) {
      const piece = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - start)));
      return piece.length > 0 ? piece.subarray(0, readSync(file, piece, 0, piece.length, start)) : piece;
    },
    close: () => closeSync(file),
  };
}
