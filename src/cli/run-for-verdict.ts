// What boot and judge share: the disk that they boot, and the files that a run leaves beside its verdict.
import { existsSync, rmSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { InferredOptionTypes } from 'yargs';
import { checkOutputs, OverwriteError, writeWhole } from '../host.ts';
import type { Result } from '../judge/verdict.ts';
import type { RunOptions } from '../log/plans.ts';
import { lastLines } from '../machine/output.ts';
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

type RunArguments = InferredOptionTypes<typeof runOptions> & { readonly segmentLimits?: boolean | undefined };

/** Gives the disk, with these programs on it, and the options to run it with. */
type Prepare = (programs?: readonly string[]) => Promise<[image: Uint8Array, options: RunOptions]>;

const nameOf = (path: string): string => basename(resolve(path));

/** Logs and reports get passed around, so they name no folder. */
function provenanceFrom({
  patch = [],
  solution,
  groups,
  rebuild,
  segmentLimits,
}: RunArguments): RunOptions['provenance'] {
  return {
    changes: [...patch, ...(solution ? [solution] : [])].map(nameOf),
    options: {
      ...(groups === false && { 'no-groups': '' }),
      ...(segmentLimits === false && { 'no-segment-limits': '' }),
      ...(rebuild && { rebuild }),
    },
  };
}

/** `files` are the command's own inputs, which no output may replace. */
export async function runForVerdict(
  argv: RunArguments,
  files: readonly string[],
  work: (prepare: Prepare) => Promise<Result>,
): Promise<void> {
  const { log = DEFAULT_LOG, image, patch = [], solution, tolerance, password, segmentLimits } = argv;
  const kernelLog = `${log.replace(/\.log$/i, '')}.kernel.log`;
  // A log that goes to a device or pipe has no place beside it.
  const hasPlace = !existsSync(log) || statSync(log).isFile();
  const outputs = [log, hasPlace ? kernelLog : undefined, argv.report, argv.junit, argv.trace];
  const source = image ?? (await import('../image/default-image.ts')).DEFAULT_IMAGE;
  const inputs = [...files, source, ...patch, ...(solution ? [solution] : [])];
  checkOutputs(outputs, inputs);

  const provenance = { ...provenanceFrom(argv) };
  let logged = false;
  const onLog = (bytes: Uint8Array): void => {
    writeWhole(log, bytes);
    logged = true;
  };
  let kernelSaid = '';
  const onKernelOutput = (text: string, wholeScreen: boolean): void => {
    kernelSaid = wholeScreen ? '' : lastLines(text);
    if (hasPlace && text !== '') writeWhole(kernelLog, text);
    else if (hasPlace) rmSync(kernelLog, { force: true });
  };
  const showKernel = (result: Result): Result => {
    if (!result.verdict.ok && kernelSaid)
      note(`The kernel printed${hasPlace ? ` (all in ${kernelLog})` : ''}:\n${kernelSaid}\n`);
    return result;
  };
  const prepare: Prepare = async (program = []) => {
    checkOutputs(outputs, program);
    const { bytes, name, inputs: read, sha256 } = await resolveImage({ ...argv, program });
    checkOutputs(outputs, read);
    provenance.sha256 = sha256;
    const onProgress = (seconds: number): void => progress(`Guest time: ${Math.floor(seconds)} s`);
    const listeners = { onProgress, onNote: note, onLog, onKernelOutput };
    return [bytes, { name, tolerance, password, segmentLimits, provenance, ...listeners }];
  };
  const logFailure = async (error: unknown): Promise<never> => {
    if (logged || error instanceof OverwriteError) throw error;
    if (existsSync(log)) onLog((await import('../log/plans.ts')).failedLog(error));
    onKernelOutput('', false);
    throw error;
  };
  await giveVerdict(argv, inputs, () => work(prepare).then(showKernel, logFailure), provenance);
}
