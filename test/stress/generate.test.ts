import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { defineExperiment } from '../../src/experiment/define.ts';
import { generate, usualRuns } from '../../src/stress/generate.ts';
import { smaller } from '../../src/stress/shrink.ts';
import { experimentFor } from '../../src/stress/sketch.ts';
import { experimentFile } from '../../src/stress/story.ts';
import { subjectOf } from '../../src/stress/subject.ts';

const ROOM = 25;
const STUDENTS = {
  join: { call: 'SETGROUP', m1_i1: 'value' },
  groups: { A: { value: 0 }, 'b: #2': { value: 1 } },
  expect: { shares: '1:2' },
};

describe.each([
  ['the exercise', {}],
  ['the strict level', { strict: true }],
  ['a call without a pid, and odd names', { experiment: defineExperiment(STUDENTS) }],
])('for %s', (_, options) => {
  const subject = subjectOf(options);
  const sketches = Array.from({ length: usualRuns(subject) }, (_, index) => generate(index + 1, subject, ROOM));

  test('a seed gives one workload, and the next seed another', () => {
    expect(generate(3, subject, ROOM)).toEqual(sketches[2]);
    expect(new Set(sketches.map((sketch) => JSON.stringify(sketch))).size).toBe(sketches.length);
  });

  test('each workload is a sound experiment that its file repeats, and so is each cut of it', () => {
    for (const sketch of sketches) {
      const spec = experimentFor(sketch, subject, 1);
      expect(parse(experimentFile(spec, 'A story.\nseconds: 1'))).toEqual(spec);
      const cuts = smaller(sketch, subject).flatMap((some) => some.map((one) => experimentFor(one, subject, 1)));
      for (const one of [spec, ...cuts.filter(Boolean)]) expect(defineExperiment(one).workload).toBeDefined();
    }
  });
});

test('a default search has every kind of change, an empty group, a full table and a long run', () => {
  const subject = subjectOf({});
  const sketches = Array.from({ length: usualRuns(subject) }, (_, index) => generate(index + 1, subject, ROOM));
  const kinds = new Set(sketches.flatMap(({ changes }) => changes.map(({ kind }) => kind)));
  expect([...kinds].sort().join()).toBe('bad call,dump,end,fork,haunt,job,join,kill,move,sleep,start,wake,weights');
  const has = (group) => (sketch) => sketch.members.some((member) => member.group === group);
  expect(sketches.every(has('io')) && sketches.every(has('cal')) && sketches.every(has('int'))).toBe(false);
  expect(sketches.some(has('base'))).toBe(true);
  expect(Math.max(...sketches.map(({ members }) => members.length))).toBe(ROOM);
  expect(sketches.some(({ seconds }) => seconds * 60 > 2 ** 16)).toBe(true);
});
