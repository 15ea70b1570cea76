import { statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import type { JobOutput } from '../guest/job.ts';
import { checkOutputs, isFolder, readFolder, readInput, writeWhole } from '../host.ts';
import { DEFAULT_TIMEOUT, guestOptions } from './guest-options.ts';
import { resolveImage } from './image.ts';
import { list } from './options.ts';
import { endProgress, note, progress } from './progress.ts';

const EXECUTABLE = 0o111;

interface Transfer {
  readonly host: string;
  readonly guest: string;
}

const options = {
  ...guestOptions,
  add: {
    type: 'string',
    requiresArg: true,
    coerce: (value: string | string[]): Transfer[] => list(value).map(parseAdd),
    describe: 'HOST:GUEST, a file or folder to copy in first; may be repeated',
  },
  get: {
    type: 'string',
    requiresArg: true,
    coerce: (value: string | string[]): Transfer[] => list(value).map(parseGet),
    describe: 'GUEST:HOST, a file to copy out afterwards; may be repeated',
  },
} as const;

/** A host path may hold colons, as `C:\` does, so the guest's path is the part that has none. */
function parseAdd(value: string): Transfer {
  const [, host = value, guest = ''] = /^(.*):([^:\\]*)$/s.exec(value) ?? [];
  if (host === '') throw new InputError(`--add takes HOST:GUEST, like prog:/bin/prog, not "${value}"`);
  return { host, guest: guest || './' };
}

function parseGet(value: string): Transfer {
  const [, guest = value, host = ''] = /^([^:]*):(.*)$/s.exec(value) ?? [];
  if (guest === '') throw new InputError(`--get takes GUEST:HOST, like /tmp/out:out.txt, not "${value}"`);
  const intoFolder = host === '' || /[/\\]$/.test(host) || isFolder(host);
  return { guest, host: intoFolder ? join(host, posix.basename(guest)) : host };
}

/** Each file of a folder is copied to the same place below the guest's path. */
function filesOf({ host, guest }: Transfer): Transfer[] {
  if (!isFolder(host)) return [{ host, guest }];
  const target = guest.endsWith('/') ? posix.join(guest, basename(host)) : guest;
  return [...readFolder(host).keys()].map((name) => ({ host: join(host, name), guest: posix.join(target, name) }));
}

function print({ stdout, stderr }: JobOutput): void {
  endProgress();
  process.stdout.write(stdout);
  process.stderr.write(stderr);
}

export const runCommand: CommandModule<object, InferredOptionTypes<typeof options>> = {
  command: 'run [command..]',
  describe: 'Run one shell command in the guest; print its output and exit with its status',
  builder: (yargs) =>
    yargs
      .parserConfiguration({ 'populate--': true, 'parse-positional-numbers': false })
      .positional('command', { type: 'string', describe: 'After --: one command line, or a program and its words' })
      .options(options)
      .example('$0 run -- ls -l /bin', 'Several arguments are words, passed as they are')
      .example("$0 run -- './int1& sleep 9; schedstat'", 'One argument is a command line')
      .example('$0 run --add a.txt:a --get b:b.txt -- cp a b', 'Copy files in and out'),
  handler: async (argv) => {
    const { get = [], save, password, timeout: seconds = DEFAULT_TIMEOUT } = argv;
    const command = [argv.command ?? [], argv['--'] ?? []].flat().map(String);
    if (command.join('').trim() === '')
      throw new InputError('name a command after --, as in: minix-sched run -- ls -l');
    const added = (argv.add ?? []).flatMap(filesOf).map((file) => ({ ...file, bytes: readInput(file.host) }));
    const [{ bytes: image, name, inputs }, { JobError, runJob }, { openDisk }, { addFile, getFile }] =
      await Promise.all([
        resolveImage(argv, { allowUnbuilt: true }),
        import('../guest/job.ts'),
        import('../guest/open.ts'),
        import('../guest/transfer.ts'),
      ]);
    checkOutputs([save, ...get.map(({ host }) => host)], [...inputs, ...added.map(({ host }) => host)]);

    const disk = openDisk(image, name);
    for (const { host, guest, bytes } of added) {
      addFile(disk, guest, bytes, { name: basename(host), executable: (statSync(host).mode & EXECUTABLE) !== 0 });
    }
    const result = await runJob({
      image,
      name,
      command,
      password,
      seconds,
      shutDown: save !== undefined,
      onProgress: (stage, guestSeconds) => progress(`Guest time: ${Math.floor(guestSeconds)} s, ${stage}`),
    }).catch((error: unknown) => {
      if (error instanceof JobError) print(error.output);
      throw error;
    });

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
