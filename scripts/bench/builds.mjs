// What a build costs from nothing, after an edit to the scheduler, and with nothing to do.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seconds } from './harness.mjs';

export default async function builds(bench) {
  const patches = join(bench.folder, 'scheduler');
  const file = join(patches, 'src', 'kernel', 'proc.c.patch');
  await bench.cli(['init', patches]);
  const original = readFileSync(file, 'utf8');
  const build = (cache) =>
    bench.cli(['build', '--patch', patches, '--out', 'built.img'], { MINIX_SCHED_CACHE: join(bench.folder, cache) });

  const cold = await build('cache-0');
  const edited = await bench.repeat((run) => {
    // New code, not just a comment, so that the kernel must be linked again.
    writeFileSync(file, `${original}\n@@ insert at start of sched\n  if (bill_ptr->p_pid == -${run + 1}) return;\n`);
    return build('cache-0');
  });
  const unchanged = await bench.repeat(() => build('cache-0'));

  const row = (name, run) => [name, seconds(run.seconds)];
  bench.table(
    'build',
    ['Building Minnow', 'Time'],
    [row('Empty cache (one run)', cold), row('After an edit to `sched()`', edited), row('Nothing changed', unchanged)],
  );
  bench.target('edited / cold', edited.seconds / cold.seconds, { most: 0.25 });
  bench.target('unchanged / cold', unchanged.seconds / cold.seconds, { most: 0.1 });
}
