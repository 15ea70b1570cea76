import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FileSystem } from '../../src/disk/file-system.ts';
import { makeFileSystem } from '../../src/disk/mkfs.ts';
import { openDisk } from '../../src/guest/open.ts';
import { directory, file, fsckMinix, latin1, mkfsMinix, partitioned, pattern, sameBytes } from '../support/disks.ts';
import { tool } from '../support/tools.ts';

const shape = { blocks: 2048, inodes: 256, time: 1000 };
const now = { time: 2000 };
const K = 1024;
const withTools = tool('mkfs.minix') && tool('fsck.minix');

describe('makeFileSystem', () => {
  const entries = [
    file('/etc/motd', 'hello', { mode: 0o600, uid: 7, gid: 8 }),
    { path: '/tmp', directory: true, mode: 0o777 },
    { path: '/dev/hd0', device: 0x300, block: true },
    { path: '/dev/null', device: 0x103 },
    { path: '/fourteen-chars', linkTo: '/etc/motd' },
  ];

  test('keeps kinds, modes, owners and links, and always gives the same bytes', () => {
    const bytes = makeFileSystem(shape, entries);
    const files = new FileSystem(bytes);
    expect(files.list('/')).toEqual(['dev', 'etc', 'fourteen-chars', 'tmp']);
    expect(files.stat('/fourteen-chars')).toMatchObject({ mode: 0o100600, uid: 7, gid: 8, links: 2, mtime: 1000 });
    expect(['/tmp', '/dev/hd0', '/dev/null'].map((path) => files.stat(path).mode)).toEqual([0o40777, 0o60666, 0o20666]);
    expect(sameBytes(bytes, makeFileSystem(shape, entries))).toBe(true);
  });

  test('sets bit 0 of each map and leaves the bits past the end clear', () => {
    const bytes = makeFileSystem(shape, []);
    for (const map of [2 * K, 3 * K]) expect([...bytes.subarray(map, map + K)]).toEqual([3, ...Array(K - 1).fill(0)]);
  });

  test('lets a later file replace one name of an earlier one', () => {
    const files = new FileSystem(makeFileSystem(shape, [...entries, file('/etc/motd', 'other')]));
    expect(['/etc/motd', '/fourteen-chars'].map((path) => `${Buffer.from(files.readFile(path))}`)).toEqual([
      'other',
      'hello',
    ]);
  });

  test.skipIf(!withTools)('satisfies fsck.minix, which does object to a wrong map', () => {
    const bytes = makeFileSystem(shape, entries);
    expect(fsckMinix(bytes)).toBe('');
    bytes[3 * K] = 1;
    expect(fsckMinix(bytes)).toMatch(/^status 4/);
  });

  test.each([
    [[file('/fifteen-letters', '')], /"fifteen-letters" is not a MINIX name/],
    [[file('/a', ''), file('/a/b', '')], /\/a in the new file system: it is a file/],
    [[directory('/a'), file('/a', '')], /it is a directory/],
    [[{ path: '/a', linkTo: '/b' }], /cannot link to \/b .*no such file/],
    [[file('/a', ''), ...Array.from({ length: 127 }, (_, n) => ({ path: `/${n}`, linkTo: '/a' }))], /at most 127/],
    [Array.from({ length: 256 }, (_, n) => file(`/${n}`, '')), /is full: \/255 finds no free inode/],
  ])('refuses impossible entries (%#)', (bad, message) => {
    expect(() => makeFileSystem(shape, bad)).toThrow(message);
  });
});

/**
 * Puts /sparse on an empty file system without the code under test. Only its blocks 1, 8 and 7 + 256 + 2 * 256 + 5
 * exist: one direct, one single indirect and one double indirect. Returns the contents.
 */
function plantSparseFile(bytes) {
  const disk = Buffer.from(bytes.buffer);
  const [inodeMapBlocks, zoneMapBlocks, rootZone] = [4, 6, 8].map((offset) => disk.readUInt16LE(K + offset));
  const root = (2 + inodeMapBlocks + zoneMapBlocks) * K;
  const inode = root + 64;
  const contents = Buffer.alloc(800 * K + 3);
  const point = (slot, zone) => disk.writeUInt32LE(rootZone + zone, slot);
  const start = (zone) => (rootZone + zone) * K;
  for (const [index, block] of [1, 8, 780].entries()) {
    contents.set(pattern(K, block), block * K);
    disk.set(pattern(K, block), start(1 + index));
  }
  point(inode + 24 + 4 * 1, 1);
  point(inode + 24 + 4 * 7, 4);
  point(start(4) + 4 * 1, 2);
  point(inode + 24 + 4 * 8, 5);
  point(start(5) + 4 * 2, 6);
  point(start(6) + 4 * 5, 3);
  disk.writeUInt16LE(0o100644, inode);
  disk.writeUInt16LE(1, inode + 2);
  disk.writeUInt32LE(contents.length, inode + 8);
  disk[2 * K] |= 4;
  disk[(2 + inodeMapBlocks) * K] = 0xff;
  disk.write('\x02\0sparse', start(0) + 32, 'latin1');
  disk.writeUInt32LE(48, root + 8);
  return contents;
}

describe.skipIf(!withTools)('a file system from mkfs.minix', () => {
  test.each([
    ['bare', (bytes) => bytes],
    ['in a partition', (bytes) => partitioned([null, null, bytes])],
    ['in a subpartition', (bytes) => partitioned([[null, bytes]])],
  ])('is read and rewritten %s', (_, wrap) => {
    const made = mkfsMinix(4096);
    const expected = new Map([['sparse', plantSparseFile(made)]]);
    expect(fsckMinix(made)).toBe('');
    const image = wrap(made);
    const front = image.slice(0, image.length - made.length + 2 * K);
    const write = (path, contents) => {
      openDisk(image).writeFile(path, contents, now);
      expected.set(path, contents);
      const disk = openDisk(image);
      for (const [name, bytes] of expected) expect(sameBytes(disk.readFile(name), bytes), name).toBe(true);
      expect(fsckMinix(image.subarray(-made.length))).toBe('');
    };
    write('src/big', pattern(900 * K + 1));
    write('src/small', pattern(10));
    write('src/big', pattern(7 * K + 1, 2));
    write('src/small', pattern(263 * K + 1, 3));
    write('sparse', expected.get('sparse').fill(1, 400 * K, 401 * K));
    expect(sameBytes(image.subarray(0, front.length), front)).toBe(true);
  });

  test('follows a model through seeded writes and removals', () => {
    const empty = mkfsMinix(2048);
    const sizes = fc.constantFrom(0, 1, K, 7 * K, 7 * K + 1, 263 * K, 263 * K + 1, 520 * K, null);
    const steps = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'd/c'), sizes), { maxLength: 12 });
    const property = fc.property(steps, (changes) => {
      const bytes = empty.slice();
      const files = new FileSystem(bytes);
      const model = new Map();
      for (const [index, [path, size]] of changes.entries()) {
        if (size !== null) files.writeFile(path, model.set(path, pattern(size, index)).get(path), now);
        else if (model.delete(path)) files.remove(path);
      }
      const reopened = new FileSystem(bytes);
      expect([...reopened.walk('/').keys()].filter((path) => path !== 'd')).toEqual([...model.keys()].sort());
      for (const [path, contents] of model) expect(sameBytes(reopened.readFile(path), contents)).toBe(true);
      expect(reopened.freeBytes).toBe(files.freeBytes);
      expect(fsckMinix(bytes)).toBe('');
    });
    fc.assert(property, { seed: 521, numRuns: 25 });
  });

  test('holds a directory that needs indirect blocks', () => {
    const bytes = mkfsMinix(4096);
    const files = new FileSystem(bytes);
    for (let n = 0; n < 600; n++) files.writeFile(`/many/${n}`, latin1(`${n}`), now);
    expect(new FileSystem(bytes).list('/many')).toHaveLength(600);
    expect(fsckMinix(bytes)).toBe('');
  });
});

describe('a write', () => {
  const small = () => makeFileSystem({ ...shape, blocks: 100, inodes: 16 }, [{ path: '/a', bytes: pattern(40 * K) }]);

  test('that does not fit changes nothing, and one that just fits succeeds', () => {
    const bytes = small();
    const files = new FileSystem(bytes, 'course.img');
    const room = 40 * K + files.freeBytes;
    expect(() => files.writeFile('/a', pattern(room + 1), now)).toThrow(
      /^course.img is full: \/a needs 54 KB more, and 53 KB are free. Delete/,
    );
    expect(() => files.writeFile('/b', pattern(60 * K), now)).toThrow(/is full/);
    expect(sameBytes(bytes, small())).toBe(true);
    files.writeFile('/a', pattern(room), now);
    expect(files.freeBytes).toBe(0);
  });

  test.each([
    [2 * K, /inode 1 is in use but marked as free.*fsck/],
    [3 * K, /zone \d+ is in use but marked as free.*fsck/],
  ])('is refused when a map would hand out what is in use (%#)', (map, message) => {
    const bytes = small().fill(1, map, map + 1);
    const files = new FileSystem(bytes);
    expect(() => files.writeFile('/b', pattern(K), now)).toThrow(message);
    expect(sameBytes(files.readFile('/a'), pattern(40 * K))).toBe(true);
  });
});
