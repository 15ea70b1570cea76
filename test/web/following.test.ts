import { describe, expect, test } from 'vitest';
import { Recorder } from '../../src/observe/recorder.ts';
import { Cast } from '../../src/web/lab/cast.ts';
import { Exercise } from '../../src/web/lab/exercise.ts';
import { groupingsFor } from '../../src/web/lab/groupings.ts';
import { KEPT_TICKS, readingOf } from '../../src/web/lab/readings.ts';
import { Typist } from '../../src/web/lab/typist.ts';

const SHELL = 2;

/** A guest that is played by hand. A process's pid is its id plus 100. */
function sitting() {
  const [recorder, cast, processes] = [new Recorder(), new Cast(), []];
  const timeline = () => ({ processes, events: recorder.events(recorder.tick), instructionsPerSecond: 60 });
  recorder.listener = (event) => cast.hear(event);
  const start = (name, parent = SHELL) => {
    const id = processes.length + 1;
    processes.push({ id, pid: id + 100, parent, name, calls: 0 });
    recorder.change('fork', id, recorder.tick);
    return id;
  };
  for (const id of [start('init', 0), start('sh', 1)]) recorder.change('sleep', id, 0);
  cast.begin(timeline());
  const members = () => {
    cast.update(timeline());
    return cast.members(recorder.tick);
  };
  return {
    cast,
    start,
    members,
    call: (id, number, ...words) => recorder.call(id, number, [...words, 0, 0, 0, 0].slice(0, 6), recorder.tick),
    end: (id) => recorder.change('exit', id, recorder.tick),
    run(rounds, ...turns) {
      for (const [id, ticks] of Array(rounds).fill(turns).flat()) {
        recorder.switchTo(id, recorder.tick);
        recorder.countTick(ticks);
      }
    },
    forget: () => cast.forget(recorder.tick - KEPT_TICKS),
    read(grouping) {
      const all = members();
      return readingOf(timeline(), grouping?.() ?? groupingsFor(all)[0], all);
    },
  };
}

describe('groups', () => {
  test('go by the argument of an added call that tells processes apart, whoever made it', () => {
    const guest = sitting();
    const parent = guest.start('test');
    const [a, b, c] = [guest.start('test', parent), guest.start('test', parent), guest.start('test', parent)];
    guest.call(a, 78, a + 100, 0, 0x7ff00);
    guest.call(parent, 78, b + 100, 1, 0x7ff04);
    guest.call(c, 78, c + 100, 1, 0x7ff08);
    const grandchild = guest.start('test', c);
    guest.run(50, [a, 6], [b, 6], [c, 6], [grandchild, 6]);
    expect(groupingsFor(guest.members()).map(({ label }) => label)).toEqual([
      'call 78, m1_i2',
      'name',
      'process',
      'odd or even pid',
    ]);
    expect(guest.read()).toMatchObject({
      ratio: [1, 3],
      settled: true,
      groups: [{ name: 'arg 0' }, { name: 'arg 1' }],
    });
  });

  test('go by name without its number, or else by process', () => {
    const guest = sitting();
    const [a, b] = [guest.start('slow1'), guest.start('slow2')];
    guest.run(20, [a, 6], [b, 6]);
    expect(guest.read().groups.map(({ name }) => name)).toEqual(['slow1 103', 'slow2 104']);
    guest.run(20, [guest.start('fast'), 6]);
    expect(guest.read().groups.map(({ name }) => name)).toEqual(['fast', 'slow']);
  });
});

test("shares start afresh when the exercise's weights change, and show a wrong ratio as it is", () => {
  const guest = sitting();
  const exercise = new Exercise(
    { weights: [3, 2, 1], policy: 'counter' },
    ['counter', 'smooth'],
    { setGroup: 78, setSchedule: 79 },
    guest.cast,
  );
  const read = () => guest.read(() => exercise.grouping);
  const ids = [1, 2, 3].map((group) => {
    const id = guest.start('worker');
    guest.call(id, 78, 0, group);
    return id;
  });
  const round = (...ticks) => ids.map((id, index) => [id, ticks[index]]);
  guest.run(100, ...round(30, 20, 10));
  expect(read()).toMatchObject({ ratio: [3, 2, 1], target: [3, 2, 1], settled: true, ticks: 1800 });

  guest.call(SHELL, 79, 4, 1, 1, 2);
  guest.call(SHELL, 79, 0, 9, 9, 1);
  guest.run(1, ...round(20, 20, 20));
  expect(read()).toMatchObject({ ratio: [2, 2, 2], target: [4, 1, 1], settled: false });
  guest.run(10, ...round(20, 20, 20));
  expect(read()).toMatchObject({ ratio: [2, 2, 2], settled: true });
  expect(exercise.policy).toBe('smooth');
});

test('short commands are no members, and those that have ended are forgotten in time', () => {
  const guest = sitting();
  for (let count = 0; count < 400; count++) {
    for (const [name, ticks] of Object.entries({ ls: 10, job: 170 })) {
      const id = guest.start(name);
      guest.run(1, [id, ticks]);
      guest.end(id);
    }
  }
  guest.members();
  guest.forget();
  expect(guest.members().map(({ name }) => name)).toEqual(Array(101).fill('job'));
});

test('the controls type only when the shell has prompted, waits for input, and has had every key', () => {
  let typed = '';
  const keys = {
    seconds: 0,
    typing: false,
    press(key) {
      typed += key;
    },
  };
  const typist = new Typist(keys);
  const typedAfter = (text, shellReads) => {
    typed = '';
    for (const character of text) typist.hear(character);
    keys.seconds += 1;
    typist.poll(shellReads);
    return typed;
  };
  for (const line of ['one', 'two', 'three']) typist.type(line);
  expect(typedAfter('# ', true)).toBe('one\n');
  expect(typedAfter('one\n> ', true)).toBe('');
  expect(typedAfter('\n# ', false)).toBe('');
  keys.typing = true;
  expect(typedAfter('', true)).toBe('');
  keys.typing = false;
  expect(typedAfter('', true)).toBe('two\n');
  typist.press('x');
  expect(typedAfter('two\n* x', true)).toBe('\x15three\n');
});
