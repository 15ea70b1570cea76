import { describe, expect, test } from 'vitest';
import { boot } from '../../src/exercise/boot.ts';
import { verify } from '../../src/exercise/verify.ts';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { startMachine } from '../../src/guest/start.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { tally } from '../../src/judge/tally.ts';
import { logLines } from '../../src/log/decode.ts';
import { readLog, writeLog } from '../../src/log/log.ts';
import { Observer } from '../../src/observe/observer.ts';
import { timelineOf } from '../measure/story.ts';

async function observed(groups) {
  const machine = await startMachine({ disk: await buildImage({ groups }) });
  return { machine, observer: new Observer(machine), shell: new GuestShell(machine.serial) };
}

test("it knows each process's name, pid and parent, and when it ends, on a kernel without our patch", async () => {
  const { observer, shell } = await observed(false);
  const { output } = await shell.run("sh -c 'echo $$; sleep 1; /bin/cat /dev/null; ./nothing; :' 2>/dev/null");
  const { processes, events } = observer.timeline();
  const inner = processes.find(({ pid }) => pid === Number(output));
  const children = processes.filter(({ parent }) => parent === inner.id);
  expect(children.map(({ name }) => name)).toEqual(['sleep', 'cat', 'sh']);
  expect(processes[0]).toMatchObject({ pid: 1, name: 'init' });

  const exits = events.filter(({ kind }) => kind === 'exit').map(({ process }) => process);
  expect(exits).toEqual([...children.map(({ id }) => id), inner.id]);
  const [slept, woke] = events
    .filter(({ kind, process }) => process === children[0].id && /sleep|wake/.test(kind))
    .slice(-2);
  expect([slept.kind, woke.tick - slept.tick]).toEqual(['sleep', 60]);
});

test('it sees added calls with their arguments, and can forget the past without changing the present', async () => {
  const { machine, observer, shell } = await observed(true);
  await shell.run('setschedule -w 3:7:11; ./int1& ./cal1 think& ./io1 calls&');
  await machine.run(6);
  const before = observer.timeline();
  expect(before.events.find(({ number }) => number === 79).words.slice(0, 3)).toEqual([3, 7, 11]);

  const window = { from: observer.tick - 150, until: observer.tick };
  observer.forget(window.from);
  const after = observer.timeline();
  const figures = (timeline) => tally(timeline, { groupNames: [], groupOf: new Map() }, window).bystanders;
  expect(figures(after)).toEqual(figures(before));
  expect(after.events.filter(({ kind }) => kind === 'run').length).toBeLessThan(before.events.length / 3);
});

test('it knows how each process ended and what each added call returned, and the log keeps both', async () => {
  const { observer, shell } = await observed(true);
  await shell.run("sh -c 'exit 7'; sleep 50& sleep 1; kill -15 $!; wait; setschedule -w 3:7:11; setgroup 9999 io");
  const timeline = observer.timeline();
  const statuses = timeline.events.filter(({ kind }) => kind === 'exit').map(({ status }) => status);
  expect(statuses).toEqual([7 << 8, 0, 15, 0, 1 << 8]);
  const results = (wanted) => timeline.events.filter(({ number }) => number === wanted).map(({ result }) => result);
  expect([results(79), results(78)]).toEqual([[0], [-3]]);
  expect(readLog(logLines(writeLog('', { plan: {}, timeline }))).timeline).toEqual(timeline);
});

test('it does not change what the guest does, and agrees with the kernel on every process', async () => {
  const image = await buildImage();
  const options = { load: ['cpu', 'calls', 'cpu'], policy: 'smooth', seconds: 16 };
  const [watched, alone] = [await boot(image, options), await boot(image, { ...options, observe: false })];
  expect(watched.log.toString('latin1')).toContain(`@log 2\n${alone.log.toString('latin1')}\n@seen plan`);
  const byKernel = watched.processes.filter(({ group }) => group !== 'base').map(({ pid, ticks }) => [pid, ticks]);
  expect(watched.verdict.processes.map(({ pid, ticks }) => [pid, ticks]).sort()).toEqual(byKernel.sort());
  expect(alone.verdict).toMatchObject({ outcome: 'pass', observed: false, ratio: watched.verdict.ratio });
});

describe('the log', () => {
  const { until: _, ...timeline } = timelineOf('A1:6 -A1 B1:12 +A1 !B1 idle:3');
  const write = (guestText, plan = { note: 'zażółć @seen end ^[[m\n' }) => writeLog(guestText, { plan, timeline });
  const read = (log) => readLog(logLines(log));

  test('gives back the plan and the timeline', () => {
    expect(read(write('hello\r\n'))).toMatchObject({ plan: { note: 'zażółć @seen end ^[[m\n' }, timeline });
  });

  test.each([
    ['as it is', (text) => text],
    ['with zero bytes in it', (text) => text.replaceAll('@', '@\0')],
    ['with colour codes in it', (text) => text.replaceAll('@', '@\x1b[m')],
    ['with spelled-out codes in it', (text) => text.replaceAll('@', '@^[[m')],
    ['with invisible spaces in it', (text) => text.replaceAll('@', '@\xe2\x80\x8b')],
    ['in UTF-16', (text) => Buffer.from(text.repeat(20), 'utf16le').toString('latin1')],
  ])('takes nothing from a guest that prints a whole log %s, even when cut behind it', (_, disguise) => {
    const log = write(disguise(write('', { forged: true }).toString('latin1')), { forged: false });
    expect(read(log).plan).toEqual({ forged: false });
    expect(() => read(log.subarray(0, log.lastIndexOf('@seen plan')))).toThrow('cut off');
  });

  test.each([
    ['a changed figure', (text) => text.replace('2.12.', '2.13.'), 'damaged'],
    ['a lost line', (text) => text.replace(/@seen process.*\n/, ''), 'damaged'],
    ['no end', (text) => text.slice(0, -5), 'cut off'],
    ['no start', (text) => text.slice(7), 'cut off at its start'],
    ['a newer format', (text) => text.replace('@log 2', '@log 3'), 'upgrade'],
  ])('is refused with %s', (_, change, message) => {
    expect(() => verify(change(write('').toString()))).toThrow(message);
  });
});
