// Programs outside npm that some checks need. Without one, its checks are left out and the run says so.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const CHECKS = {
  'qemu-system-i386': 'the ratio in a second emulator',
  'fsck.minix': 'file-system checks by an independent program',
  'mkfs.minix': 'reading file systems that an independent program made',
  chromium: 'the report and the lab in a browser',
  git: 'diffs through git apply, and installing from a git URL',
  gdb: 'stopping a debugger at a line of a patch',
  bochs: 'segment limits and the ratio in a third emulator',
  clangd: "jumping to a definition in a project's sources",
  patch: 'diffs through patch -p1',
};

/** The program's full path, or undefined. */
export function tool(name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  return folders.flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)]).find(existsSync);
}

export function leftOutChecks() {
  return Object.entries(CHECKS)
    .filter(([name]) => !tool(name))
    .map(([name, checks]) => `Left out, because ${name} is not installed: ${checks}`);
}
