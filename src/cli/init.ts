import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { CommandModule } from 'yargs';
import { InputError } from '../errors.ts';
import { isFolder, packagePath, readFolder, writeWhole } from '../host.ts';

export const initCommand: CommandModule<object, { dir: string }> = {
  command: 'init <dir>',
  describe: 'Copy out the scheduler patch for you to edit',
  builder: (yargs) =>
    yargs
      .positional('dir', { type: 'string', demandOption: true, describe: 'A new or empty folder' })
      .example('$0 init my-scheduler', 'Then: $0 boot --patch my-scheduler'),
  handler: ({ dir }) => {
    if (dir === '') throw new InputError('name a folder for the copy');
    // Hidden files such as .git do not stand in the way.
    if (existsSync(dir) && (!isFolder(dir) || readdirSync(dir).some((name) => !name.startsWith('.')))) {
      throw new InputError(`${dir} exists and is not an empty folder; choose another name, so that nothing is lost`);
    }
    for (const [name, bytes] of readFolder(packagePath('patches'))) writeWhole(join(dir, name), bytes);
    console.log(`Copied the scheduler patch to ${dir}`);
    console.log(`Edit the policies in ${join(dir, 'src/kernel/proc.c.patch')}, then run:`);
    console.log(`  minix-sched boot --patch ${/\s/.test(dir) ? `"${dir}"` : dir}`);
  },
};
