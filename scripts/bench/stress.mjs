// A default `stress`, on a scheduler that passes and on one with a slip that `boot` passes, against a default `boot`.
import { fileURLToPath } from 'node:url';
import { megabytes, seconds } from './harness.mjs';

const FAILED = 1;
const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const SLIP = ['test/fixtures/eff6782/patches', 'test/stress/wrong/exit-no-recompute.patch'].map(inProject);

export default async function stress(bench) {
  await bench.cli(['build', '--no-groups', ...SLIP.flatMap((path) => ['--patch', path]), '--out', 'slip.img']);
  const cases = [
    { name: 'It passes', most: 15, run: () => bench.cli(['stress']) },
    {
      name: 'It finds a fault and shrinks the workload',
      most: 60,
      run: () => bench.cli(['stress', '--image', 'slip.img'], {}, FAILED),
    },
  ];
  const runs = await bench.alternate([() => bench.cli(['boot']), ...cases.map(({ run }) => run)]);
  const [boot, ...results] = runs.map((each) => bench.summarise(each));
  bench.table(
    'stress',
    ['Default `stress`', 'Time', 'Times a default `boot`', 'Peak memory'],
    results.map((run, index) => [
      cases[index].name,
      seconds(run.seconds),
      (run.seconds / boot.seconds).toFixed(1),
      megabytes(run.peakBytes),
    ]),
  );
  for (const [index, { name, most }] of cases.entries()) {
    bench.target(`${name}: stress / boot`, results[index].seconds / boot.seconds, { most });
  }
}
