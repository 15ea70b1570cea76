import { basename, resolve } from 'node:path';
import type { ArgumentsCamelCase, CommandModule, InferredOptionTypes } from 'yargs';
import { InputError } from '../errors.ts';
import type { Site } from '../web/site.ts';
import { type ImageArguments, imageOptions, programOption, resolveImage } from './image.ts';
import { last, text } from './options.ts';
import { endProgress, note } from './progress.ts';
import { usingProject } from './project.ts';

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

type Options = InferredOptionTypes<typeof options>;

async function buildLab(argv: Options & ImageArguments): Promise<{ site: Site; inputs: readonly string[] }> {
  const [image, { buildSite }] = await Promise.all([resolveImage(argv), import('../web/site.ts')]);
  const site = await buildSite(image.bytes, {
    name: image.name,
    title: titleOf(argv),
    groups: argv.groups !== false && argv.solution === undefined,
    command: argv.program?.[0] && `./${basename(argv.program[0]).replace(/\.c$/i, '')}`,
    segmentLimits: argv.segmentLimits,
    onNote: note,
  });
  endProgress();
  return { site, inputs: image.inputs };
}

async function serveLab(argv: ArgumentsCamelCase<Options>): Promise<never> {
  const [{ Follower }, { LiveSite }, { serve }] = await Promise.all([
    import('./web-follow.ts'),
    import('../web/live-site.ts'),
    import('../web/server.ts'),
  ]);
  const follower = new Follower(argv);
  const snapshot = await follower.snapshot();
  const build = async (): Promise<Site> => (await usingProject(argv, buildLab)).site;
  const lab = new LiveSite(await build());
  const { url, server } = await serve(lab.files, argv.port);
  console.log(`The lab is at ${url}`);
  note('Press Ctrl-C to stop.');
  return follower.follow(lab, snapshot, build).finally(() => server.close().closeAllConnections());
}

export const webCommand: CommandModule<object, Options> = {
  command: 'web',
  describe: 'Watch and steer the scheduler in a browser',
  builder: (yargs) =>
    yargs
      .options(options)
      .example('$0 web --patch my-scheduler', 'Watch your own scheduler, anew on each save')
      .example('$0 web --out public', 'Make a site for any web server'),
  handler: async (argv) => {
    if (argv.out === undefined) return serveLab(argv);
    if (argv.port !== undefined) {
      throw new InputError('--out writes the lab instead of serving it, so it cannot go with --port');
    }
    const { site, inputs } = await usingProject(argv, buildLab);
    (await import('../web/site.ts')).writeSite(site, argv.out, inputs);
    console.log(`Wrote the lab to ${argv.out}; any web server can serve that folder`);
  },
};
