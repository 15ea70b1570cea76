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

/** Goes on with `body` in ring 0 of 32-bit mode, without paging or interrupts. `send` writes eax to the debug port. */
export const in32Bits = (body) => `
  cli; lgdt 5f
  mov $1, %eax; mov %eax, %cr0
  ljmp $8, $6f
5: .word 23; .long 5b; .word 0; .quad 0xcf9b000000ffff, 0xcf93000000ffff
  .code32
  .macro send
    .rept 4; out %al, $0xe9; ror $8, %eax; .endr
  .endm
6: mov $16, %eax; mov %eax, %ds; mov %eax, %es; mov %eax, %ss; mov $0x7000, %esp
  ${body}
  hlt
  .code16`;

/** `rest` follows in the next sectors, for `body` to load. */
export function bootSector(body, rest = '') {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'guest.S'), FRAME.replace('BODY', () => body) + rest);
  execFileSync(zig, ['clang', '--target=i386-none-elf', '-c', 'guest.S'], { cwd });
  const link = ['-m', 'elf_i386', '--oformat=binary', '--image-base=0', '-Ttext=0x7c00', '-e', '0x7c00'];
  execFileSync(zig, ['ld.lld', ...link, 'guest.o', '-o', 'guest'], { cwd });
  const disk = new Uint8Array(1 << 20);
  disk.set(readFileSync(join(cwd, 'guest')));
  return disk;
}
