import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadExperiment } from '../../src/experiment/load.ts';
import { scratchFolder } from '../support/cli.ts';

const FILE = `join: { call: SETGROUP, m1_i1: pid, m1_i2: value }
groups:
  A: { value: 0, count: 2, do: spin }
  B: { value: 1, do: [{ work: 3 }, { sleep: 1 }, repeat] }
events:
  - { at: 40, start: B, count: 3 }
  - { at: 20, kill: A1 }
seconds: 60
expect: { shares: { A: 1, B: 2 } }
`;

function load(text) {
  const path = join(scratchFolder(), 'lab.yaml');
  writeFileSync(path, text);
  return loadExperiment(path);
}

test('processes are named in order of starting, and events are sorted by time', () => {
  const { processes, events, values } = load(FILE).workload;
  expect(values).toEqual([
    ['A', 0],
    ['B', 1],
  ]);
  expect(processes.map(({ name }) => name)).toEqual(['A1', 'A2', 'B1']);
  expect(events).toMatchObject([
    { at: 20, kill: 'A1' },
    { at: 40, starts: ['B2', 'B3', 'B4'].map((name) => ({ name, steps: processes[2].steps })) },
  ]);
});

test.each([
  ['m1_i2: value', 'm1_i2: 1', ':1: "join" needs one field that takes the value'],
  ['m1_i2: value', 'm1_l2: value', ':1: "m1_l2" is not known here. Did you mean'],
  ['m1_i2: value', 'm1_i2: valu', ':1: "m1_i2" is not known. Did you mean "value"?'],
  ['do: spin', 'do: spinn', ':3: "do" is not known. Did you mean "spin"?'],
  ['do: spin', 'do: [spin, end]', ':3: no step after "spin" would ever be reached'],
  ['do: spin', 'do: repeat', ':3: "repeat" needs steps before it'],
  ['do: spin', 'do: spin, run: ./a', ':3: A takes "run" or "do", not both'],
  ['{ work: 3 }, { sleep: 1 }', '{ work: 3, sleep: 1 }', ':4: "sleep" does not go with "work"; give each an item'],
  ['{ sleep: 1 }', '{ slep: 1 }', ':4: "slep" is not known here. Did you mean "sleep"?'],
  ['{ sleep: 1 }', '{ sleep: 0.5 }', ':4: "sleep" must be a whole number'],
  ['{ sleep: 1 }', '{ join: C }', ':4: there is no group "C"'],
  ['{ work: 3 }', '{ work: 2,5 }', ':4: 2,5 has a decimal comma; write 2.5'],
  ['kill: A1', 'kill: B2', ':7: no process "B2" has been started by then'],
  ['kill: A1', 'kill: A1, move: A2', ':7: "move" does not go with "kill"'],
  ['kill: A1', 'move: A1', ':7: "move" needs "to"'],
  ['kill: A1', 'tell: A1', ':7: "tell" needs "do"'],
  ['at: 20, kill: A1', 'at: 20', ':7: this needs one of start, kill, tell, move, call, run and press'],
  ['seconds: 60', 'seconds: 40', ':8: the run must go on after its last event, at 40 s'],
  ['seconds: 60\nexpect: { shares: { A: 1, B: 2 } }', 'phases: [{ seconds: 5 }]', ':8: "phases" does not go with'],
  ['A: 1, B: 2', 'A: 2,5, B: 1', ':9: 2,5 has a decimal comma; write 2.5'],
  ['{ A: 1, B: 2 }', '"2,5:1"', ':9: 2,5:1 has a decimal comma; write 2.5:1'],
  ['{ value: 0, count: 2, do: spin }', '“./spin 0”', ':3: “./spin 0” has curly quotes'],
])('a mistake is reported with its line: %j to %j', (right, wrong, message) => {
  expect(() => load(FILE.replace(right, wrong))).toThrow(message);
});
