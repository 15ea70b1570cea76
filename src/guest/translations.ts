// Keeps a machine's translations of guest code in the cache, so that the next one runs at full speed from the start.
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { digest, Store } from '../build/cache.ts';
import { packagePath, stampOf } from '../host.ts';
import type { TranslationShelf } from '../machine/types.ts';

/** A machine reads all of its shelf at the start. That pays for a compiler's many passes, but not for a short run. */
const ROOM = { measuring: 2 << 20, job: 8 << 20 };

let stamp: string | undefined;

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
  return { room: ROOM[use], read: () => store.read(key)?.bytes, write: (bytes) => void store.write(key, bytes) };
}
