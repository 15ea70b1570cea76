import { createReadStream, statSync } from 'node:fs';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import { checkOutputs, fileError } from '../host.ts';
import { refuseLargeLog } from '../measure/decode.ts';
import { checkCriteria } from '../measure/exercise/verdict.ts';
import { deliver, verdictOptions } from './verdict.ts';

/** Streams, so that an endless pipe or device is refused as soon as it passes the limit. */
async function readLog(path: string | undefined): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    if (path) refuseLargeLog(statSync(path).size);
    for await (const chunk of path ? createReadStream(path) : process.stdin) {
      size += (chunk as Buffer).length;
      refuseLargeLog(size);
      chunks.push(chunk as Buffer);
    }
  } catch (error) {
    throw fileError('read', path ?? 'standard input', error);
  }
  return Buffer.concat(chunks);
}

type Arguments = InferredOptionTypes<typeof verdictOptions> & { log: string | undefined };

export const verifyCommand: CommandModule<object, Arguments> = {
  command: 'verify [log]',
  describe: 'Give the verdict on a saved serial log or pasted F1 dumps',
  builder: (yargs) =>
    yargs
      .positional('log', { type: 'string', describe: 'A file of up to 64 MB, or - for standard input' })
      .options(verdictOptions)
      .example('$0 verify serial.log --tolerance 1', 'Judge a run more strictly')
      .example('$0 verify f1.txt', 'Judge F1 dumps from any kernel'),
  handler: async (argv) => {
    // yargs turns a lone "-" into an empty string.
    if (argv.log === undefined && process.stdin.isTTY) throw new InputError('name a log, or - for standard input');
    const path = argv.log && argv.log !== '-' ? argv.log : undefined;
    checkCriteria(argv);
    checkOutputs([argv.report, argv.junit], path ? [path] : []);
    const [{ verify }, log] = await Promise.all([import('../measure/verify.ts'), readLog(path)]);
    let measurement: ReturnType<typeof verify>;
    try {
      measurement = verify(log, argv);
    } catch (error) {
      throw error instanceof InputError && path ? new InputError(`${path}: ${error.message}`) : error;
    }
    await deliver(measurement, argv);
  },
};
