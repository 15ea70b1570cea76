import { basename, parse, resolve } from 'node:path';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import { type ImageArguments, imageOptions, programOption, resolveImage } from './image.ts';
import { last, text } from './options.ts';
import { endProgress, note } from './progress.ts';

const LAST_PORT = 65_535;

function port(value: string | string[]): number {
  const word = last(value).trim();
  if (/^\d+$/.test(word) && Number(word) <= LAST_PORT) return Number(word);
  throw new InputError(`--port takes a whole number from 0 to ${LAST_PORT}, not "${word}"`);
}

/** The page may be published, so it shows no folder and no part of a URL but the file's name. */
function titleOf({ image, patch = [], solution }: ImageArguments): string {
  const system = image === undefined ? 'Minnow' : basename(image.replace(/[?#].*/, ''));
  const changes = [...patch, ...(solution ? [solution] : [])].map((path) => basename(resolve(path)));
  return changes.length > 0 ? `${system} with ${changes.join(', ')}` : system;
}

const options = {
  port: { type: 'string', coerce: port, describe: 'The port on 127.0.0.1', defaultDescription: '8521, if it is free' },
  out: { type: 'string', coerce: text('out'), describe: 'Write the lab to this folder as a static site instead' },
  ...imageOptions,
  program: programOption,
} as const;

export const webCommand: CommandModule<object, InferredOptionTypes<typeof options>> = {
  command: 'web',
  describe: 'Watch and steer the scheduler in a browser',
  builder: (yargs) =>
    yargs
      .options(options)
      .example('$0 web --patch my-scheduler', 'Watch your own scheduler')
      .example('$0 web --out public', 'Make a site for any web server'),
  handler: async (argv) => {
    if (argv.out !== undefined && argv.port !== undefined) {
      throw new InputError('--out writes the lab instead of serving it, so it cannot go with --port');
    }
    const [image, { buildSite, writeSite }] = await Promise.all([resolveImage(argv), import('../web/site.ts')]);
    const site = await buildSite(image.bytes, {
      name: image.name,
      title: titleOf(argv),
      groups: argv.groups !== false && argv.solution === undefined,
      command: argv.program?.[0] && `./${parse(argv.program[0]).name}`,
      segmentLimits: argv.segmentLimits,
      onNote: note,
    });
    endProgress();
    if (argv.out !== undefined) {
      writeSite(site, argv.out, image.inputs);
      console.log(`Wrote the lab to ${argv.out}; any web server can serve that folder`);
      return;
    }
    const { url } = await (await import('../web/server.ts')).serve(site, argv.port);
    console.log(`The lab is at ${url}`);
    note('Press Ctrl-C to stop.');
  },
};
