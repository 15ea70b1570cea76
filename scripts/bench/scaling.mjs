// How time, memory and the log follow the length of the window and the number of processes.
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { megabytes, seconds } from './harness.mjs';

const CASES = [[], ['--seconds', '960'], ['--procs', '50:50:40']];

export default async function scaling(bench) {
  const boot = async (args) => ({
    ...(await bench.cli(['boot', ...args])),
    logBytes: statSync(join(bench.folder, 'serial.log')).size,
  });
  const untranslated = await bench.repeat(() => {
    rmSync(join(process.env.MINIX_SCHED_CACHE, 'translations'), { recursive: true, force: true });
    return boot([]);
  });
  const runs = await bench.alternate(CASES.map((args) => () => boot(args)));
  const results = runs.map((each) => bench.summarise(each));
  const [usual, longer, crowded] = results;

  bench.table(
    'scaling',
    ['Command', 'Time', 'Log', 'Peak memory'],
    [...results, untranslated].map((run, index) => [
      CASES[index] ? `\`${['boot', ...CASES[index]].join(' ')}\`` : '`boot`, with no [translations](#translation) kept',
      seconds(run.seconds),
      `${Math.round(run.logBytes / 1000)} KB`,
      megabytes(run.peakBytes),
    ]),
  );
  bench.target('ten times the seconds, time', longer.seconds / usual.seconds, { most: 10 });
  bench.target('ten times the seconds, log', longer.logBytes / usual.logBytes, { most: 10 });
  bench.target('ten times the processes, time', crowded.seconds / usual.seconds, { most: 10 });
  bench.target('peak memory, MB', Math.max(...results.map((run) => run.peakBytes)) / 1e6, { most: 400 });
}
