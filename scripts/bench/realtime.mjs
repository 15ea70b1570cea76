// The default experiment against QEMU as it is usually run, where a guest second takes a real one.
import { seconds } from './harness.mjs';
import { inQemu } from './peers.mjs';
import { haveQemu } from './qemu.mjs';

const LEAST_SPEED_UP = { cpu: 25, calls: 10 };

export default async function realtime(bench) {
  if (!haveQemu('the race in real time')) return;
  const loads = Object.keys(LEAST_SPEED_UP);
  const runs = await bench.alternate(loads.map((load) => () => bench.cli(['boot', '--load', load])));
  const ours = runs.map((each) => bench.summarise(each).seconds);
  // Their length is set by the clock, so they run once, and side by side.
  const theirs = (await Promise.all(loads.map((load) => inQemu(bench.image, load)))).map((run) => run.seconds);

  bench.table(
    'boot against QEMU in real time',
    ['Load', 'QEMU in real time', 'Times as fast'],
    loads.map((load, index) => [`\`${load}\``, seconds(theirs[index]), (theirs[index] / ours[index]).toFixed(0)]),
  );
  for (const [index, load] of loads.entries()) {
    bench.target(`${load}, QEMU / ours`, theirs[index] / ours[index], { least: LEAST_SPEED_UP[load] });
  }
}
