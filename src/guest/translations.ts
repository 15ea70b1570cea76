// Keeps a machine's translations of guest code in the cache, so that the next one runs at full speed from the start.
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Artifact, digest, Store } from '../build/cache.ts';
import { packagePath, stampOf } from '../host.ts';
import type { TranslationShelf } from '../machine/types.ts';

/** A machine reads all of its shelf at the start. That pays for a compiler's many passes, but not for a short run. */
const ROOM = { measuring: 2 << 20, job: 8 << 20 };

let stamp: string | undefined;
/** Machines share their compiled code only if they are given the very same array. */
const lastRead = new Map<string, Artifact>();

/** Changes whenever the translator does, whether it runs from its sources or from a bundle. */
function translatorStamp(): string {
  const own = dirname(fileURLToPath(import.meta.url));
  const isBundle = import.meta.url.endsWith('.js');
  const folder = isBundle ? own : packagePath('src/machine');
  const names = readdirSync(folder, { recursive: !isBundle, encoding: 'utf8' }).filter((name) => /\.[jt]s$/.test(name));
  return stampOf(names.map((name) => join(folder, name)));
}

/** Any translations are safe with any disk. Disks of about one size are likely to hold the same programs. */
export function translationsFor(disk: Uint8Array, use: keyof typeof ROOM): TranslationShelf {
  stamp ??= translatorStamp();
  const key = digest(stamp, use, String(disk.length >> 22));
  const store = new Store('translations');
  const read = (): Uint8Array | undefined => {
    const found = store.read(key);
    if (found && found.hash !== lastRead.get(use)?.hash) lastRead.set(use, found);
    return found && lastRead.get(use)?.bytes;
  };
  return { room: ROOM[use], read, write: (bytes) => void store.write(key, bytes) };
}
