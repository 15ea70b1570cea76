// The owner's rebuild of their own MINIX with the scheduler patch, here and in QEMU.
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { megabytes, seconds } from './harness.mjs';
import { haveQemu, QemuConsole } from './qemu.mjs';

const START_SECONDS = 120;
const REBUILD_SECONDS = 1800;

/** Only the command is timed, not QEMU's start or the guest's. */
async function inQemu(disk) {
  const qemu = new QemuConsole(disk);
  try {
    const [first] = await qemu.waitFor(/Hit a key|login:/, START_SECONDS);
    if (first !== 'login:') await qemu.type('\x1bboot\n');
    await qemu.waitFor(/login:/, START_SECONDS);
    await qemu.type('root\n');
    const [prompt] = await qemu.waitFor(/^Password:|#$/m, START_SECONDS);
    if (prompt !== '#') throw new Error('the benchmark needs a disk on which root has no password');
    await qemu.type('sh /usr/race\n');
    const started = performance.now();
    const [, status] = await qemu.waitFor(/^ended with (\d+)/m, REBUILD_SECONDS);
    if (status !== '0') throw new Error(`in QEMU, the rebuild command ended with ${status}`);
    return { seconds: (performance.now() - started) / 1000, peakBytes: qemu.peakBytes };
  } finally {
    await qemu.close();
  }
}

export default async function rebuild(bench) {
  const { MINIX_SCHED_STOCK_IMAGE: given, MINIX_SCHED_STOCK_REBUILD: command } = process.env;
  if (!given || !command) {
    console.log('\nLeft out, because it needs MINIX_SCHED_STOCK_IMAGE and MINIX_SCHED_STOCK_REBUILD: the rebuild');
    return;
  }
  if (!haveQemu('the rebuild')) return;
  // npm runs scripts in the package's folder, wherever it was started.
  const image = /^https?:/.test(given) ? given : resolve(process.env.INIT_CWD ?? '.', given);

  // As on our side, the command's output goes to a file.
  writeFileSync(join(bench.folder, 'race'), `(\n${command}\n) >/usr/race.log 2>&1\necho ended with $?\n`);
  await bench.cli(['patch', image, '--out', 'patched.img']);
  await bench.cli(['run', '--image', 'patched.img', '--add', 'race:/usr/race', '--save', 'race.img', '--', 'true']);

  const ours = await bench.cli(['run', '--image', image, '--rebuild', command, '--', 'true']);
  const theirs = await inQemu(join(bench.folder, 'race.img'));
  const row = (name, run) => [
    name,
    seconds(run.seconds),
    (run.seconds / ours.seconds).toFixed(1),
    megabytes(run.peakBytes),
  ];
  bench.table(
    'rebuild (one run)',
    ['Rebuild', 'Time', 'Times ours', 'Peak memory'],
    [row('minix-sched', ours), row('QEMU', theirs)],
  );
  bench.target('QEMU / ours', theirs.seconds / ours.seconds, { least: 2 });
  bench.target('peak memory, MB', ours.peakBytes / 1e6, { most: 450 });
}
