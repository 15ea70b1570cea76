import { describe, expect, test } from 'vitest';
import { buildPrograms } from '../../src/build/programs.ts';
import { openDisk, openSystem } from '../../src/guest/open.ts';
import { serialSilent } from '../../src/guest/stock/diagnose.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import {
  file,
  INSTALL_TIME,
  installed,
  kernelFile,
  latin1,
  rootFiles,
  sameBytes,
  text,
  usrFiles,
} from '../support/disks.ts';

const NUMBERS = { SETPROCGROUP: 83, SETSCHEDULE: 84, GETSCHEDULE: 85 };
const stamped = { path: '/minix/2.0.3r1', bytes: kernelFile('\0minix-sched calls 83 84 85 slots 48\0') };

function headers(calls = NUMBERS, serialLines = 1) {
  const defines = Object.entries(calls).map(([name, number]) => `#define ${name} ${number}\n`);
  return [
    file('include/minix/callnr.h', `#define NCALLS 86\n${defines.join('')}`),
    file('include/minix/config.h', `#define NR_PROCS 32\n#define NR_RS_LINES ${serialLines}\n`),
  ];
}

const prepare = async (image, processes = 14) => openSystem(image, 'course.img').prepareForMeasuring(processes);
const settings = (image) => openDisk(image).root.region.bytes.subarray(512, 1024);

async function expectProgramsFor(numbers, { image, programPrefix }) {
  const disk = openDisk(image);
  for (const { name, aliases, bytes } of await buildPrograms({ numbers })) {
    for (const path of [name, ...aliases])
      expect(sameBytes(disk.readFile(`${programPrefix}${path}`), bytes)).toBe(true);
    expect(disk.stat(`${programPrefix}${name}`).mode).toBe(0o100755);
  }
}

function fillUp(files) {
  const disk = openDisk(files);
  const [{ files: system }] = disk.mounts;
  for (let n = 0; system.freeBytes > 12 * 1024; n++) {
    system.writeFile(`/tmp/${n}`, new Uint8Array(Math.floor(system.freeBytes / 2)), { time: 0 });
  }
  return files;
}

describe('prepareForMeasuring', () => {
  test('leaves Minnow as it is, and notices when its kernel is cut off', async () => {
    const image = await buildImage();
    const prepared = await prepare(image);
    expect([prepared.programPrefix, prepared.toolPrefix, sameBytes(prepared.image, image)]).toEqual(['./', '', true]);
    expect(() => openSystem(image.subarray(0, openDisk(image).root.files.size + 8192))).toThrow(/cut off/);
  });

  test('sets up booting, the serial shell and the programs on a copy, beside a full root', async () => {
    const original = installed(fillUp(rootFiles()), usrFiles(headers()));
    settings(original).set(latin1('rootdev=hd2a\nmain(){menu}\n'.padEnd(512, '\n')));
    const before = original.slice();
    const prepared = await prepare(original);
    expect(sameBytes(original, before)).toBe(true);
    expect(text(settings(prepared.image))).toBe('rootdev=hd2a\nmain(){boot}\n'.padEnd(512, '\n'));
    expect(openDisk(prepared.image).readText('/etc/ttytab')).toBe(
      '# terminals\nconsole\tminix\tgetty\ntty00 vt100 sh\nttyp0\tnetwork\n',
    );
    expect(prepared.toolPrefix).toBe('/usr/minix-sched/');
    await expectProgramsFor(NUMBERS, prepared);
    await expectProgramsFor(NUMBERS, await prepare(prepared.image));
  });

  test('uses root when /usr is full, and refuses when both are', async () => {
    const usr = fillUp(usrFiles(headers()));
    expect((await prepare(installed(rootFiles(), usr))).toolPrefix).toBe('/minix-sched/');
    await expect(prepare(installed(fillUp(rootFiles()), usr))).rejects.toThrow(/is full.*Delete some files/);
  });

  test('adds a serial line to a ttytab without one', async () => {
    const root = rootFiles([file('/etc/ttytab', 'console minix getty\n#tty00 unknown')]);
    const { image } = await prepare(installed(root, usrFiles(headers())));
    expect(openDisk(image).readText('/etc/ttytab')).toBe('console minix getty\n#tty00 unknown\ntty00 vt100 sh\n');
  });

  test('takes numbers and slots from the newest kernel of an image without sources', async () => {
    const image = installed();
    openDisk(image).writeFile(stamped.path, stamped.bytes, { time: INSTALL_TIME + 1 });
    await expectProgramsFor(NUMBERS, await prepare(image, 42));
    await expect(prepare(image, 43)).rejects.toThrow(/more processes than slots: 43 .* has 48 \(NR_PROCS\)/);
    openDisk(image).writeFile(stamped.path, kernelFile('minix-sched calls 83 84 85 slots (2*32)\0'), { time: 2e9 });
    await expectProgramsFor(NUMBERS, await prepare(image, 43));
    settings(image).set(latin1('image=/minix/2.0.3\n'));
    await expect(prepare(image)).rejects.toThrow(/neither a kernel with the group scheduler nor the sources/);
  });

  test.each([
    ['unpatched sources', usrFiles(headers({ EXIT: 1 })), 14, /sources in course.img are not patched.*give --rebuild/],
    ["the owner's own solution", usrFiles(headers({ SETPROCGROUP: 78 })), 14, /not patched.*minix-sched judge/],
    ['an old kernel', usrFiles(headers(), { time: INSTALL_TIME + 1 }), 14, /not rebuilt: \/minix\/2.0.3 is older/],
    ['too many processes', usrFiles(headers()), 27, /more processes than slots: 27 .* has 32/],
  ])('tells %s apart', (_, usr, processes, message) =>
    expect(prepare(installed(rootFiles(), usr), processes)).rejects.toThrow(message),
  );

  test.each([
    [1, /not rebuilt: the kernel that boots has no serial line/],
    [0, /Set NR_RS_LINES to 1/],
  ])('explains a silent line when NR_RS_LINES is %i', (lines, message) => {
    const disk = openDisk(installed(rootFiles(), usrFiles(headers(NUMBERS, lines))));
    expect(serialSilent(disk).message).toMatch(message);
  });
});
