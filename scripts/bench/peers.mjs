// The default experiment on the same image in three emulator set-ups.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { INSTRUCTIONS_PER_SECOND, measure, verify } from '../../dist/index.js';
import { megabytes, seconds } from './harness.mjs';
import { QemuTerminal } from './qemu.mjs';

const LEAST_SPEED_UP = { cpu: 25, calls: 10 };
/** QEMU's virtual speeds are powers of two, in nanoseconds per instruction. */
const SHIFT = Math.round(Math.log2(1e9 / INSTRUCTIONS_PER_SECOND));

const ratioOf = ({ ratio }) => ratio.map((share) => share.toFixed(2)).join(':');

/** Only QEMU's own process is timed, since the Node process that types at it is running already. */
async function inQemu(image, load, shift) {
  const started = performance.now();
  const qemu = new QemuTerminal(image, { shift });
  try {
    const log = await measure(qemu, { load: [load, load, load] });
    const elapsed = (performance.now() - started) / 1000;
    return { seconds: elapsed, peakBytes: qemu.peakBytes, ratio: ratioOf(verify(log).verdict) };
  } finally {
    await qemu.close();
  }
}

async function compare(bench, load) {
  const image = join(bench.folder, 'images', 'minnow.img');
  // They take turns, so that a slow spell of the host falls on both.
  const [ourRuns, icountRuns] = [[], []];
  for (let run = 0; run < bench.runs; run++) {
    ourRuns.push(await bench.cli(['boot', '--json', '--load', load]));
    icountRuns.push(await inQemu(image, load, SHIFT).catch((error) => ({ error })));
  }
  const ours = bench.summarise(ourRuns);
  const icount = icountRuns.find(({ error }) => error) ?? bench.summarise(icountRuns);
  // Its length is set by the clock, so one run is enough.
  const realTime = await inQemu(image, load);

  const row = (name, run) =>
    run.error
      ? [name, 'did not finish', '', '', '']
      : [name, seconds(run.seconds), (run.seconds / ours.seconds).toFixed(1), megabytes(run.peakBytes), run.ratio];
  bench.table(
    `boot --load ${load}`,
    ['Emulator', 'Time', 'Times ours', 'Peak memory', 'Measured'],
    [
      row('minix-sched', { ...ours, ratio: ratioOf(JSON.parse(ours.stdout)) }),
      row('QEMU in real time (one run)', realTime),
      row(`QEMU -icount shift=${SHIFT},sleep=off`, icount),
    ],
  );
  bench.target('QEMU in real time / ours', realTime.seconds / ours.seconds, { least: LEAST_SPEED_UP[load] });
  if (icount.error) console.log(`QEMU with -icount did not finish: ${icount.error.message}`);
  else bench.target('QEMU with -icount / ours', icount.seconds / ours.seconds, { least: 1 });
}

export default async function peers(bench) {
  const version = spawnSync('qemu-system-i386', ['--version'], { encoding: 'utf8' }).stdout?.split('\n')[0];
  console.log(`\n${version ?? 'Left out, because qemu-system-i386 is not installed: the comparison with QEMU'}`);
  if (version) for (const load of Object.keys(LEAST_SPEED_UP)) await compare(bench, load);
}
