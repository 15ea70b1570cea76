// The cache folder. An entry's name is the hash of everything that went into it, so an outdated one is never
// asked for again, and goes when room is needed.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { InputError } from '../errors.ts';
import { cachePath, writeWhole } from '../host.ts';

const DIGEST_BYTES = 32;
const MEGABYTE = 1 << 20;
const DEFAULT_LIMIT_MB = 1024;
/** What the smallest file takes on most disks. */
const BLOCK_BYTES = 4096;
/** The folder is measured again once this part of the limit has been written. */
const MEASURE_EVERY = 1 / 64;
const ABANDONED_MS = 24 * 3600 * 1000;

/** The folders of the cache. Nothing else in it is ever removed, for the user may have named any folder. */
const SHELVES = ['build', 'downloads', 'disks', 'images', 'translations'] as const;
const ENTRY_NAME = /^[0-9a-f]{64}(\.\d+\.partial)?$/;
const SCRATCH_NAME = /^scratch-[0-9A-Za-z]{6}$/;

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

function limitBytes(): number {
  const setting = process.env.MINIX_SCHED_CACHE_MB?.trim() || String(DEFAULT_LIMIT_MB);
  if (/^\d+$/.test(setting)) return Number(setting) * MEGABYTE;
  throw new InputError(`MINIX_SCHED_CACHE_MB must be a whole number of megabytes, not ${JSON.stringify(setting)}`);
}

/** Other commands work in the cache at the same time, and it may be read-only. That fails none of them. */
function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function filesIn(folder: string, pattern: RegExp): { path: string; size: number; usedMs: number }[] {
  const names = ifPossible(() => readdirSync(cachePath(folder))) ?? [];
  return names.flatMap((name) => {
    const path = cachePath(folder, name);
    const stats = pattern.test(name) ? ifPossible(() => statSync(path)) : undefined;
    return stats ? [{ path, size: Math.ceil(stats.size / BLOCK_BYTES) * BLOCK_BYTES, usedMs: stats.mtimeMs }] : [];
  });
}

/** Removes the entries that were used longest ago until the rest fit, and what killed commands left behind. */
function trim(room: number): void {
  const entries = SHELVES.flatMap((shelf) => filesIn(shelf, ENTRY_NAME)).sort((a, b) => b.usedMs - a.usedMs);
  const abandoned = ({ usedMs }: { usedMs: number }): boolean => Date.now() - usedMs > ABANDONED_MS;
  const doomed = filesIn('.', SCRATCH_NAME).filter(abandoned);
  let total = 0;
  for (const entry of entries) {
    total += entry.size;
    if (entry.path.endsWith('.partial') ? abandoned(entry) : total > room) doomed.push(entry);
  }
  for (const { path } of doomed) ifPossible(() => rmSync(path, { recursive: true }));
}

/** For each cache folder, the bytes that may still be written before it is measured again. */
const allowances = new Map<string, number>();

/** False if an entry of this size can never fit. */
function makeRoom(bytes: number): boolean {
  const limit = limitBytes();
  const size = Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
  if (size > limit) return false;
  let allowance = allowances.get(cachePath()) ?? 0;
  if (allowance < size) {
    allowance = Math.max(size, limit * MEASURE_EVERY);
    trim(limit - allowance);
  }
  allowances.set(cachePath(), allowance - size);
  return true;
}

/** One folder of the cache. Keys come from `digest`. Any entry may be gone by the time that it is asked for. */
export class Store {
  readonly #folder: string;

  constructor(shelf: (typeof SHELVES)[number]) {
    this.#folder = cachePath(shelf);
  }

  /** A damaged entry counts as a missing one. */
  read(key: string): Artifact | undefined {
    const path = `${this.#folder}/${key}`;
    const entry = ifPossible(() => readFileSync(path));
    if (!entry) return undefined;
    const bytes = entry.subarray(DIGEST_BYTES);
    const hash = digest(bytes);
    if (hash !== entry.toString('hex', 0, DIGEST_BYTES)) return undefined;
    ifPossible(() => utimesSync(path, new Date(), new Date()));
    return { bytes, hash };
  }

  write(key: string, bytes: Uint8Array): Artifact {
    const hash = digest(bytes);
    const path = `${this.#folder}/${key}`;
    ifPossible(() => statSync(path).isFile() || rmSync(path, { recursive: true }));
    const entry = Buffer.concat([Buffer.from(hash, 'hex'), bytes]);
    if (makeRoom(entry.length)) ifPossible(() => writeWhole(path, entry));
    return { bytes, hash };
  }
}
