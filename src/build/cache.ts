// A content-addressed store: an entry's name is the hash of everything that went into it.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { cachePath, writeWhole } from '../host.ts';

const DIGEST_BYTES = 32;

export function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  // The length keeps ["ab", "c"] apart from ["a", "bc"].
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

/** Built bytes with their hash, which stands for them in the keys of later steps. */
export interface Artifact {
  readonly bytes: Uint8Array;
  readonly hash: string;
}

export class BuildCache {
  private readonly folder = cachePath('build');

  /** A damaged entry counts as a missing one. */
  read(key: string): Artifact | undefined {
    try {
      const entry = readFileSync(`${this.folder}/${key}`);
      const bytes = entry.subarray(DIGEST_BYTES);
      const hash = digest(bytes);
      return hash === entry.toString('hex', 0, DIGEST_BYTES) ? { bytes, hash } : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, bytes: Uint8Array): Artifact {
    const hash = digest(bytes);
    writeWhole(`${this.folder}/${key}`, Buffer.concat([Buffer.from(hash, 'hex'), bytes]));
    return { bytes, hash };
  }
}
