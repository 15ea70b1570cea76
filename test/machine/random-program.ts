// Guests that run random 32-bit code as a user process, under a fast clock.
import { decode } from '../../src/machine/v86/translator/decode.ts';
import { bootSector } from './boot-sector.ts';

const LOADED = 0x10000;
const [DIRECTORY, KERNEL_PAGES, USER_PAGES, STARTS, CODE, DATA, END] = [0, 1, 2, 3, 4, 8, 15].map(
  (page) => LOADED + 4096 * page,
);
const CODE_BASE = 0x1000;
/** The segments of data and stack, in each way that the translator tells apart. Offsets near `usable` lead to memory. */
export const LAYOUTS = [
  { data: 0x53400124, stack: 0x97c00ff0, paging: true, usable: 0x5000 },
  { data: 0, stack: 0, paging: true, usable: 0x440000 },
  { data: 0x53400124, stack: 0x97c00ff0, paging: true, usable: 0x5000, limit: 0x6f81 },
  { data: DATA, stack: DATA + 0x10, paging: false, usable: 0x5000, limit: 0x6f81 },
];
const RESTARTS = 1024;
const KERNEL_STACK = 0x7000;
/** Where the handler has put every register when it writes to the debug port. */
export const FRAME = [KERNEL_STACK - 56, 56];
export const MEMORY = [CODE, END - CODE];

const segment = (base, access, limit) =>
  `.word ${limit ?? 0xffff}, ${base & 0xffff}; .byte ${(base >> 16) & 255}, ${access}, ${limit ? 0x40 : 0xcf}, ${base >>> 24}`;

/** A tick returns to where it came from. A fault goes on at the next address in STARTS. */
const kernelFor = ({ data, stack, paging, limit }) => `
  mov $0x42, %ah; mov $packet, %si; int $0x13
  cli
  mov $0xfe, %al; out %al, $0x21
  mov $0x34, %al; out %al, $0x43; mov $47, %al; out %al, $0x40; mov $0, %al; out %al, $0x40
  lgdt gdt; lidt idt
  mov $${DIRECTORY}, %eax; mov %eax, %cr3
  mov $${paging ? 0x80000001 : 1}, %eax; mov %eax, %cr0
  ljmp $8, $1f
  .code32
1: mov $16, %ax; mov %ax, %ss; mov %ax, %ds; mov $${KERNEL_STACK}, %esp
  movl $${KERNEL_STACK}, 0x604; movl $16, 0x608
  mov $48, %ax; ltr %ax
  mov $0x800, %ebx
2: movl $0x80000 + fault, (%ebx); movl $0x8e00, 4(%ebx); add $8, %ebx; cmp $0x1000, %ebx; jb 2b
  movw $divide, 0x800 + 8 * 33; movb $0xee, 0x805 + 8 * 33
  movw $divide, 0x800; movw $tick, 0x800 + 8 * 8
  mov $35, %ax; mov %ax, %ds; mov %ax, %es
  push $43; push $0; push $0x202; push $27; push $0
divide: push $0
fault: pusha; out %al, $0xe9
  incl %ss:0x700; mov %ss:0x700, %eax; and $${RESTARTS - 1}, %eax
  mov %ss:${STARTS}(,%eax,4), %eax; mov %eax, 36(%esp)
  jmp 3f
tick: push $0; pusha; out %al, $0xe9
  mov $0x20, %al; out %al, $0x20
  testb $7, %ss:0x700; jnz 4f
  mov %cr3, %ebx; mov %ebx, %cr3
4: incl %ss:0x704; testb $3, %ss:0x704; jnz 3f
  popa; jmp fault
3: popa; add $4, %esp; iret
packet: .word 16, ${(END - LOADED) / 512}, 0, ${LOADED >> 4}; .quad 1
idt: .word 0x7ff; .long 0x800
gdt: .word 55; .long gdt; .word 0
  ${segment(0, 0x9b)}; ${segment(0, 0x93)}
  ${segment(CODE_BASE, 0xfb)}; ${segment(data, 0xf3, limit)}; ${segment(stack, 0xf3, limit)}
  .word 103, 0x600; .byte 0, 0x89, 0, 0
  .code16`;

/** Gives a function that picks a number below its argument. */
export function seeded(seed) {
  let state = seed;
  return (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
}

export const EDGES = [
  0,
  0,
  1,
  2,
  31,
  32,
  0x7f,
  0x80,
  0xff,
  0x7fff,
  0x8000,
  0xffff,
  0x7fffffff,
  1 << 31,
  -2,
  -1,
  0xed9,
  0xeda,
];
const word = (value) => [0, 8, 16, 24].map((shift) => (value >> shift) & 255);

/** Pieces of code. One that needs to know where others are is a function of their places, of a fixed length. */
function randomPieces(pick, { data, usable }) {
  const any = (list) => list[pick(list.length)];
  const near = (places, index) => places[Math.max(0, Math.min(places.length - 1, index + pick(11) - 4))];
  const offset = (place) => CODE + place - CODE_BASE;
  const sized = (length, make) => Object.assign(Array(length).fill(0), { make });
  const short = (opcode) => sized(2, (places, index) => [opcode, near(places, index) - places[index] - 2]);
  const long = (...opcode) =>
    sized(opcode.length + 4, (places, index) => [...opcode, ...word(near(places, index) - places[index + 1])]);

  function plain() {
    for (;;) {
      const prefix = any([[], [], [], [], [0x66], [0x0f], [0x66, 0x0f]]);
      const opcode = pick(4) ? pick(256) : any([0x80, 0x81, 0x83, 0xc1, 0xd1, 0xd3, 0xf6, 0xf7, 0xf7, 0xfe, 0xff]);
      const rest = [pick(256) | any([0, 0xc0]), ...word(pick(2) ? any(EDGES) : pick(2 ** 32)), ...word(any(EDGES)), 0];
      const bytes = Uint8Array.of(...prefix, opcode, ...rest);
      const found = decode(new DataView(bytes.buffer), 0);
      if (found && found.target === undefined && !/call|jmp|ret|int/.test(found.name))
        return [...bytes.slice(0, found.next)];
    }
  }
  /** Accesses around one register, which starts near the end of a page or of its segment, and may move between them. */
  function neighbours() {
    const base = any([3, 4, 4, 5, 6]);
    const start = usable + any([0, 0x1000, 0xedc, 0x1f80]) + pick(80) - 40;
    const access = (opcode) => [opcode, 0x40 | (pick(3) << 3) | base, ...(base === 4 ? [0x24] : []), pick(64) - 32];
    const move = () => any([[0x50], [0x5a], [0x40 + base], [0x83, any([0xc0, 0xe8, 0xc8]) + base, pick(24) - 12]]);
    const step = () => (pick(3) ? access(any([0x01, 0x03, 0x88, 0x89, 0x8a, 0x8b])) : move());
    return [0xb8 + base, ...word(start), ...Array.from({ length: 2 + pick(5) }, step).flat()];
  }
  /** A loop short enough to be unrolled, in which a register changes before an access. */
  function shortLoop() {
    const body = [any([0x40, 0x42, 0x47]), any([0x01, 0x03, 0x88]), 0x06];
    return [0xbe, ...word(usable + pick(64)), 0xb9, ...word(1 + pick(30)), ...body, 0xe2, -2 - body.length];
  }
  const kinds = [
    shortLoop,
    neighbours,
    neighbours,
    ...Array(14).fill(plain),
    ...Array(3).fill(() => [0xb8 + pick(8), ...word(any(EDGES))]),
    () => short(0x70 + pick(16)),
    () => short(0x70 + pick(16)),
    () => any([short(0xe2), short(0xe3), short(0xeb), long(0xe8), long(0xe9), long(0x0f, 0x80 + pick(16))]),
    () => [0x0f, 0x90 + pick(16), 0xc0 + pick(8)],
    // pushf, std, cmc, rol, an 8-bit shift cdq with idiv, and an int that is allowed and one that is not
    () => any([[0x9c], [0xfd], [0xf5], [0xd1, 0xc0], [0xc0, 0xe3, 3], [0x99, 0xf7, 0xf9], [0xcd, 33], [0xcd, 34]]),
    () => {
      const [first, ...ending] = any([
        [0x68, 0xc3],
        [0x68, 0xc2, 8, 0],
        [0xbb, 0xff, 0xd3],
        [0xbb, 0xff, 0xe3],
      ]);
      const make = (places, index) => [first, ...word(offset(places[index + 1 + pick(3)] ?? 0)), ...ending];
      return sized(5 + ending.length, make);
    },
    // Changes the constant of the very next instruction.
    () => sized(11, (places, index) => [0xff, 0x05, ...word(CODE + places[index] + 7 - data), 0xba, 0, 0, 0, 0]),
  ];
  return Array.from({ length: 900 }, () => any(kinds.slice(0, pick(8) ? -1 : undefined))());
}

/** Takes one of `LAYOUTS`, and returns a function from a seed to a disk. */
export function randomGuests(layout) {
  const kernel = bootSector(kernelFor(layout));
  return (seed) => {
    const pick = seeded(seed);
    const disk = kernel.slice();
    const put = (address, bytes) => disk.set(bytes, 512 + address - LOADED);
    const pieces = randomPieces(pick, layout);
    const places = [0];
    for (const piece of pieces) places.push(places.at(-1) + piece.length);
    // The code ends in hlt, which faults.
    put(CODE, [...pieces.flatMap((piece, index) => piece.make?.(places, index) ?? piece), 0xf4]);
    for (let index = 0; index < 1024; index++) {
      const isCode = index >= CODE >> 12 && index < DATA >> 12;
      // Most addresses lead to the same few pages. Some are absent, read-only or the kernel's.
      const rights = index % 64 > 3 || index < 64 ? 7 : [0, 5, 3, 7][index % 4];
      put(DIRECTORY + 4 * index, word((index === 0 ? KERNEL_PAGES : USER_PAGES) | 7));
      put(KERNEL_PAGES + 4 * index, word((index << 12) | (isCode ? 7 : 3)));
      put(USER_PAGES + 4 * index, word((DATA + 4096 * pick(7)) | rights));
      put(STARTS + 4 * index, word(CODE - CODE_BASE + places[10 * pick(pieces.length / 10)]));
    }
    for (let address = DATA; address < END; address += 4) put(address, word(pick(2) ? pick(2 ** 32) : EDGES[pick(18)]));
    return disk;
  };
}
