// npm run bench [-- [--runs N] [SECTION...]]: the figures in docs/performance.md.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

await import('./install.mjs');
await import('./bundle.mjs');

const SECTIONS = ['peers', 'stress', 'rebuild', 'limits', 'observing', 'scaling', 'builds', 'overhead', 'realtime'];

function readArguments() {
  try {
    const { values, positionals } = parseArgs({ options: { runs: { type: 'string' } }, allowPositionals: true });
    const runs = Number(values.runs ?? 3);
    const known = positionals.every((name) => SECTIONS.includes(name));
    if (known && Number.isInteger(runs) && runs > 0) return { runs, chosen: positionals };
  } catch {
    // The usage line says it all.
  }
  console.error(`usage: npm run bench -- [--runs N] [${SECTIONS.join('|')}]...`);
  process.exit(2);
}

const { runs, chosen } = readArguments();
const folder = mkdtempSync(join(tmpdir(), 'minix-sched-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));
process.env.MINIX_SCHED_CACHE = join(folder, 'cache');

const { Bench } = await import('./bench/harness.mjs');
const bench = new Bench(folder, runs);
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, ${process.platform}, Node ${process.version}`);
console.log(`Whole processes, wall-clock time, medians of ${runs}.`);
// The first boot builds the image and checks it in full. Every later one finds it ready, as a user's do.
await bench.cli(['boot']);
for (const name of chosen.length > 0 ? chosen : SECTIONS) {
  const { default: section } = await import(`./bench/${name}.mjs`);
  await section(bench);
}
process.exitCode = bench.missed ? 1 : 0;
