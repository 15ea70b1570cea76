import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FileSystem } from '../../src/disk/file-system.ts';
import { InputError } from '../../src/errors.ts';
import { guestClock } from '../../src/guest/clock.ts';
import { openDisk } from '../../src/guest/open.ts';
import { readSources, writeSources } from '../../src/guest/stock/sources.ts';
import {
  directory,
  file,
  installed,
  kernelFile,
  latin1,
  mkfsMinix,
  partitioned,
  pattern,
  rootFiles,
  usrFiles,
} from '../support/disks.ts';
import { tool } from '../support/tools.ts';

const read = (image) => () => readSources(openDisk(image, 'course.img'));
const startingWith = (text) => Buffer.concat([latin1(text), new Uint8Array(4096)]);

/** A /usr in which src/a/again is the directory `target`. */
function looping(target) {
  const bytes = usrFiles([directory('/src/a/again')]);
  const entry = Buffer.from(bytes.buffer).indexOf('again\0') - 2;
  Buffer.from(bytes.buffer).writeUInt16LE(new FileSystem(bytes).stat(target).inode, entry);
  return installed(rootFiles(), bytes);
}

describe('a refusal names the cause and the cure', () => {
  const whole = installed();
  test.each([
    ['qcow2', startingWith('QFI\xfb\0\0\0\x03'), /is a qcow2 image.*qemu-img convert -f qcow2 -O raw/],
    ['VDI', startingWith(`${'<<< Oracle VM VirtualBox Disk Image >>>\n'.padEnd(64, '\0')}\x7f\x10\xda\xbe`), /-f vdi/],
    ['VMDK', startingWith('KDMV\x01\0\0\0'), /VMDK image.*-f vmdk/],
    ['a VMDK descriptor', latin1('# Disk DescriptorFile\nversion=1\n'), /-f vmdk/],
    ['a web page', latin1('\n<!DOCTYPE html><title>Sign in</title>'), /is a web page/],
    ['an empty file', new Uint8Array(0), /is empty/],
    ['noise', pattern(8192), /holds no MINIX file system/],
    ['a cut inside /usr', whole.subarray(0, -1024), /subpartition 2\) is cut off: only 4095 of its 4096 KB.*again/],
    ['a cut before /usr', whole.subarray(0, 2 ** 20), /course.img is cut off.*again/],
    ['a cut before the partition', whole.subarray(0, 512), /course.img is cut off/],
    ['a cut bare file system', rootFiles().subarray(0, 5000), /course.img is cut off/],
    ['a directory that holds itself', looping('/src/a'), /\/usr\/src\/a\/again loops.*fsck/],
    ['a directory that holds the root', looping('/'), /loops/],
    ['no sources', rootFiles(), /has no \/usr\/src/],
    [
      'an 8086 kernel',
      installed(rootFiles([{ path: '/minix/2.0.3', bytes: kernelFile('', 4) }])),
      /8086 version.*\/minix\/2.0.3.*i386/,
    ],
    [
      'an 8086 shell under an unreadable kernel',
      installed(rootFiles([file('/minix/2.0.3', 'packed'), file('/bin/sh', '\x01\x03\x20\x04\x20')])),
      /8086 version/,
    ],
  ])('%s', (_, image, message) => {
    expect(read(image)).toThrow(InputError);
    expect(read(image)).toThrow(message);
  });

  test.skipIf(!tool('mkfs.minix')).each([
    [['-1', '-n', '14'], /holds a V1 file system\. Only the V2/],
    [['-1', '-n', '30'], /30-character/],
    [['-2', '-n', '30'], /30-character names\. Only the V2/],
    [['-3'], /MINIX 3/],
  ])('mkfs.minix %s', (options, message) => {
    const made = mkfsMinix(1440, options);
    for (const image of [made, partitioned([made]), installed(made), installed(rootFiles(), made)]) {
      expect(read(image)).toThrow(message);
    }
  });
});

test('seeded corruption gives a result or a refusal, and nothing else', () => {
  const shape = { blocks: 400, inodes: 32 };
  const usr = usrFiles(
    [file('src/kernel/proc.c', 'proc'), file('include/a.h', 'a'), { path: 'src/big', bytes: pattern(270 * 1024) }],
    shape,
  );
  const sound = installed(rootFiles([], { blocks: 40, inodes: 16 }), usr);
  // Damage lands in or beside the bytes that mean something: every one in use, except for the big file's contents.
  const outcomes = { read: 0, refused: 0 };
  const targets = [];
  for (let at = 0; at < sound.length; at += 512) {
    const used = [...sound.subarray(at, at + 512).entries()].filter(([, byte]) => byte !== 0);
    if (used.length < 400) targets.push(...used.map(([offset]) => at + offset));
  }
  const hit = fc.tuple(fc.nat(targets.length - 1), fc.nat(3), fc.oneof(fc.nat(255), fc.nat(12)));
  const property = fc.property(fc.array(hit, { minLength: 1, maxLength: 8 }), (hits) => {
    const image = sound.slice();
    for (const [target, beside, value] of hits) image[targets[target] + beside] = value;
    expect(guestClock(image).getTime()).toBeGreaterThan(0);
    try {
      const disk = openDisk(image);
      writeSources(disk, new Map([...readSources(disk), ['src/mm/new.c', pattern(9000)]]));
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcomes.refused++;
    }
  });
  fc.assert(property, { seed: 521, numRuns: 1500, unbiased: true });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(100);
});
