import { createReadStream, statSync } from 'node:fs';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import { fileError } from '../host.ts';
import { refuseLargeLog } from '../log/decode.ts';
import { namedGroups } from './options.ts';
import { giveVerdict, verdictOptions } from './verdict.ts';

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

const options = {
  group: {
    type: 'string',
    requiresArg: true,
    coerce: namedGroups,
    describe: 'For F1 dumps: NAME=COMMAND, "NAME=@pid 41,42" or "NAME=@column HEADING=VALUE"; may be repeated',
  },
  ...verdictOptions,
  expect: { ...verdictOptions.expect, defaultDescription: "the run's own, or 5:2:1" },
} as const;

type Arguments = InferredOptionTypes<typeof options> & { log: string | undefined };

export const verifyCommand: CommandModule<object, Arguments> = {
  command: 'verify [log]',
  describe: 'Give the verdict on a saved log or pasted F1 dumps',
  builder: (yargs) =>
    yargs
      .positional('log', { type: 'string', describe: 'A file of up to 64 MB, or - for standard input' })
      .options(options)
      .example('$0 verify serial.log --tolerance 1', 'Judge a run more strictly')
      .example('$0 verify f1.txt', 'Judge F1 dumps from any kernel')
      .example('$0 verify f1.txt --group A=slow --group B=fast --expect 1:2', 'With groups of your own'),
  handler: async (argv) => {
    // yargs turns a lone "-" into an empty string.
    if (argv.log === undefined && process.stdin.isTTY) throw new InputError('name a log, or - for standard input');
    const path = argv.log && argv.log !== '-' ? argv.log : undefined;
    const { expect, tolerance, group: groups } = argv;
    await giveVerdict(argv, path ? [path] : [], async () => {
      const [{ review }, log] = await Promise.all([import('../exercise/verify.ts'), readLog(path)]);
      try {
        return review(log, { expect, tolerance, groups });
      } catch (error) {
        throw error instanceof InputError && path ? new InputError(`${path}: ${error.message}`) : error;
      }
    });
  },
};
