// A guest that tries snippets of code in ring 3 and reports how each ends, alike on any PC: it uses no clock.
import { bootSector } from './boot-sector.ts';

const [CODE, TRIALS, TRIALS_END, ARENA] = [0x10000, 0x20000, 0x87e00, 0x300000];
const ARENA_BYTES = 512;
export const SNIPPET_BYTES = 32;
/** The code segment ends with `int 33` and then a nop. */
export const CODE_LIMIT = 0x7f02;
const REGISTERS = ['edi', 'esi', 'ebp', 'esp', 'ebx', 'edx', 'ecx', 'eax'];
const TRIAL = [...REGISTERS, 'ds', 'es', 'fs', 'ss', 'eip', 'flags'];
/** `sum` is a hash of the arena. */
const REPORT = [...REGISTERS.with(3, 'sum'), 'vector', 'error', 'eip', 'cs', 'flags', 'esp'];
export const MARK = 'REPORTS:';
export const REPORT_BYTES = 4 * REPORT.length;

/** Every segment has its limit in the middle of the arena, so whatever is written near a limit is seen. */
export const SEGMENTS = [
  { limit: 0x5f },
  { limit: 0x62 },
  { limit: 0x1 },
  { limit: 0x2345 },
  { limit: 0xffff },
  { limit: 0x1ffff, inPages: true },
  { limit: 0x1233, down: true },
  { limit: 0x7f, narrow: true },
].map((segment, index) => ({ ...segment, selector: 8 * (index + 5) + 3 }));

const descriptor = (base, limit, access, width) =>
  `.word ${limit & 0xffff}, ${base & 0xffff}; .byte ${(base >> 16) & 255}, ${access}, ${width | (limit >> 16)}, 0`;
const userData = ({ limit, inPages, down, narrow }, index) =>
  descriptor(
    ARENA + ARENA_BYTES / 2 + index - limit,
    inPages ? limit >> 12 : limit,
    down ? 0xf7 : 0xf3,
    (inPages ? 0x80 : 0) | (narrow ? 0 : 0x40),
  );

const LOADER = `
  mov %ax, %ss; mov $0x7000, %sp; mov $16, %cx
1: mov $0x42, %ah; mov $packet, %si; int $0x13
  addw $0x800, packet + 6; addw $64, packet + 8; loop 1b
  cli; mov $0xff, %al; out %al, $0x21
  lgdt gdt; lidt idt
  mov $1, %eax; mov %eax, %cr0
  ljmp $8, $kernel
packet: .word 16, 64, 0, 0x7e0; .quad 1
idt: .word 8 * 34 - 1; .long 0x1000
gdt: .word ${8 * (5 + SEGMENTS.length) - 1}; .long gdt; .word 0
  ${descriptor(0, 0xfffff, 0x9b, 0xc0)}; ${descriptor(0, 0xfffff, 0x93, 0xc0)}
  ${descriptor(CODE, CODE_LIMIT, 0xfb, 0x40)}; ${descriptor(0x600, 103, 0x89, 0)}
  ${SEGMENTS.map(userData).join('\n')}`;

/** Runs every trial without paging and then with it, and switches off whichever emulator it is in. */
const kernel = (trials, pattern) => `
  .code32
  .macro tell from, count, port
    mov \\from, %esi; mov $\\count, %ecx; mov $\\port, %dx; cld; rep outsb
  .endm
kernel: mov $16, %eax; mov %eax, %ss; mov %eax, %ds; mov %eax, %es; mov $0x7000, %esp
  mov %esp, 0x604; mov %eax, 0x608; mov $32, %eax; ltr %ax
  xor %ecx, %ecx
1: mov %ecx, %eax; shl $4, %eax; add $0x80000 + traps, %eax
  mov %eax, 0x1000(,%ecx,8); movl $0xee00, 0x1004(,%ecx,8); inc %ecx; cmp $34, %ecx; jb 1b
  mov $0x2000, %edi; mov $1024, %ecx; mov $0x87, %eax; rep stosl
  mov $0x2000, %eax; mov %eax, %cr3; mov $0x10, %eax; mov %eax, %cr4
  tell $mark, ${MARK.length}, 0xe9
again: movl $${TRIALS}, 0x700
next: mov $pattern, %esi; mov $${ARENA}, %edi; mov $${ARENA_BYTES / 4}, %ecx; rep movsl
  mov $0x7000, %esp; mov 0x700, %ebx; addl $${4 * TRIAL.length}, 0x700
  cmp $${TRIALS + 4 * TRIAL.length * trials}, %ebx; je done
  push 44(%ebx); push 12(%ebx); push 52(%ebx); push $27; push 48(%ebx)
  .irp at, 28, 24, 20, 16, 12, 8, 4, 0; push \\at(%ebx); .endr
  mov 40(%ebx), %fs; mov 36(%ebx), %es; mov 32(%ebx), %ds
  popa; iret
done: mov %cr0, %eax; bts $31, %eax; mov %eax, %cr0; jnc again
  tell $shutdown, 8, 0x8900
  out %al, $0xf4
  hlt
  .balign 16
traps: .set vector, 0
  .rept 34
    .if vector < 10 || vector > 14; push $0; .endif
    push $vector; jmp report
    .balign 16; .set vector, vector + 1
  .endr
report: pusha; mov $16, %eax; mov %eax, %ds; mov %eax, %es
  mov $${ARENA_BYTES / 4}, %ecx
1: imul $33, %eax; add ${ARENA - 4}(,%ecx,4), %eax; loop 1b
  mov %eax, 12(%esp)
  tell %esp, ${REPORT_BYTES}, 0xe9
  jmp next
mark: .ascii "${MARK}"
shutdown: .ascii "Shutdown"
pattern: .long ${Array.from({ length: ARENA_BYTES / 4 }, pattern).join()}`;

/** A trial has the fields of `TRIAL`. `pattern` gives the words that the arena holds before each. */
export function trialDisk(snippets, trials, pattern) {
  const at = (offset) => `.org ${CODE - 0x7c00 + offset}`;
  const code = snippets.map((snippet, index) => `${at(SNIPPET_BYTES * index)}\n${snippet}; int $33`);
  const end = `${at(CODE_LIMIT - 2)}\nint $33\nlimit: nop`;
  const disk = bootSector(LOADER, [kernel(trials.length, pattern), ...code, end].join('\n'));
  const words = Uint32Array.from(trials.flatMap((trial) => TRIAL.map((name) => trial[name])));
  if (TRIALS + words.byteLength > TRIALS_END) throw new Error('too many trials');
  disk.set(new Uint8Array(words.buffer), TRIALS - 0x7c00);
  return disk;
}

/** Finds the reports among whatever else an emulator printed. */
export function readReports(output, count) {
  const start = output.indexOf(MARK) + MARK.length;
  if (start < MARK.length || output.length < start + count * REPORT_BYTES) {
    throw new Error(
      `the guest did not finish: ${output.length} bytes, ending ${output.toString('latin1').slice(-400)}`,
    );
  }
  const word = (index, field) => output.readUInt32LE(start + index * REPORT_BYTES + 4 * field);
  return Array.from({ length: count }, (_, index) =>
    Object.fromEntries(REPORT.map((name, field) => [name, word(index, field)])),
  );
}
