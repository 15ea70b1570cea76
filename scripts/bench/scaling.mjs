// How time and memory follow the length of the window and the number of processes.
import { megabytes, seconds } from './harness.mjs';

const CASES = [[], ['--seconds', '960'], ['--procs', '50,50,40']];

export default async function scaling(bench) {
  const results = [];
  for (const args of CASES) results.push(await bench.repeat(() => bench.cli(['boot', '--json', ...args])));
  const [usual, longer, crowded] = results;

  bench.table(
    'scaling',
    ['Command', 'Window', 'Time', 'Times the default', 'Peak memory'],
    results.map((run, index) => [
      ['boot', ...CASES[index]].join(' '),
      `${JSON.parse(run.stdout).windowTicks} ticks`,
      seconds(run.seconds),
      (run.seconds / usual.seconds).toFixed(1),
      megabytes(run.peakBytes),
    ]),
  );
  bench.target('ten times the seconds, time', longer.seconds / usual.seconds, { most: 10 });
  bench.target('ten times the processes, time', crowded.seconds / usual.seconds, { most: 10 });
  bench.target('peak memory, MB', Math.max(...results.map((run) => run.peakBytes)) / 1e6, { most: 400 });
  // The limit allows for the garbage collector's timing.
  bench.target('ten times the seconds, memory', longer.peakBytes / usual.peakBytes, { most: 1.1 });
}
