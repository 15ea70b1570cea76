import { existsSync, mkdirSync, readdirSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { digest, Store } from '../../src/build/cache.ts';
import { cachePath } from '../../src/host.ts';
import { scratchFolder } from '../support/cli.ts';

const KB = 1024;
const age = (path, hours) => utimesSync(path, new Date(), new Date(Date.now() - hours * 3600_000));

beforeEach(() => {
  vi.stubEnv('MINIX_SCHED_CACHE', scratchFolder());
  vi.stubEnv('MINIX_SCHED_CACHE_MB', '1');
});
afterEach(() => vi.unstubAllEnvs());

test('the entries used longest ago make room, on whichever shelf they lie', () => {
  const [downloads, disks] = [new Store('downloads'), new Store('disks')];
  for (const [index, name] of ['old but used', 'old', 'new'].entries()) {
    downloads.write(digest(name), new Uint8Array(300 * KB));
    age(cachePath('downloads', digest(name)), 3 - index);
  }
  downloads.read(digest('old but used'));
  disks.write(digest('disk'), new Uint8Array(300 * KB));
  expect(readdirSync(cachePath('downloads')).sort()).toEqual([digest('old but used'), digest('new')].sort());
  expect(disks.read(digest('disk')).bytes).toHaveLength(300 * KB);
});

test('many small entries stay within the limit, and one above it is not kept', () => {
  const store = new Store('build');
  for (let index = 0; index < 150; index++) store.write(digest(`${index}`), new Uint8Array(10 * KB));
  expect(store.write(digest('huge'), new Uint8Array(2048 * KB)).bytes).toHaveLength(2048 * KB);
  const sizes = readdirSync(cachePath('build')).map((name) => statSync(cachePath('build', name)).size);
  expect(sizes.length).toBeGreaterThan(70);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(1024 * KB);
});

test("what a killed command left is removed, and the user's own files never are", () => {
  const folders = ['scratch-dead00', 'scratch-alive0', 'build/notes', 'photos'];
  for (const folder of folders) mkdirSync(cachePath(folder), { recursive: true });
  writeFileSync(cachePath('build/notes/big'), new Uint8Array(2048 * KB));
  for (const folder of folders) age(cachePath(folder), folder.includes('alive') ? 1 : 100);
  new Store('build').write(digest('key'), new Uint8Array(1));
  expect(folders.filter((folder) => !existsSync(cachePath(folder)))).toEqual(['scratch-dead00']);
});

test('a damaged entry is a missing one, and is replaced', () => {
  const store = new Store('disks');
  const [cut, folder] = [digest('cut'), digest('folder')];
  store.write(cut, new Uint8Array(100));
  truncateSync(cachePath('disks', cut), 90);
  mkdirSync(cachePath('disks', folder));
  for (const key of [cut, folder]) {
    expect(store.read(key)).toBeUndefined();
    store.write(key, Uint8Array.of(7));
    expect([...store.read(key).bytes]).toEqual([7]);
  }
});

test('a limit that is not a number is refused by name', () => {
  vi.stubEnv('MINIX_SCHED_CACHE_MB', '2 GB');
  expect(() => new Store('build').write(digest('key'), new Uint8Array(1))).toThrow('MINIX_SCHED_CACHE_MB must be');
});
