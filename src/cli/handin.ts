// handin: packs a project's changed files and tests.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { InputError, MinixSchedError } from '../errors.ts';
import { checkOutputs, writeWhole } from '../host.ts';
import { imageOptions, systemOptions } from './image.ts';
import { text } from './options.ts';
import { endProgress } from './progress.ts';
import { projectFor, withProject } from './project.ts';

const USUAL_NAME = 'handin.zip';

const options = {
  out: { type: 'string', coerce: text('out'), describe: 'The zip to write', defaultDescription: USUAL_NAME },
  check: { type: 'boolean', default: true, describe: '--no-check writes the zip even if it does not build' },
  ...imageOptions,
  image: { ...imageOptions.image, describe: "The course's untouched disk", defaultDescription: "the project's" },
} as const;

export const handinCommand: CommandModule<object, InferredOptionTypes<typeof options>> = {
  command: 'handin',
  describe: "Pack a project's changed files and tests into a zip, and check that it builds",
  builder: (yargs) =>
    yargs
      .options(options)
      .example('$0 handin', `Write ${USUAL_NAME} in the project folder`)
      .example('$0 handin --out lab2.zip', 'Choose its name'),
  handler: async (given) => {
    const project = await projectFor(given);
    if (!project)
      throw new InputError('there is no minix-sched.yaml here or above; run handin in a folder that init made');
    const argv = await withProject(given);
    const { out = join(project.root, USUAL_NAME), image, solution, check } = argv;
    if (!/\.zip$/i.test(out)) throw new InputError(`--out takes a name that ends in .zip, not ${out}`);
    checkOutputs([out], [image ?? [], solution ?? []].flat());

    const { passedOver, prepareHandin } = await import('../project/handin.ts');
    const handin = await prepareHandin(project, systemOptions(argv));
    try {
      if (check) await handin.check();
    } catch (error) {
      const state = existsSync(out) ? `${out} is still the earlier one` : 'Nothing was written';
      if (error instanceof MinixSchedError) error.message += `\n${state}. --no-check packs the files as they are.`;
      throw error;
    }
    writeWhole(out, handin.zip);
    endProgress();
    console.log(`Wrote ${out}:\n${[...handin.files.keys()].map((name) => `  ${name}`).join('\n')}`);
    const others = passedOver(project, handin);
    if (others.length > 0) console.log(`Not in it: ${others.join(', ')}. Whatever you put in tests/ goes along.`);
    console.log(check ? `It builds on ${image ? 'the untouched disk' : 'Minnow'}.` : 'It was not built.');
  },
};
