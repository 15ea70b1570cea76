import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { findToolchain } from '../../src/build/toolchain.ts';
import { writeWhole } from '../../src/host.ts';
import { scratchFolder } from '../support/cli.ts';

export function folderOf(tree, folder = scratchFolder()) {
  for (const [path, contents] of tree) writeWhole(join(folder, path), contents);
  return folder;
}

export function clang(cwd, ...args) {
  const target = ['--target=i386-none-elf', '-ffreestanding', '-nostdinc', '-Iinclude'];
  return spawnSync(findToolchain().binary, ['clang', ...target, ...args], { cwd, encoding: 'latin1' });
}
