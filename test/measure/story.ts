// Timelines written by hand, to try the checks on cases that no scheduler has to be written for.
import { defineExperiment } from '../../src/experiment/define.ts';
import { judgePhases } from '../../src/judge/phases.ts';
import { Recorder } from '../../src/observe/recorder.ts';
import { NOBODY } from '../../src/observe/timeline.ts';

const TICK = 100_000;
const CHANGES = { '-': 'sleep', '+': 'wake', '!': 'exit' };

export const times = (count, round) => `${round} `.repeat(count);
export const told = ({ outcome, failures, doubts }) => `${outcome} ${[...failures, ...doubts].join(' ')}`;

/**
 * A process is a group's letter and a digit, and all are ready at first. `others` are ready too, but never mentioned.
 *
 * `A1:6` runs it for 6 ticks, and `idle:6` nobody. `A1:1:0.2` bills it a tick for a fifth of a tick's instructions.
 * `-A1` is its sleep, `+A1` its waking, and `!A1` its end; `!A1=11` gives the status as `wait` does.
 * `A1@78,5=-22` makes call 78 with m1_i1=5, which returns -22. `calls` says how many calls a process made in all.
 */
export function timelineOf(story, others = [], calls = {}) {
  const names = [...new Set([...story.match(/[A-Z]\d/g), ...others])].sort();
  const idOf = (word) => names.indexOf(/[A-Z]\d/.exec(word)?.[0]) + 1 || NOBODY;
  const recorder = new Recorder();
  let clock = 0;
  for (const index of names.keys()) recorder.change('fork', index + 1, 0);
  for (const [word, result] of story.match(/\S+/g).map((text) => text.split('='))) {
    if (word[0] in CHANGES) {
      recorder.change(CHANGES[word[0]], idOf(word), clock, result && Number(result));
    } else if (word.includes('@')) {
      const [number, first] = word.slice(3).split(',').map(Number);
      const call = recorder.call(idOf(word), number, [first, 0, 0, 0, 0, 0], clock);
      if (result) recorder.amend(call, { result: Number(result) });
    } else {
      const [, ticks, length = ticks] = word.split(':').map(Number);
      recorder.switchTo(idOf(word), clock);
      recorder.countTick(ticks);
      clock += length * TICK;
    }
  }
  const processes = names.map((name, at) => ({ id: at + 1, pid: 10 + at, parent: 0, name, calls: calls[name] ?? 0 }));
  return { processes, events: recorder.events(clock), instructionsPerSecond: 60 * TICK, until: recorder.tick };
}

/** `expectation` is as in an experiment file. Processes named Z are in no group. */
export function verdictOn(story, expectation, { others, calls, strict, printed } = {}) {
  const timeline = timelineOf(story, others, calls);
  const letters = [...new Set(timeline.processes.map(({ name }) => name[0]))].filter((letter) => letter !== 'Z');
  const groups = Object.fromEntries(letters.map((letter) => [letter, { program: letter }]));
  const experiment = defineExperiment({ start: 'x', groups, expect: expectation });
  const phases = [{ ...experiment.phases[0], from: 0, settled: 0, until: timeline.until, printed }];
  const commands = timeline.processes.map(({ id }) => id);
  const plan = { groups: experiment.groups, commands, phases, tolerance: 2, notes: [], provenance: { version: '0' } };
  return judgePhases({ ...plan, strict }, timeline).verdict;
}
