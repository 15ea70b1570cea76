// Runs a command again and again in a process of its own. That process stays, with its compiled emulator and whatever
// else it has in memory, until a run has to be dropped.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import { reportFailure } from './failure.ts';
import { note } from './progress.ts';

const ROLE = 'MINIX_SCHED_RUNNER';
/** How long a dropped run may take to tidy up. */
const GRACE_MS = 1000;
const KEPT_OUTPUT = 64 * 1024;

export interface Ending {
  /** The end of what the command printed, without colours. */
  readonly output: string;
  readonly error?: string | undefined;
}

/** The line that starts with PASS, FAIL or the like. */
export function verdictLine({ output }: Ending): string | undefined {
  return output.match(/^(PASS|FAIL|INCONCLUSIVE|MEASURED)\b.*/gm)?.at(-1);
}

export class Runner {
  readonly #shown: boolean;
  #child: ChildProcess | undefined;
  #words = '';
  #isBusy = false;

  /** Unless `shown`, the command's output is only handed back. */
  constructor({ shown }: { shown: boolean }) {
    this.#shown = shown;
    process.on('exit', () => this.#child?.kill());
  }

  /** Gives nothing if the run is dropped. */
  async run(words: readonly string[]): Promise<Ending | undefined> {
    if (this.#isBusy || JSON.stringify(words) !== this.#words) await this.stop();
    const output = this.#shown ? 'inherit' : 'ignore';
    if (!this.#child?.connected) {
      const env = { ...process.env, [ROLE]: '1' };
      this.#child = fork(process.argv[1] ?? '', words, { env, stdio: ['ignore', output, output, 'ipc'] });
    }
    const child = this.#child;
    this.#words = JSON.stringify(words);
    this.#isBusy = true;
    const ending = await new Promise<Ending>((done) => {
      const onExit = (status: number | null, signal: string | null): void => {
        const error = `the run ended with ${signal ?? `status ${status}`}`;
        if (this.#shown && child === this.#child) note(`minix-sched: ${error}`);
        done({ output: '', error });
      };
      child.once('exit', onExit).once('message', (message) => {
        child.off('exit', onExit);
        done(message as Ending);
      });
      // If it cannot be sent, the process has ended, and that is heard above.
      child.send('run', () => {});
    });
    if (child !== this.#child) return undefined;
    this.#isBusy = false;
    return ending;
  }

  /** Says whether there was a run to drop. */
  async drop(): Promise<boolean> {
    const wasBusy = this.#isBusy;
    if (wasBusy) await this.stop();
    return wasBusy;
  }

  async stop(): Promise<void> {
    const child = this.#child;
    this.#child = undefined;
    this.#isBusy = false;
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    const insist = setTimeout(() => child.kill('SIGKILL'), GRACE_MS);
    child.kill();
    await once(child, 'exit');
    clearTimeout(insist);
  }
}

export const isRunner = (): boolean => process.env[ROLE] !== undefined && process.send !== undefined;

/** The other side: does the work each time it is asked to. */
export function serveRuns(work: () => Promise<void> | void): void {
  let output = '';
  const write = process.stdout.write.bind(process.stdout) as (...args: unknown[]) => boolean;
  process.stdout.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    output = (output + Buffer.from(chunk).toString()).slice(-KEPT_OUTPUT);
    return write(chunk, ...rest);
  };
  process.on('disconnect', () => process.exit());
  process.on('message', async () => {
    let error: string | undefined;
    output = '';
    try {
      await work();
    } catch (thrown) {
      reportFailure(thrown);
      error = thrown instanceof Error ? thrown.message : String(thrown);
    }
    const ending: Ending = { output: stripVTControlCharacters(output), error };
    process.send?.(ending);
  });
}
