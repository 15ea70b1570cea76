// A thread that runs trials on one disk.
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../errors.ts';
import type { ExperimentSpec } from '../experiment/schema.ts';
import { runTrial, type Trial, type TrialOptions } from './trial.ts';

export type Answer = { readonly trial: Trial } | { readonly error: string; readonly isInput: boolean };

const { image, options } = workerData as { image: Uint8Array; options: TrialOptions };
const answer = (message: Answer): void => parentPort?.postMessage(message);

parentPort?.on('message', (spec: ExperimentSpec) => {
  runTrial(image, spec, options).then(
    (trial) => answer({ trial }),
    (error: Error) => answer({ error: error.message, isInput: error instanceof InputError }),
  );
});
