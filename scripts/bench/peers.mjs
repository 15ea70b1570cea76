// The default experiment on the same image, here and in QEMU with a clock that counts instructions.
import { INSTRUCTIONS_PER_SECOND, measure, verify } from '../../dist/index.js';
import { megabytes, seconds } from './harness.mjs';
import { haveQemu, QemuTerminal } from './qemu.mjs';

const LEAST_SPEED_UP = { cpu: 2, calls: 3.5 };
const WARMING_RUNS = 2;
/** QEMU's virtual speeds are powers of two, in nanoseconds per instruction. */
const SHIFT = Math.round(Math.log2(1e9 / INSTRUCTIONS_PER_SECOND));

/** Only QEMU's own process is timed, since the Node process that types at it is running already. */
export async function inQemu(image, load, shift) {
  const started = performance.now();
  const qemu = new QemuTerminal(image, { shift });
  try {
    const log = await measure(qemu, { load: [load, load, load] });
    const elapsed = (performance.now() - started) / 1000;
    if (!verify(log).verdict.ok) throw new Error(`QEMU did not show 5:2:1 with the ${load} load`);
    return { seconds: elapsed, peakBytes: qemu.peakBytes };
  } finally {
    await qemu.close();
  }
}

export default async function peers(bench) {
  if (!haveQemu('the race with -icount')) return;
  const races = [];
  for (const load of Object.keys(LEAST_SPEED_UP)) {
    // A load's first runs leave its translations in the cache. `scaling` shows what a run without them costs.
    await bench.repeat(() => bench.cli(['boot', '--load', load]), WARMING_RUNS);
    const [ours, theirs] = await bench.alternate([
      () => bench.cli(['boot', '--load', load]),
      () => inQemu(bench.image, load, SHIFT),
    ]);
    const speedUps = ours.map((run, index) => theirs[index].seconds / run.seconds);
    races.push({ load, speedUps, ours: bench.summarise(ours), theirs: bench.summarise(theirs) });
  }
  bench.table(
    `boot against QEMU with -icount shift=${SHIFT},sleep=off`,
    ['Load', 'minix-sched', 'QEMU with `-icount`', 'Speed-up in each run', 'Our memory', "QEMU's"],
    races.map(({ load, speedUps, ours, theirs }) => [
      `\`${load}\``,
      seconds(ours.seconds),
      seconds(theirs.seconds),
      speedUps.map((speedUp) => speedUp.toFixed(1)).join(', '),
      megabytes(ours.peakBytes),
      megabytes(theirs.peakBytes),
    ]),
  );
  for (const { load, speedUps } of races) {
    bench.target(`${load}, QEMU / ours in our worst run`, Math.min(...speedUps), { least: LEAST_SPEED_UP[load] });
  }
}
