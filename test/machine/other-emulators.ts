// Boots a disk in Bochs or QEMU until it switches them off, and gives what it wrote to the debug port.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/cli.ts';

const TWO_CYLINDERS = 2 * 16 * 63 * 512;
const BOCHS_SETTINGS = `
megs: 32
romimage: file=$BXSHARE/BIOS-bochs-legacy
vgaromimage: file=$BXSHARE/VGABIOS-lgpl-latest
display_library: term
ata0-master: type=disk, path=disk.img, mode=flat, cylinders=2, heads=16, spt=63
boot: disk
port_e9_hack: enabled=1
speaker: enabled=0
sound: driver=dummy
log: bochs.log
panic: action=fatal
`;

function run(program, args, files) {
  const cwd = scratchFolder();
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(cwd, name), contents);
  const env = { ...process.env, TERM: 'vt100' };
  const limits = { maxBuffer: 1 << 26, timeout: 120_000, killSignal: 'SIGKILL' };
  const { stdout, stderr } = spawnSync(program, args, { cwd, env, ...limits });
  return Buffer.concat([stdout, stderr]);
}

export function inBochs(disk) {
  // Debian's build starts in its debugger.
  const files = { 'disk.img': disk.subarray(0, TWO_CYLINDERS), settings: BOCHS_SETTINGS, commands: 'continue\nquit\n' };
  return run('bochs', ['-q', '-f', 'settings', '-rc', 'commands'], files);
}

export function inQemu(disk) {
  const machine = '-nodefaults -nic none -display none -no-reboot -debugcon stdio -device isa-debug-exit,iobase=0xf4';
  return run('qemu-system-i386', [...machine.split(' '), '-drive', 'file=disk.img,format=raw'], { 'disk.img': disk });
}
