import { describe, expect, test } from 'vitest';
import { FileSystem } from '../../src/disk/file-system.ts';
import { makeFileSystem } from '../../src/disk/mkfs.ts';
import { guestClock } from '../../src/guest/clock.ts';
import { openDisk } from '../../src/guest/open.ts';
import { readSources, writeSources } from '../../src/guest/stock/sources.ts';
import { addFile, getFile } from '../../src/guest/transfer.ts';
import { file, INSTALL_TIME, installed, latin1, partitioned, rootFiles, text, usrFiles } from '../support/disks.ts';

const sources = (proc = 'mine') => [file('src/kernel/proc.c', proc), file('include/a.h', '\xb3\r\n', { uid: 2 })];
const usr = (proc) => usrFiles(sources(proc));
const small = (entries) => makeFileSystem({ blocks: 64, inodes: 16, time: 0 }, entries);
const clock = (image) => guestClock(image).getTime() / 1000;

describe('the sources are found', () => {
  test.each([
    ['in subpartitions', () => installed(rootFiles(), usr())],
    ['with /usr in front of root', () => partitioned([[usr(), rootFiles()]])],
    ['in plain partitions', () => partitioned([rootFiles(), new Uint8Array(4096), usr()])],
    ['on one bare file system', () => rootFiles(sources().map((entry) => ({ ...entry, path: `usr/${entry.path}` })))],
    ['on a disk that holds only /usr', () => usr()],
    ['beside a file system of users', () => partitioned([[rootFiles(), small([file('bin/x', '')]), null, usr()]])],
    ['beside a spare copy', () => partitioned([[rootFiles(), usr('spare'), usr()]])],
    ['beside a V1 file system', () => partitioned([[rootFiles(), small([]).fill(0x7f, 1040).fill(0x13, 1041), usr()]])],
    ['under a root with its own /usr/bin', () => installed(rootFiles([file('usr/bin/x', '')]), usr())],
    [
      'with /usr/src on its own',
      () => partitioned([[rootFiles(), small([file('kernel/proc.c', 'mine')]), usrFiles(sources().slice(1))]]),
    ],
    [
      'in the install that boots',
      () => {
        const image = partitioned([
          [rootFiles(), null, usr('other')],
          [rootFiles(), null, usr()],
        ]);
        return image.fill(0, 446, 447).fill(0x80, 462, 463);
      },
    ],
  ])('%s', (_, image) => {
    const tree = readSources(openDisk(image()));
    expect([...tree].map(([path, bytes]) => [path, text(bytes)])).toEqual([
      ['src/kernel/proc.c', 'mine'],
      ['include/a.h', '\xb3\r\n'],
    ]);
  });
});

describe('writeSources', () => {
  test('writes only what differs, one second after the newest object, and keeps the owner', () => {
    const image = installed(rootFiles(), usr());
    const disk = openDisk(image);
    disk.writeFile('/usr/src/kernel/proc.o', latin1('object'), { time: INSTALL_TIME + 500 });
    disk.writeFile('/tmp/stray', latin1(''), { time: Date.UTC(2037, 0) / 1000 });
    const tree = new Map([...readSources(disk), ['include/a.h', latin1('new')], ['src/mm/new.c', latin1('')]]);
    expect(writeSources(disk, tree)).toEqual(['include/a.h', 'src/mm/new.c']);
    const after = openDisk(image);
    expect(after.readText('/usr/include/a.h')).toBe('new\n');
    expect(after.stat('/usr/include/a.h')).toMatchObject({ uid: 2, mtime: INSTALL_TIME + 501 });
    expect(after.stat('/usr/src/kernel/proc.c').mtime).toBe(INSTALL_TIME);
  });
});

describe("the guest's clock", () => {
  test('starts just after the newest file on any file system', () => {
    expect(clock(installed(rootFiles(), usrFiles([], { time: INSTALL_TIME + 99 })))).toBe(INSTALL_TIME + 100);
  });

  test('ignores times that are negative to the guest', () => {
    expect(clock(installed(rootFiles(), usrFiles([], { time: 2 ** 32 - 5 })))).toBe(INSTALL_TIME + 1);
  });

  test.each([
    ['TZ=GMT0', 0],
    ["export TZ='MET-1MEST'", 2],
    ['TZ=IST-5:30', 5.5],
    ['TZ=EST5EDT', 0],
    ['#TZ=JST-9', 0],
  ])('makes up for %s by %s hours', (line, hours) => {
    const image = installed(rootFiles([file('/etc/profile', `umask 022\n${line}\n`)]));
    expect(clock(image)).toBe(INSTALL_TIME + 1 + 3600 * hours);
  });

  test('is fixed for a disk that cannot be read', () => {
    expect(guestClock(new Uint8Array(512)).toISOString()).toBe('1990-01-01T00:00:00.000Z');
  });
});

describe('addFile and getFile', () => {
  test('reach the file system that the guest would', () => {
    const disk = openDisk(installed());
    addFile(disk, '/usr/new/ż.txt', latin1('inner'));
    addFile(disk, '/usr/../usrx', latin1('outer'));
    const [root, mounted] = disk.mounts.map(({ region }) => new FileSystem(region.bytes));
    expect([root.list('/usr'), text(root.readFile('/usrx'))]).toEqual([[], 'outer']);
    expect(mounted.list('/new')).toEqual(['\xc5\xbc.txt']);
    expect(text(getFile(disk, '/usr/new/ż.txt'))).toBe('inner');
    expect(() => getFile(disk, '/usr/none')).toThrow(/cannot read \/usr\/none in .*subpartition 2\): no such file/);
    expect(() => getFile(disk, '/dev/tty00')).toThrow(/it is a device/);
  });

  test("start relative paths in root's home, and put files into directories", () => {
    const disk = openDisk(installed(rootFiles([file('/etc/passwd', 'root::0:0:Big Brother:/tmp:/bin/sh\n')])));
    for (const path of ['a', '.', 'made/', '/usr']) addFile(disk, path, latin1(path), { name: 'own' });
    const paths = ['/tmp/a', '/tmp/own', '/tmp/made/own', '/usr/own'];
    expect(paths.map((path) => disk.readText(path))).toEqual(['a', '.', 'made/', '/usr']);
  });

  test('make programs executable and newest, and leave the other names of a file alone', () => {
    const disk = openDisk(installed(rootFiles([file('/bin/cp', 'cp'), { path: '/bin/mv', linkTo: '/bin/cp' }])));
    addFile(disk, '/bin/mv', latin1('#!/bin/sh'));
    addFile(disk, '/notes', latin1('text'));
    expect(disk.readText('/bin/cp')).toBe('cp');
    expect(disk.stat('/bin/mv')).toMatchObject({ mode: 0o100755, mtime: INSTALL_TIME + 1 });
    expect(disk.stat('/notes').mode).toBe(0o100644);
  });
});
