// What boot and judge share: the disk that they boot, and the files that a run leaves beside its verdict.
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { InferredOptionTypes } from 'yargs';
import { checkOutputs, OverwriteError, writeWhole } from '../host.ts';
import type { RunOptions } from '../measure/plans.ts';
import type { Result } from '../measure/verdict.ts';
import { imageOptions, resolveImage } from './image.ts';
import { text } from './options.ts';
import { note, progress } from './progress.ts';
import { giveVerdict, verdictOptions } from './verdict.ts';

const DEFAULT_LOG = 'serial.log';

export const runOptions = {
  ...imageOptions,
  log: { type: 'string', coerce: text('log'), describe: 'Where to save the log', defaultDescription: DEFAULT_LOG },
  ...verdictOptions,
} as const;

type RunArguments = InferredOptionTypes<typeof runOptions>;

/** Gives the disk, with these programs on it, and the options to run it with. */
type Prepare = (programs?: readonly string[]) => Promise<[image: Uint8Array, options: RunOptions]>;

const nameOf = (path: string): string => basename(resolve(path));

/** Logs and reports get passed around, so they name no folder. */
function provenanceFrom({ patch = [], solution, groups, rebuild }: RunArguments): RunOptions['provenance'] {
  return {
    changes: [...patch, ...(solution ? [solution] : [])].map(nameOf),
    options: { ...(groups === false && { 'no-groups': '' }), ...(rebuild && { rebuild }) },
  };
}

/** `files` are the command's own inputs, which no output may replace. */
export async function runForVerdict(
  argv: RunArguments,
  files: readonly string[],
  work: (prepare: Prepare) => Promise<Result>,
): Promise<void> {
  const { log = DEFAULT_LOG, image, patch = [], solution, tolerance, password } = argv;
  const outputs = [log, argv.report, argv.junit, argv.trace];
  const source = image ?? (await import('../image/default-image.ts')).DEFAULT_IMAGE;
  const inputs = [...files, source, ...patch, ...(solution ? [solution] : [])];
  checkOutputs(outputs, inputs);

  const provenance = { ...provenanceFrom(argv) };
  let logged = false;
  const onLog = (bytes: Uint8Array): void => {
    writeWhole(log, bytes);
    logged = true;
  };
  const prepare: Prepare = async (program = []) => {
    checkOutputs(outputs, program);
    const { bytes, name, inputs: read, sha256 } = await resolveImage({ ...argv, program });
    checkOutputs(outputs, read);
    provenance.sha256 = sha256;
    const onProgress = (seconds: number): void => progress(`Guest time: ${Math.floor(seconds)} s`);
    return [bytes, { name, tolerance, password, provenance, onProgress, onNote: note, onLog }];
  };
  const logFailure = async (error: unknown): Promise<never> => {
    const stale = !logged && existsSync(log) && !(error instanceof OverwriteError);
    if (stale) onLog((await import('../measure/plans.ts')).failedLog(error));
    throw error;
  };
  await giveVerdict(argv, inputs, () => work(prepare).catch(logFailure), provenance);
}
