// What the observer adds to a boot.
import { seconds } from './harness.mjs';

const MOST_PERCENT = { cpu: 10, calls: 30 };
/** The difference is small beside the host's noise, so each side gets more runs than elsewhere. */
const EXTRA_RUNS = 2;

/** The command line always observes, so this is the library's `boot`, as a process of its own. */
function program(image, load, observe) {
  const options = { load: [load, load, load], observe };
  return `
    import { readFileSync } from 'node:fs';
    import { boot } from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url))};
    const { verdict } = await boot(readFileSync(${JSON.stringify(image)}), ${JSON.stringify(options)});
    process.exitCode = verdict.ok ? 0 : 1;`;
}

export default async function observing(bench) {
  const results = [];
  for (const load of Object.keys(MOST_PERCENT)) {
    const boot = (observe) => () => bench.node(['--input-type=module', '-e', program(bench.image, load, observe)]);
    const runs = await bench.alternate([boot(false), boot(true)], bench.runs + EXTRA_RUNS);
    const [blind, observed] = runs.map((each) => bench.summarise(each).seconds);
    results.push({ load, blind, observed, percent: 100 * (observed / blind - 1) });
  }
  bench.table(
    'observing',
    ['Load', 'Without the observer', 'With it', 'Added'],
    results.map(({ load, blind, observed, percent }) => [
      `\`${load}\``,
      seconds(blind),
      seconds(observed),
      `${percent.toFixed(0)}%`,
    ]),
  );
  for (const { load, percent } of results)
    bench.target(`${load}, percent added`, percent, { most: MOST_PERCENT[load] });
}
