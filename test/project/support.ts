import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Watcher } from '../../scripts/bench/watcher.mjs';
import { createProject } from '../../src/project/create.ts';
import { scratchFolder } from '../support/cli.ts';
import { REBUILD, stockGuest } from '../support/stock-guest.ts';
import { stockTree } from '../support/stock-trees.ts';

let plainDisk = null;
export const courseDisk = () => (plainDisk ??= stockGuest({ sources: stockTree('2.0.3') }));

/** Each file appears whole, as it does from an editor. */
export function write(folder, files) {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, '.saving'), contents);
    renameSync(join(folder, '.saving'), join(folder, name));
  }
  return folder;
}

/** A new project on the stand-in, whose disk lies beside it. */
export async function stockProject() {
  const home = write(scratchFolder(), { 'course.img': await courseDisk() });
  await createProject(join(home, 'lab'), { image: join(home, 'course.img'), rebuild: REBUILD });
  return join(home, 'lab');
}

export function watch(args, cwd) {
  const watcher = new Watcher(args, { cwd });
  onTestFinished(() => watcher.close());
  return watcher;
}
