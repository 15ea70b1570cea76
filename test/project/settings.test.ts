import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { usingProject, withProject } from '../../src/cli/project.ts';
import { InputError } from '../../src/errors.ts';
import { scratchFolder } from '../support/cli.ts';
import { write } from './support.ts';

const SETTINGS = `image: ../course.img
sha256: abc
rebuild: go && on
password: 007
solution: .
segment-limits: no
line-numbers: true
experiment: tests/lab.yaml
`;
const LAB = {
  'course.img': '',
  'lab/minix-sched.yaml': SETTINGS,
  'lab/src/kernel/proc.c': '',
  'lab/tests/lab.yaml': 'programs: [spin.c, top.c]\nstart: [./spin]\n',
  'lab/tests/spin.c': '',
  'lab/top.c': '',
};

function enter(folder, files = LAB) {
  const [before, home] = [process.cwd(), write(scratchFolder(), files)];
  onTestFinished(() => process.chdir(before));
  mkdirSync(join(home, folder), { recursive: true });
  process.chdir(join(home, folder));
  return process.cwd();
}

const optionsOf = (command, flags = {}) => withProject({ _: [command], ...flags });
const reading = (text) => {
  enter('lab', { ...LAB, 'lab/minix-sched.yaml': text });
  return optionsOf('judge');
};

test.each(['boot', 'judge', 'stress', 'run', 'shell', 'web', 'debug', 'patch', 'handin'])(
  '%s takes the system from a project file further up',
  async (command) => {
    enter('lab/src/kernel');
    expect(await optionsOf(command)).toMatchObject({
      image: join('../../../course.img'),
      sha256: 'abc',
      rebuild: 'go && on',
      password: '007',
      solution: join('../..'),
      segmentLimits: false,
      lineNumbers: true,
      log: join('../../serial.log'),
    });
  },
);

test('judge and stress get the experiment, and the commands without a verdict get its programs', async () => {
  const lab = enter('lab');
  for (const command of ['judge', 'stress']) expect((await optionsOf(command)).experiment).toBe(join('tests/lab.yaml'));
  expect((await optionsOf('run')).program).toEqual([join(lab, 'tests/spin.c'), join(lab, 'top.c')]);
  expect((await optionsOf('run', { program: ['other.c'] })).program).toEqual(['other.c']);
  expect((await optionsOf('boot')).experiment).toBeUndefined();
});

test('flags win, also over the settings that they make pointless', async () => {
  enter('lab');
  const flags = { image: 'other.img', rebuild: 'mine', group: [], 'segment-limits': true, segmentLimits: true };
  const options = await optionsOf('judge', flags);
  expect(options).toMatchObject({ ...flags, solution: '.' });
  expect([options.sha256, options.experiment]).toEqual([undefined, undefined]);
  expect(await optionsOf('judge', { project: false })).toEqual({ _: ['judge'], project: false });
  expect(await optionsOf('patch', { source: 'usr' })).toEqual({ _: ['patch'], source: 'usr' });
});

test('a refusal that blames a flag from the file says so', async () => {
  enter('lab');
  const refuse = () => {
    throw new InputError('leave out --solution');
  };
  await expect(usingProject({ _: ['boot'] }, refuse)).rejects.toThrow('\nminix-sched.yaml sets solution; --no-project');
  await expect(usingProject({ _: ['boot'], solution: 'a' }, refuse)).rejects.toThrow(/^leave out --solution$/);
});

test("grade takes the teacher's disk and experiment, but not the teacher's own changes", async () => {
  enter('lab', { ...LAB, 'lab/class/ann/minix-sched.yaml': 'rebuild: hers' });
  const options = await optionsOf('grade', { folder: 'class' });
  expect(options).toMatchObject({ rebuild: 'go && on', experiment: [join('tests/lab.yaml')] });
  expect(options.solution).toBeUndefined();
});

test.each([
  ['class', '.'],
  ['class/ann', '..'],
  ['class/ann/src', '../..'],
  ['unpacked/bob', '../../class'],
])("grade, run in %s, passes over every student's project file", async (from, folder) => {
  const files = ['class', 'class/ann', 'unpacked/bob'].map((name) => [`${name}/minix-sched.yaml`, 'rebuild: theirs']);
  enter(from, Object.fromEntries(files));
  symlinkSync(join(process.cwd(), folder, '../unpacked/bob'), join(folder, 'bob'), 'junction');
  expect((await optionsOf('grade', { folder })).rebuild).toBeUndefined();
  expect((await optionsOf('judge')).rebuild).toBe('theirs');
});

test.each([
  ['a byte-order mark and CR LF', Buffer.from(`\ufeff${SETTINGS.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', Buffer.from(`\ufeff${SETTINGS}`, 'utf16le')],
  ["Windows' paths", SETTINGS.replaceAll('/', '\\')],
])('a project file may have %s', async (_, text) => {
  expect(await reading(text)).toMatchObject({ image: join('../course.img'), experiment: join('tests/lab.yaml') });
});

test.each([
  ['imgae: a', ':1: "imgae" is not known here. Did you mean "image"?'],
  ['\n--rebuild: a', ':2: "--rebuild" is not known here. Did you mean "rebuild"?'],
  ['rebuild:', ':1: "rebuild" needs a value'],
  ['rebuild: [a, b]', ':1: "rebuild" takes one piece of text'],
  ['groups: maybe', ':1: "groups" must be true or false'],
  ['\nimage: gone.img', ':2: there is no gone.img'],
  ['# nothing', ':1: a project file holds keys with values'],
  ['image:course.img', ':1: a project file holds keys with values'],
  ['image: "C:\\Users\\me"', 'Write a path with /'],
])('%j is refused by its line', async (text, message) => {
  await expect(reading(text)).rejects.toThrow(message);
});
