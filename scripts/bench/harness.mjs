// Timing whole processes, and printing tables and targets.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
/** Makes a Node process report its own peak memory, in kilobytes, on descriptor 3. */
const REPORT_MEMORY =
  'data:text/javascript,import { writeSync } from "node:fs";' +
  'process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));';

export const seconds = (value) => `${value.toFixed(2)} s`;
export const megabytes = (bytes) => (Number.isNaN(bytes) ? 'unknown' : `${Math.round(bytes / 1e6)} MB`);

/** The owner's disk and rebuild command. Without them, it prints that the section is left out. */
export function ownersSystem(section) {
  const { MINIX_SCHED_STOCK_IMAGE: given, MINIX_SCHED_STOCK_REBUILD: command, INIT_CWD = '.' } = process.env;
  // npm runs scripts in the package's folder, wherever it was started.
  if (given && command) return { image: /^https?:/.test(given) ? given : resolve(INIT_CWD, given), command };
  console.log(`\nLeft out, because it needs MINIX_SCHED_STOCK_IMAGE and MINIX_SCHED_STOCK_REBUILD: ${section}`);
  return undefined;
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export class Bench {
  missed = false;

  constructor(folder, runs) {
    this.folder = folder;
    this.runs = runs;
    this.image = join(folder, 'images', 'minnow.img');
  }

  /** Runs our command line once. A run that ends with any other status than the expected one is no measurement. */
  cli(args, env, expected) {
    return this.node([CLI, ...args], env, expected);
  }

  async node(args, env = {}, expected = 0) {
    const started = performance.now();
    const child = spawn(process.execPath, ['--import', REPORT_MEMORY, ...args], {
      cwd: this.folder,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    });
    const [[status], stdout, stderr, peak] = await Promise.all([
      once(child, 'close'),
      ...child.stdio.slice(1).map(text),
    ]);
    if (status !== expected) throw new Error(`node ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
    return { seconds: (performance.now() - started) / 1000, peakBytes: 1024 * Number(peak), stdout };
  }

  /** The median time and the highest peak of several runs, with the rest of the first one's result. */
  async repeat(run, runs = this.runs) {
    const results = [];
    for (let index = 0; index < runs; index++) results.push(await run(index));
    return this.summarise(results);
  }

  /** For each contender, the results of its runs. They take turns, so that a slow spell of the host falls on all. */
  async alternate(contenders, runs = this.runs) {
    const results = contenders.map(() => []);
    for (let index = 0; index < runs; index++) {
      for (const [place, run] of contenders.entries()) results[place].push(await run());
    }
    return results;
  }

  summarise(results) {
    return {
      ...results[0],
      seconds: median(results.map((result) => result.seconds)),
      peakBytes: Math.max(...results.map((result) => result.peakBytes)),
    };
  }

  /** In Markdown, so that it can go into the documentation as it is. */
  table(title, header, rows) {
    const line = (cells) => `|${cells.map((cell) => (cell === '' ? ' ' : ` ${cell} `)).join('|')}|`;
    console.log(`\n${title}\n\n${[header, header.map(() => '---'), ...rows].map(line).join('\n')}\n`);
  }

  target(claim, value, { least = -Infinity, most = Infinity }) {
    const met = value >= least && value <= most;
    this.missed ||= !met;
    const limit = most === Infinity ? `at least ${least}` : `at most ${most}`;
    console.log(`${met ? 'met   ' : 'MISSED'} ${claim}: ${Number(value.toPrecision(3))} (${limit})`);
  }
}
