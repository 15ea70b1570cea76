// Runs trials on several cores, with the result that one core would give.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { InputError } from '../errors.ts';
import type { ExperimentSpec } from '../experiment/schema.ts';
import { packagePath } from '../host.ts';
import { runTrial, type Trial, type TrialOptions } from './trial.ts';
import type { Answer } from './worker.ts';

export type Lane = (spec: ExperimentSpec) => Promise<Trial>;

async function ask(worker: Worker, spec: ExperimentSpec): Promise<Trial> {
  worker.postMessage(spec);
  const [answer] = (await once(worker, 'message')) as [Answer];
  if ('trial' in answer) return answer.trial;
  throw answer.isInput ? new InputError(answer.error) : new Error(answer.error);
}

export class Lanes {
  readonly #workers: Worker[];
  readonly #lanes: Lane[];
  /** The same experiment always ends the same way. */
  readonly #known = new Map<string, Promise<Trial>>();

  /** This thread is one of the `count` lanes. */
  constructor(image: Uint8Array, options: TrialOptions, count: number) {
    const start = (): Worker => new Worker(packagePath('dist/stress-worker.js'), { workerData: { image, options } });
    this.#workers = Array.from({ length: count - 1 }, start);
    const own: Lane = (spec) => runTrial(image, spec, options);
    this.#lanes = [
      own,
      ...this.#workers.map(
        (worker): Lane =>
          (spec) =>
            ask(worker, spec),
      ),
    ].map((lane) => (spec) => {
      const key = JSON.stringify(spec);
      const trial = this.#known.get(key) ?? lane(spec);
      this.#known.set(key, trial);
      return trial;
    });
  }

  /** The index of the first item that passes the test, or -1. Later items may have been tried too. */
  async findFirst<Item>(items: readonly Item[], test: (item: Item, lane: Lane) => Promise<boolean>): Promise<number> {
    let [next, first] = [0, items.length];
    await Promise.all(
      this.#lanes.map(async (lane) => {
        while (next < first) {
          const index = next++;
          if (await test(items[index] as Item, lane)) first = Math.min(first, index);
        }
      }),
    );
    return first < items.length ? first : -1;
  }

  async close(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.terminate()));
  }
}
