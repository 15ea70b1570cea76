// Tiny guests, each one boot sector of 16-bit assembly.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findToolchain } from '../../src/build/toolchain.ts';
import { scratchFolder } from '../support/cli.ts';

const zig = findToolchain().binary;

const FRAME = String.raw`
  .code16
  .macro say text
    mov $8f, %si
    call puts
    jmp 9f
8:  .asciz "\text"
9:
  .endm
  xor %ax, %ax
  mov %ax, %ds
  BODY
puts:
  lodsb
  test %al, %al
  jz 1f
  call putc
  jmp puts
1: ret
putc: // to the serial line and the screen
  mov $0x3f8, %dx
  out %al, %dx
  mov $0x0e, %ah
  int $0x10
  ret
  .org 510
  .word 0xaa55
`;

export function bootSector(body) {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'guest.S'),
    FRAME.replace('BODY', () => body),
  );
  execFileSync(zig, ['clang', '--target=i386-none-elf', '-c', 'guest.S'], { cwd });
  const link = ['-m', 'elf_i386', '--oformat=binary', '--image-base=0', '-Ttext=0x7c00', '-e', '0x7c00'];
  execFileSync(zig, ['ld.lld', ...link, 'guest.o', '-o', 'guest'], { cwd });
  const disk = new Uint8Array(1 << 20);
  disk.set(readFileSync(join(cwd, 'guest')));
  return disk;
}
