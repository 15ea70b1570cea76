// Timelines written by hand, to try the checks on cases that no scheduler has to be written for.
import { defineExperiment } from '../../src/experiment/define.ts';
import { judgePhases } from '../../src/judge/phases.ts';
import { Recorder } from '../../src/observe/recorder.ts';
import { NOBODY } from '../../src/observe/timeline.ts';

const TICK = 100_000;
const CHANGES = { '-': 'sleep', '+': 'wake', '!': 'exit' };

/**
 * A process is a group's letter and a digit, and all are ready at first. `A1:6` runs it for 6 ticks, `idle:6` nobody;
 * `-A1` is its sleep, `+A1` its waking and `!A1` its end. `others` are ready too, but never mentioned.
 */
export function timelineOf(story, others = []) {
  const names = [...new Set([...story.match(/[A-Z]\d/g), ...others])].sort();
  const recorder = new Recorder();
  const clock = () => recorder.tick * TICK;
  for (const index of names.keys()) recorder.change('fork', index + 1, 0);
  for (const word of story.trim().split(/\s+/)) {
    const [name, ticks] = word.split(':');
    if (ticks === undefined) {
      recorder.change(CHANGES[word[0]], names.indexOf(word.slice(1)) + 1, clock());
    } else {
      recorder.switchTo(name === 'idle' ? NOBODY : names.indexOf(name) + 1, clock());
      recorder.countTick(Number(ticks));
    }
  }
  const processes = names.map((name, index) => ({ id: index + 1, pid: 10 + index, parent: 0, name, calls: 0 }));
  return { processes, events: recorder.events(clock()), instructionsPerSecond: 60 * TICK, until: recorder.tick };
}

/** `expectation` is as in an experiment file. Processes named Z are in no group. */
export function verdictOn(story, expectation, others = []) {
  const timeline = timelineOf(story, others);
  const letters = [...new Set(timeline.processes.map(({ name }) => name[0]))].filter((letter) => letter !== 'Z');
  const groups = Object.fromEntries(letters.map((letter) => [letter, { program: letter }]));
  const experiment = defineExperiment({ start: 'x', groups, expect: expectation });
  const phases = [{ ...experiment.phases[0], from: 0, settled: 0, until: timeline.until }];
  const commands = timeline.processes.map(({ id }) => id);
  const plan = { groups: experiment.groups, commands, phases, tolerance: 2, notes: [], provenance: { version: '0' } };
  return judgePhases(plan, timeline).verdict;
}
