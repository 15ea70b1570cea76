// Installs the dependencies when they are missing, so that a fresh clone needs no separate step.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const root = new URL('..', import.meta.url);
/** An npm that started this script hands its own flags on, such as those of `npm pack --dry-run`. */
const INSTALL = 'npm ci --include=dev --ignore-scripts --no-dry-run --no-global';

if (!existsSync(new URL('node_modules/.package-lock.json', root))) {
  console.error('Installing dependencies');
  // Standard output is kept for results, so npm's goes to standard error.
  const npm = spawnSync(INSTALL, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (npm.status !== 0) process.exit(3);
}
