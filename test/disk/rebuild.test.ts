// --rebuild, --solution and --program, on the stand-in for stock MINIX.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { GuestDisk } from '../../src/guest/guest-disk.ts';
import { runJob } from '../../src/guest/job.ts';
import { openDisk } from '../../src/guest/open.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { prepareSystem } from '../../src/image/system.ts';
import { cli } from '../support/cli.ts';
import { fsckMinix, latin1, sameBytes, text } from '../support/disks.ts';
import { KERNEL_PATH, REBUILD, stockGuest } from '../support/stock-guest.ts';
import { stockTree } from '../support/stock-trees.ts';
import { tool } from '../support/tools.ts';
import { expectFailure, expectSuccess, forgetGuestBuilds, workbench } from '../support/workbench.ts';

const course = await stockGuest();
const courseFile = (path) => text(stockTree('student').get(path));
const appended = (path, line) => `@@ in ${path}\n@@ append to file\n${line}\n`;

async function prepare(options) {
  const notes = [];
  const system = await prepareSystem({ ...options, onNote: (note) => notes.push(note) });
  return { ...system, notes: notes.join('\n'), disk: openDisk(system.bytes) };
}

test('one command goes from the course disk to a verdict, and the second time builds nothing', async () => {
  forgetGuestBuilds();
  const { on, read, path } = workbench({ 'course.img': course });
  const rebuild = `${REBUILD} && shutdown -r now`;
  const result = await on('course.img', 'boot', ['--rebuild', rebuild, '--procs', '2,2,1', '--seconds', '8']);
  expect(expectSuccess(result)).toContain('PASS');
  expect(result.stderr).toContain('Rebuilding in the guest');
  expect(sameBytes(read('course.img'), course)).toBe(true);

  const again = await prepare({ image: path('course.img'), rebuild });
  expect(again.notes).toBe('');
  expect(again.disk.readText('/minix/2.0.3r1')).toContain('minix-sched calls 83 84 85');
  if (tool('fsck.minix')) expect(again.disk.mounts.map(({ region }) => fsckMinix(region.bytes))).toEqual(['', '']);
});

test('an edit compiles one file and gives the very disk of a cold rebuild; a header is noticed', async () => {
  // The course has built its kernel before, so old object files lie about.
  const { image } = await runJob({ image: course, command: [REBUILD], seconds: 60, shutDown: true });
  const { write, on, read } = workbench();
  const options = { image: write('built.img', image), rebuild: REBUILD, groups: false };
  // Each compilation of clock.c shows as a warning.
  const telltale = write('telltale.patch', appended('src/kernel/clock.c', 'int WARN_HERE;'));
  const edit = write('edit.patch', appended('src/kernel/proc.c', 'int edited;'));
  const other = write('other.patch', appended('src/mm/main.c', 'int undone;'));
  forgetGuestBuilds();

  const first = await prepare({ ...options, patches: [telltale, other] });
  expect(first.notes).toContain(`${telltale}:3: (warning) doubtful on purpose`);
  const edited = await prepare({ ...options, patches: [telltale, edit] });
  expect(edited.notes).toBe('Rebuilding in the guest, from the last rebuild');
  expect(edited.disk.readText('/minix/2.0.3r1')).not.toBe(first.disk.readText('/minix/2.0.3r1'));

  // No .c file changes, and the stand-in's make knows of no header.
  const header = write('header.patch', appended('src/kernel/proc.h', 'int BREAK_HERE;'));
  await expect(prepare({ ...options, patches: [header] })).rejects.toThrow(`${header}:3: broken on purpose`);

  forgetGuestBuilds();
  const flags = ['--rebuild', REBUILD, '--no-groups', '--patch', telltale, '--patch', edit];
  const get = (name) => on('built.img', 'run', [...flags, '--get', `/minix/2.0.3r1:${name}`, '--', 'true']);
  const atOnce = await Promise.all([get('one'), get('two')]);
  atOnce.forEach(expectSuccess);
  expect(atOnce.map(({ stderr }) => stderr).join()).toContain('telltale.patch:3: (warning)');
  expect(sameBytes(read('one'), read('two'))).toBe(true);
  const cold = await prepare({ ...options, patches: [telltale, edit] });
  expect([cold.notes, sameBytes(cold.bytes, edited.bytes)]).toEqual(['', true]);
});

test('a header compiles only the files that see it, and a failed build keeps what it compiled', async () => {
  const { write } = workbench();
  const options = { image: write('course.img', course), rebuild: REBUILD, groups: false };
  const watched = ['src/kernel/clock.c', 'src/mm/main.c', 'src/fs/table.c'];
  const telltales = watched.map((path) => write(`${path}.patch`, appended(path, 'int WARN_HERE;')));
  const build = (path, line) =>
    prepare({ ...options, patches: [...telltales, write('edit.patch', appended(path, line))] });
  const compiled = ({ notes }) => notes.match(/(kernel|mm|fs)(?=.\w+\.c\.patch:3: \(warning)/g);
  forgetGuestBuilds();

  await expect(build('src/fs/param.h', 'int BREAK_HERE;')).rejects.toThrow('edit.patch:3: broken on purpose');
  expect(compiled(await build('src/fs/param.h', 'int mended;'))).toEqual(['fs']);
  // FS is compiled because its header is back as it was.
  expect(compiled(await build('src/kernel/proc.h', 'int one;'))).toEqual(['kernel', 'fs']);
  const warm = await build('src/kernel/proc.h', 'int two;');
  expect(compiled(warm)).toEqual(['kernel']);

  forgetGuestBuilds();
  const cold = await build('src/kernel/proc.h', 'int two;');
  expect(compiled(cold)).toEqual(['kernel', 'mm', 'fs']);
  expect(sameBytes(cold.bytes, warm.bytes)).toBe(true);
});

test.each([0, 5 << 20])('with nothing changed, the sources are not read (%i bytes beside them)', async (size) => {
  const { write, path } = workbench({ 'lab/notes.pdf': new Uint8Array(size) });
  const table = (entry) => latin1(courseFile('src/mm/table.c').replace(/\tdo_own\t.*\r\n/, entry));
  write('lab/src/mm/table.c', table(''));
  const programs = [write('p.c', 'int p;\n')];
  const options = { image: write('course.img', course), rebuild: REBUILD, solution: path('lab'), programs };
  forgetGuestBuilds();
  // A large solution is known by its files' times, and not while those are new.
  vi.spyOn(Date, 'now').mockImplementation(() => performance.timeOrigin + performance.now() + 60_000);
  onTestFinished(() => vi.restoreAllMocks());
  const walks = vi.spyOn(GuestDisk.prototype, 'walk');
  const readsSources = () => walks.mock.calls.splice(0).filter(([folder]) => folder === '/usr/src').length;

  const first = await prepare(options);
  const long = readsSources();
  const again = await prepare(options);
  // The one walk that is left tells whether the program must be compiled again.
  expect([long > 1, readsSources(), sameBytes(again.bytes, first.bytes)]).toEqual([true, 1, true]);
  expect(again.notes).toMatch(/table.c[\s\S]*MM's table has 82 entries/);
  expect(again.notes).toBe(first.notes.replace(/Rebuilding.*\n/, ''));

  write('lab/src/mm/table.c', table('\tBREAK_HERE\n'));
  await expect(prepare(options)).rejects.toThrow('broken on purpose');
});

describe('a rebuild that fails', () => {
  test("names the patch's line, among files of one name, even if the command hides its status", async () => {
    const patch = `${appended('src/mm/table.c', 'int fine;')}\n${appended('src/fs/table.c', 'int BREAK_HERE; // oops')}`;
    const { on } = workbench({ 'course.img': course, 'my.patch': patch });
    const result = await on('course.img', 'boot', ['--rebuild', `${REBUILD}; true`, '--patch', 'my.patch']);
    expectFailure(result, 3, /^my.patch:7: broken on purpose \(this compiler has no \/\/ comments\)\n {2}int BREAK/m);
  });

  test("names the solution's file and line for a name that is defined nowhere", async () => {
    const old = courseFile('src/kernel/proc.c');
    const { write, path } = workbench({ 'lab/proc.c': latin1(`${old}int x = NOT_DEFINED;\r\n`) });
    const options = { image: write('course.img', course), solution: path('lab'), rebuild: REBUILD };
    await expect(prepare(options)).rejects.toThrow(`proc.c:${old.split('\n').length}: NOT_DEFINED is used, but`);
  });

  test.each([
    ['build-kernel', /leaves the old kernel booting \(\/minix\/2.0.3\)[\s\S]*compile table.c/],
    [`cp ${KERNEL_PATH} /minix/2.0.3r1`, /leaves the old kernel booting \(\/minix\/2.0.3r1\)/],
    ['no-such-tool', /failed with status 127[\s\S]*no-such-tool/],
  ])('%s', async (rebuild, message) => {
    const { write, path } = workbench();
    // Objects that an earlier run has kept would leave nothing to compile.
    vi.stubEnv('MINIX_SCHED_CACHE', path('cache'));
    const image = write('course.img', course);
    await expect(prepare({ image, rebuild })).rejects.toThrow(message);
  });
});

test("a solution's own kernel runs its own program, which saw the solution's headers", async () => {
  forgetGuestBuilds();
  const { write, on } = workbench({
    'lab/minix_usr/src/kernel/proc.c': latin1(`${courseFile('src/kernel/proc.c')}/* KERNEL own */\r\n`),
    'lab/minix_usr/include/minix/com.h': latin1(`${courseFile('include/minix/com.h')}#define OWN_CALL 99\r\n`),
    'lab/notes.pdf': '%PDF',
    'a header of many letters.h': Buffer.from('\ufeff#define GREETING "żółw"\r\n', 'utf16le'),
    'a_program_of_many_letters.c': '#include <minix/com.h>\n#include "a header of many letters.h"',
  });
  const own = write('own.patch', '@@ in src/mm/main.c\n@@ insert at start of main\nprintf("own kernel\\n");\n');
  const hello = write('hello.c', '#include <stdio.h>\nmain() { printf("%d\\n", 6 * 7); return 0; }\n');
  write('course.img', await stockGuest({ kernels: { own: [own] }, programs: [hello] }));

  const flags = ['--solution', 'lab', '--program', 'hello.c', '--program', 'a_program_of_many_letters.c'];
  const result = await on('course.img', 'shell', [...flags, '--rebuild', REBUILD], './hello\n./a_program_of_m\n');
  expect(expectSuccess(result)).toMatch(/own kernel[\s\S]*\n42\n[\s\S]*OWN_CALL 99[\s\S]*GREETING/);
  expect(result.stderr).toMatch(/proc.c +-> \/usr\/src\/kernel\/proc.c[\s\S]*Left out.*\n {2}notes.pdf/);
  expect(result.stderr).toContain('a_program_of_many_letters.c is ./a_program_of_m in the guest');

  const unbuilt = await on('course.img', 'run', [...flags, '--', './a_program_of_m; ls /minix']);
  expect(expectSuccess(unbuilt)).toMatch(/OWN_CALL 99[\s\S]*"żółw"\n2.0.3\n$/);
  expect(unbuilt.stderr).toContain('the kernel that boots is still the old one');
});

test("a program is compiled once, and its errors name the user's files", async () => {
  forgetGuestBuilds();
  const { write } = workbench({ 'lib/a_header_of_many_letters.h': '\r\nint BREAK_HERE;\r\n' });
  const image = write('course.img', course);
  const good = write('good.c', 'int good;\n');
  const bad = write('bad.c', '#include "lib/a_header_of_many_letters.h"\n#include "gone.h"\n');
  await expect(prepare({ image, programs: [good, bad] })).rejects.toThrow(
    /refused .*bad.c.\n.*lib.a_header_of_many_letters.h:2: broken on purpose\n.*\n.*bad.c:2: no such header/,
  );
  const progress = [];
  const { disk } = await prepare({ image, programs: [good], onProgress: (line) => progress.push(line) });
  expect([disk.readText('/good'), progress]).toEqual(['#!/bin/cat\nint good;\n', []]);
});

test('on Minnow a program is compiled by the host, also for an image that is given', async () => {
  const { cwd } = workbench({ 'm.img': await buildImage(), 'seven.c': 'main() { return 7; }\n' });
  const result = await cli(['run', '--image', 'm.img', '--program', 'seven.c', '--', './seven'], { cwd });
  expect(result.status, result.stderr).toBe(7);
});

test('options that do not go together are refused, with the right route', async () => {
  const { write, path } = workbench({ 'lab/proc.c': latin1(`${courseFile('src/kernel/proc.c')}int mine;\n`) });
  const [image, minnow, solution] = [write('course.img', course), write('m.img', await buildImage()), path('lab')];
  const patch = write('my.patch', appended('src/kernel/proc.c', 'int mine;'));
  const program = (name) => write(name, 'main() {}\n');
  const route = /do not fit Minnow.*--image DISK --solution .*lab --rebuild COMMAND/;
  for (const [options, message] of [
    [{ image, solution }, /--solution changes only the sources in .*, so --rebuild is needed/],
    [{ image, patches: [patch] }, /--patch changes only the sources in .*, so --rebuild is needed/],
    [{ image, patches: [solution] }, /write --solution .*lab --rebuild/],
    [{ image, patches: [solution], rebuild: REBUILD }, /give it as --solution/],
    [{ image: write('g.img', await stockGuest({ groups: true })), groups: false }, /cannot take the scheduler out/],
    [{ image, rebuild: ' ' }, /--rebuild needs a value/],
    [{ solution }, route],
    [{ patches: [solution] }, route],
    [{ image: minnow, solution }, route],
    [{ solution: patch }, /For Minnow, write --no-groups --patch/],
    [{ rebuild: REBUILD }, /--rebuild needs --image/],
    [{ image: minnow, rebuild: REBUILD }, /m.img is built on the host/],
    [{ image: minnow, patches: [patch] }, /built already/],
    [{ image, programs: [program('boot.c')] }, /would be \/boot in the guest/],
    [{ image, programs: [program('usr.c')] }, /would be \/usr in the guest/],
    [{ image, programs: [program('a/t.c'), program('b/t.c')] }, /would both be .\/t /],
    [{ image, programs: [program('t.cpp')] }, /is C\+\+/],
    [{ image, programs: [path('gone.c')], rebuild: 'false' }, /cannot read .*gone.c/],
  ]) {
    await expect(prepareSystem(options)).rejects.toMatchObject({
      exitStatus: 2,
      message: expect.stringMatching(message),
    });
  }
});
