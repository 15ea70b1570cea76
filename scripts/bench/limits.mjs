// What the checks of segment limits add to a run on Minnow, and to the owner's rebuild of their own MINIX.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { ownersSystem, seconds } from './harness.mjs';

/** On Minnow the checks must cost nothing, and this is as closely as its runs repeat. */
const NOISE_PERCENT = 5;
const MOST_PERCENT = 15;
const REBUILD_RUNS = 2;

export default async function limits(bench) {
  const boot = (flags) => bench.cli(['boot', '--load', 'calls', ...flags]);
  await boot([]);
  const cases = [{ name: '`boot --load calls` on Minnow', most: NOISE_PERCENT, runs: bench.runs + 2, run: boot }];
  const system = ownersSystem('the rebuild without limits');
  if (system) {
    const rebuild = (flags) =>
      bench.cli(['run', '--image', system.image, '--rebuild', system.command, ...flags, '--', 'true'], {
        MINIX_SCHED_CACHE: mkdtempSync(join(bench.folder, 'cache-')),
      });
    cases.push({ name: 'A first rebuild of MINIX', most: MOST_PERCENT, runs: REBUILD_RUNS, run: rebuild });
  }

  const results = [];
  for (const { name, most, runs, run } of cases) {
    const times = await bench.alternate([() => run(['--no-segment-limits']), () => run([])], runs);
    const [without, checked] = times.map((each) => bench.summarise(each).seconds);
    results.push({ name, most, without, checked, percent: 100 * (checked / without - 1) });
  }
  bench.table(
    'limits',
    ['Run', 'Without the checks', 'With them', 'Added'],
    results.map(({ name, without, checked, percent }) => [
      name,
      seconds(without),
      seconds(checked),
      `${Math.round(percent)}%`,
    ]),
  );
  for (const { name, percent, most } of results) bench.target(`${name}, percent added`, percent, { most });
}
