// The owner's rebuild of their own MINIX with the scheduler patch, here and in QEMU, and the time from an edit to a verdict.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { megabytes, ownersSystem, seconds } from './harness.mjs';
import { haveQemu, QemuConsole } from './qemu.mjs';
import { Watcher } from './watcher.mjs';

const START_SECONDS = 120;
const REBUILD_SECONDS = 1800;
/** Longer than a saved file counts as new. */
const SETTLE_MS = 2500;

/** Each gives a patch that no run has seen, by its number. */
const EDITS = {
  'An edit to `sched()`': (n) =>
    `@@ in src/kernel/proc.c\n@@ insert at start of sched\n  if (proc_ptr->p_pid == ${31000 + n}) return;\n`,
  "An edit to the kernel's `proc.h`": (n) => `@@ in src/kernel/proc.h\n@@ append to struct proc\n  int p_spare${n};\n`,
};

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

async function race(bench, image, command) {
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

/** `boot` with a patch of the user's on top of ours, started anew each time and under --watch. */
async function verdicts(bench, image, command) {
  const args = ['boot', '--image', image, '--rebuild', command, '--patch', 'edit.patch'];
  const [inSched, inHeader] = Object.values(EDITS);
  let edits = 0;
  let text;
  const save = (edit) => {
    text = edit ? edit(++edits) : text;
    writeFileSync(join(bench.folder, 'edit.patch'), text);
  };
  const after = (edit) => () => {
    save(edit);
    return bench.cli(args);
  };

  // Cold is the first run on a disk: only what the host has compiled is there.
  for (const shelf of ['disks', 'translations']) {
    rmSync(join(process.env.MINIX_SCHED_CACHE, shelf), { recursive: true, force: true });
  }
  const cold = await after(inSched)();
  const besideMinnow = async (run) => {
    const [minnow, stock] = (await bench.alternate([() => bench.cli(['boot']), run])).map((all) =>
      bench.summarise(all),
    );
    return { ...stock, times: stock.seconds / minnow.seconds };
  };
  await sleep(SETTLE_MS);
  for (const warming of [['boot'], ['boot'], args]) await bench.cli(warming);
  const once = [];
  for (const run of [() => bench.cli(args), after(inSched), after(inHeader)]) once.push(await besideMinnow(run));

  const watched = [];
  const watcher = new Watcher([...args, '--watch'], { cwd: bench.folder });
  try {
    await watcher.next();
    for (const edit of [undefined, inSched, inHeader]) {
      const run = async () => {
        const result = await watcher.time(() => save(edit));
        if (!/^PASS/m.test(result.output)) throw new Error(`under --watch, boot did not pass:\n${result.output}`);
        return result;
      };
      watched.push(await bench.repeat(run));
    }
  } finally {
    await watcher.close();
  }

  const names = ['Nothing changed', ...Object.keys(EDITS)];
  bench.table(
    'verdict on stock MINIX',
    ['Before `boot --rebuild`', 'Time', "Times Minnow's `boot`", 'Under `--watch`'],
    [
      ['An empty cache (one run)', seconds(cold.seconds), '', ''],
      ...names.map((name, at) => [
        name,
        seconds(once[at].seconds),
        once[at].times.toFixed(1),
        seconds(watched[at].seconds),
      ]),
    ],
  );
  bench.target('nothing changed / Minnow', once[0].times, { most: 1.5 });
  bench.target('edit to sched() / Minnow', once[1].times, { most: 3 });
  bench.target('edit to proc.h / cold', once[2].seconds / cold.seconds, { most: 0.5 });
  for (const [at, name] of names.entries()) {
    bench.target(`${name}: --watch / one run`, watched[at].seconds / once[at].seconds, { most: 1 });
  }
}

export default async function rebuild(bench) {
  const system = ownersSystem('the rebuild');
  if (!system) return;
  const { image, command } = system;
  if (haveQemu('the rebuild in QEMU')) await race(bench, image, command);
  await verdicts(bench, image, command);
}
