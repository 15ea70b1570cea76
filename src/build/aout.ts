// Turns the linker's ELF output into a MINIX 2 a.out file whose code and data share one segment.
import { BuildError } from '../errors.ts';
import { Elf } from './elf.ts';

const HEADER_BYTES = 32;
const A_EXEC = 0x10;
const A_I80386 = 0x10;
const DEFAULT_STACK_AND_HEAP = 64 * 1024;
/** A program that needs another amount defines this absolute symbol. */
const STACK_AND_HEAP_SYMBOL = '__stack_and_heap';
/** More than the whole disk holds. */
const LARGEST_FILE = 16 << 20;

export function elfToAout(linked: Uint8Array): Uint8Array {
  const elf = new Elf(linked);
  const segments = elf.segments();
  const filled = segments.filter(({ bytes }) => bytes.length > 0);
  if (filled.length === 0) throw new BuildError('the linked program holds no code');
  const base = Math.min(...segments.map(({ address }) => address));
  const fileEnd = Math.max(...filled.map(({ address, bytes }) => address + bytes.length));
  const memoryEnd = Math.max(...segments.map(({ address, memorySize }) => address + memorySize));
  const dataStart = Math.min(fileEnd, ...segments.filter(({ writable }) => writable).map(({ address }) => address));
  const stackAndHeap = elf.symbols().find(({ name }) => name === STACK_AND_HEAP_SYMBOL)?.value;
  const total = memoryEnd - base + (stackAndHeap ?? DEFAULT_STACK_AND_HEAP);
  if (fileEnd - base > LARGEST_FILE || total >= 2 ** 32) throw new BuildError('the linked program is too large');

  const aout = Buffer.alloc(HEADER_BYTES + fileEnd - base);
  aout.set([0x01, 0x03, A_EXEC, A_I80386, HEADER_BYTES]);
  [dataStart - base, fileEnd - dataStart, memoryEnd - fileEnd, elf.entry, total].forEach((value, index) => {
    aout.writeUInt32LE(value, 8 + 4 * index);
  });
  for (const { address, bytes } of filled) aout.set(bytes, HEADER_BYTES + address - base);
  return aout;
}
