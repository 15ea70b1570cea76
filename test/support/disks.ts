// Disks laid out as stock installs are, and the util-linux programs that make and check file systems independently.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeFileSystem } from '../../src/disk/mkfs.ts';
import { scratchFolder } from './cli.ts';
import { tool } from './tools.ts';

export const INSTALL_TIME = Date.UTC(2001, 4, 22) / 1000;

export const latin1 = (text) => Buffer.from(text, 'latin1');
export const text = (bytes) => Buffer.from(bytes).toString('latin1');
export const file = (path, contents, rest = {}) => ({ path, bytes: latin1(contents), ...rest });
export const directory = (path) => ({ path, directory: true });
export const sameBytes = (a, b) => Buffer.compare(a, b) === 0;

/** Bytes in which no two blocks are alike. */
export function pattern(size, seed = 1) {
  const words = Uint32Array.from({ length: Math.ceil(size / 4) }, (_, index) => Math.imul(index + seed, 0x9e3779b1));
  return new Uint8Array(words.buffer, 0, size);
}

/** A table sector and what follows it. Each slot is empty, a file system, or an array that becomes a table itself. */
export function partitioned(slots, firstSector = 0, gapSectors = 62) {
  const table = Buffer.alloc(512 * (1 + gapSectors));
  table.writeUInt16LE(0xaa55, 510);
  const parts = [table];
  let next = firstSector + 1 + gapSectors;
  for (const [index, slot] of slots.entries()) {
    if (!slot) continue;
    const bytes = Array.isArray(slot) ? partitioned(slot, next, 0) : slot;
    const entry = 446 + 16 * index;
    table[entry] = parts.length === 1 ? 0x80 : 0;
    table[entry + 4] = 0x81;
    table.writeUInt32LE(next, entry + 8);
    table.writeUInt32LE(bytes.length / 512, entry + 12);
    parts.push(bytes);
    next += bytes.length / 512;
  }
  return new Uint8Array(Buffer.concat(parts));
}

/** An a.out header for a CPU, after a name as in a stock kernel file, and then some text. */
export function kernelFile(contents = '', cpu = 0x10) {
  return Buffer.concat([latin1('kernel'.padEnd(64, '\0')), Buffer.of(1, 3, 0x20, cpu, 32), latin1(contents)]);
}

export function rootFiles(entries = [], shape = {}) {
  return makeFileSystem({ blocks: 1440, inodes: 256, time: INSTALL_TIME, ...shape }, [
    ...['/bin', '/dev', '/tmp', '/usr'].map(directory),
    file('/etc/passwd', 'root::0:0::/:\n'),
    file('/etc/ttytab', '# terminals\nconsole\tminix\tgetty\ntty00\tunknown\nttyp0\tnetwork\n'),
    { path: '/dev/tty00', device: 4 * 256 + 16 },
    { path: '/minix/2.0.3', bytes: kernelFile() },
    ...entries,
  ]);
}

export function usrFiles(entries = [], shape = {}) {
  const folders = ['/bin', '/include', '/lib', '/src', '/tmp'].map(directory);
  return makeFileSystem({ blocks: 4096, inodes: 512, time: INSTALL_TIME, ...shape }, [...folders, ...entries]);
}

/** Root in subpartition 0 and /usr in subpartition 2 of partition 1. */
export function installed(root = rootFiles(), usr = usrFiles()) {
  return partitioned([null, [root, null, usr]]);
}

export function treeEntries(tree) {
  return [...tree].map(([path, bytes]) => ({ path, bytes }));
}

export function mkfsMinix(blocks, options = ['-2', '-n', '14']) {
  const path = join(scratchFolder(), 'made.img');
  writeFileSync(path, new Uint8Array(blocks * 1024));
  execFileSync(tool('mkfs.minix'), [...options, path], { stdio: 'ignore' });
  return new Uint8Array(readFileSync(path));
}

/** What `fsck.minix -f` objects to, or '' for a clean file system. */
export function fsckMinix(bytes) {
  const path = join(scratchFolder(), 'checked.img');
  writeFileSync(path, bytes);
  const { status, stdout, stderr } = spawnSync(tool('fsck.minix'), ['-fm', path], { encoding: 'utf8' });
  const complaints = `${stdout}${stderr}`.replace(/^Forcing filesystem check.*\n/, '');
  return status === 0 ? complaints : `status ${status}: ${complaints}`;
}
