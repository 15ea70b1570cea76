import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { CommandModule } from 'yargs';
import { InputError } from '../errors.ts';
import { isFolder, packagePath, writeWhole } from '../host.ts';

export const initCommand: CommandModule<object, { dir: string; exercise: boolean | undefined }> = {
  command: 'init <dir>',
  describe: 'Copy out the scheduler patch for you to edit',
  builder: (yargs) =>
    yargs
      .positional('dir', { type: 'string', demandOption: true, describe: 'A new or empty folder' })
      .option('exercise', { type: 'boolean', describe: 'Leave the budgets and sched() for you to write' })
      .example('$0 init my-scheduler --exercise', 'Then: $0 boot --patch my-scheduler'),
  handler: async ({ dir, exercise }) => {
    if (dir === '') throw new InputError('name a folder for the copy');
    // Hidden files such as .git do not stand in the way.
    if (existsSync(dir) && (!isFolder(dir) || readdirSync(dir).some((name) => !name.startsWith('.')))) {
      throw new InputError(`${dir} exists and is not an empty folder; choose another name, so that nothing is lost`);
    }
    const { exercisePatches, pathInCopy } = await import('../build/exercise.ts');
    const { schedulerPatches } = await import('../patch/load.ts');
    for (const patch of exercise ? exercisePatches() : schedulerPatches()) {
      writeWhole(join(dir, pathInCopy(patch)), patch.bytes);
    }
    const file = join(dir, 'src/kernel/proc.c.patch');
    console.log(`Copied the ${exercise ? 'exercise' : 'scheduler patch'} to ${dir}`);
    if (exercise) console.log(`The tutorial is ${packagePath('docs/tutorial.md')}`);
    console.log(`${exercise ? 'Write the parts marked TO DO' : 'Edit the policies'} in ${file}, then run:`);
    console.log(`  minix-sched boot --patch ${/\s/.test(dir) ? `"${dir}"` : dir}`);
  },
};
