import { join, posix } from 'node:path';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import type { JobOutput } from '../guest/job.ts';
import { checkOutputs, isFolder, writeWhole } from '../host.ts';
import { DEFAULT_TIMEOUT, guestOptions } from './guest-options.ts';
import { resolveImage } from './image.ts';
import { list } from './options.ts';
import { endProgress, note, progress } from './progress.ts';
import { addedPaths, readAdded, type Transfer } from './transfers.ts';

const options = {
  ...guestOptions,
  get: {
    type: 'string',
    requiresArg: true,
    coerce: (value: string | string[]): Transfer[] => list(value).map(parseGet),
    describe: 'GUEST:HOST, a file to copy out afterwards; may be repeated',
  },
} as const;

function parseGet(value: string): Transfer {
  const [, guest = value, host = ''] = /^([^:]*):(.*)$/s.exec(value) ?? [];
  if (guest === '') throw new InputError(`--get takes GUEST:HOST, like /tmp/out:out.txt, not "${value}"`);
  const intoFolder = host === '' || /[/\\]$/.test(host) || isFolder(host);
  return { guest, host: intoFolder ? join(host, posix.basename(guest)) : host };
}

/** The result prints whatever of a job's output it has not printed yet. */
function outputPrinter(): (output: JobOutput) => void {
  const printed = { stdout: 0, stderr: 0 };
  return (output) => {
    for (const stream of ['stdout', 'stderr'] as const) {
      const fresh = output[stream].subarray(printed[stream]);
      if (fresh.length === 0) continue;
      endProgress();
      process[stream].write(fresh);
      printed[stream] += fresh.length;
    }
  };
}

export const runCommand: CommandModule<object, InferredOptionTypes<typeof options>> = {
  command: 'run [command..]',
  describe: 'Run one shell command in the guest; print its output and exit with its status',
  builder: (yargs) =>
    yargs
      .parserConfiguration({ 'populate--': true, 'parse-positional-numbers': false })
      .positional('command', { type: 'string', describe: 'After --: one command line, or a program and its words' })
      .options(options)
      .example('$0 run -- ls /bin', 'Several arguments are words, passed as they are')
      .example('$0 run -- "./int1& sleep 9; schedstat"', 'One argument is a command line')
      .example('$0 run --add a.txt:a --get b:b.txt -- cp a b', 'Copy files in and out'),
  handler: async (argv) => {
    const { get = [], save, password, timeout: seconds = DEFAULT_TIMEOUT } = argv;
    const command = [argv.command ?? [], argv['--'] ?? []].flat().map(String);
    if (command.join('').trim() === '') throw new InputError('name a command after --, as in: minix-sched run -- ls');
    const copyIn = await readAdded(argv);
    const [{ bytes: image, name, inputs }, { JobError, runJob }, { openDisk }, { getFile }] = await Promise.all([
      resolveImage(argv, { allowUnbuilt: true }),
      import('../guest/job.ts'),
      import('../guest/open.ts'),
      import('../guest/transfer.ts'),
    ]);
    checkOutputs([save, ...get.map(({ host }) => host)], [...inputs, ...addedPaths(argv)]);

    copyIn(image);
    const print = outputPrinter();
    let hasSpoken = false;
    const result = await runJob({
      image,
      name,
      command,
      password,
      seconds,
      shutDown: save !== undefined,
      segmentLimits: argv.segmentLimits,
      onOutput: (output) => {
        hasSpoken ||= output.stdout.length + output.stderr.length > 0;
        print(output);
      },
      // Progress is drawn over the last line, which may by now hold the command's own words.
      onProgress: (stage, guestSeconds) => {
        if (!hasSpoken) progress(`Guest time: ${Math.floor(guestSeconds)} s, ${stage}`);
      },
    }).catch((error: unknown) => {
      if (error instanceof JobError) print(error.output);
      throw error;
    });

    endProgress();
    print(result);
    if (result.diskFull) note("minix-sched: the guest's disk is full, so the output above may be cut short");
    if (save !== undefined) writeWhole(save, result.image);
    // One missing file must not cost the others, nor hide the status of the command that failed to make it.
    let status = result.status;
    for (const { host, guest } of get) {
      try {
        writeWhole(host, getFile(openDisk(result.image, "the guest's disk"), guest));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        note(`minix-sched: ${error.message}`);
        status ||= error.exitStatus;
      }
    }
    process.exitCode = status;
  },
};
