// Drives a command under --watch, as a student with an editor does.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const RUN_ENDED = /Waiting for a save/;

export class Watcher {
  #child;
  #closed;
  #unread = '';
  #wake = () => {};

  /** `args` include --watch. Call `next()` for the first run, and `close()` at the end. */
  constructor(args, { cwd, env = {} }) {
    const options = { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] };
    this.#child = spawn(process.execPath, [CLI, ...args], options);
    this.#closed = once(this.#child, 'close');
    for (const stream of [this.#child.stdout, this.#child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        this.#unread += text;
        this.#wake();
      });
    }
  }

  /** Waits for a text, by default the end of a run, and gives all that was printed since the last call. */
  async next(pattern = RUN_ENDED) {
    while (!pattern.test(this.#unread)) {
      const printed = new Promise((resolve) => {
        this.#wake = resolve;
      });
      if (await Promise.race([printed, this.#closed])) throw new Error(`the command ended:\n${this.#unread}`);
    }
    // Standard output is a pipe of its own, whose last piece may be read just after the other's.
    await new Promise(setImmediate);
    const output = this.#unread;
    this.#unread = '';
    return output;
  }

  /** The time from a save, which `save` makes, to the end of the run that it starts. */
  async time(save) {
    save();
    const started = performance.now();
    const output = await this.next();
    return { seconds: (performance.now() - started) / 1000, peakBytes: Number.NaN, output };
  }

  /** As Ctrl-C does. It is over only when every process that holds the pipes has ended. */
  async close() {
    this.#child.kill('SIGINT');
    await this.#closed;
  }
}
