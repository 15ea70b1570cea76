// Results for the renderers, judged for real from a schedule that is written out instead of run.
import { judgePhases } from '../../src/judge/phases.ts';
import { Recorder } from '../../src/observe/recorder.ts';

export const PROVENANCE = {
  version: '9.8.7',
  sha256: 'ab'.repeat(32),
  changes: ['<b>.patch'],
  options: { 'no-groups': '', rebuild: 'two words' },
};
export const ERROR_REPORT = {
  ok: false,
  outcome: 'error',
  message: 'no <b>\nat line 5',
  exitStatus: 3,
  provenance: PROVENANCE,
};
const TICK_LENGTH = 100_000;

/** A check that the groups share the CPU as `parts` says. */
export const shares = (parts) => ({ kind: 'shares', shares: Object.entries(parts) });

/**
 * `cast` is each process's [name, group]; the first has pid 11. In a phase, `round` is repeated `rounds` times, and
 * lists [index in the cast, ticks].
 */
export function resultOf(cast, ...phases) {
  const recorder = new Recorder();
  const clock = () => recorder.tick * TICK_LENGTH;
  const processes = cast.map(([name], index) => ({ id: index + 1, pid: index + 11, parent: 0, name, calls: 0 }));
  for (const { id } of processes) recorder.change('fork', id, 0);
  const plans = phases.map(({ round, rounds = 40, checks = [] }) => {
    const from = recorder.tick;
    for (const [index, ticks] of Array(rounds).fill(round).flat()) {
      recorder.switchTo(index + 1, clock());
      recorder.countTick(ticks);
    }
    return { from, settled: from, until: recorder.tick, checks, uneven: [] };
  });
  const groups = [...new Set(cast.flatMap(([, group]) => group ?? []))].map((name) => ({
    name,
    selectors: cast.flatMap(([, group], index) => (group === name ? [{ by: 'command', index }] : [])),
  }));
  const commands = processes.map(({ id }) => id);
  return judgePhases(
    { kind: 'experiment', tolerance: 2, provenance: PROVENANCE, notes: [], groups, commands, phases: plans },
    { processes, events: recorder.events(clock()), instructionsPerSecond: 60 * TICK_LENGTH },
  );
}

const PAIR = [
  ['spin', 'A'],
  ['spin', 'B'],
];
const turns = (...ticks) => [...ticks.entries()];
const ONE_TO_TWO = [shares({ A: 1, B: 2 })];

export const RESULTS = {
  pass: resultOf(PAIR, { round: turns(6, 12), checks: ONE_TO_TWO }),
  fail: resultOf(PAIR, { round: turns(12, 18), checks: ONE_TO_TWO }),
  inconclusive: resultOf(PAIR, { round: turns(6, 12), rounds: 2, checks: ONE_TO_TWO }),
  measured: resultOf(PAIR, { round: turns(6, 18) }),
  ungrouped: resultOf([['spin'], ['spin']], { round: turns(6, 18) }),
  wrongTurn: resultOf(PAIR, { round: turns(6, 12), checks: [...ONE_TO_TWO, { kind: 'turns', group: 'A', ticks: 12 }] }),
  phases: resultOf(PAIR, { round: turns(6, 12), checks: ONE_TO_TWO }, { round: turns(6, 6), checks: ONE_TO_TWO }),
};

export const MANY_GROUPS = resultOf(
  Array.from({ length: 10 }, (_, index) => [`job${index}`, index ? `a rather long name ${index}` : '<img src=x>']),
  { round: turns(...Array.from({ length: 10 }, (_, index) => 6 * (index + 1))), rounds: 8 },
);
