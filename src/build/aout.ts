// Turns the linker's ELF output into a MINIX 2 a.out file whose code and data share one segment.
import { BuildError } from '../errors.ts';

const HEADER_BYTES = 32;
const A_EXEC = 0x10;
const A_I80386 = 0x10;
const DEFAULT_STACK_AND_HEAP = 64 * 1024;
/** A program that needs another amount defines this absolute symbol. */
const STACK_AND_HEAP_SYMBOL = '__stack_and_heap';

const PT_LOAD = 1;
const PF_W = 2;
const SHT_SYMTAB = 2;
const SYMBOL_BYTES = 16;

interface Segment {
  readonly address: number;
  readonly bytes: Buffer;
  readonly memorySize: number;
  readonly writable: boolean;
}

/** The entries of the program or section header table, whose place, entry size and count lie at these offsets. */
function headerTable(elf: Buffer, placeAt: number, sizeAt: number, countAt: number): Buffer[] {
  const place = elf.readUInt32LE(placeAt);
  const size = elf.readUInt16LE(sizeAt);
  return Array.from({ length: elf.readUInt16LE(countAt) }, (_, index) => elf.subarray(place + index * size));
}

function loadedSegments(elf: Buffer): Segment[] {
  return headerTable(elf, 28, 42, 44)
    .filter((header) => header.readUInt32LE(0) === PT_LOAD && header.readUInt32LE(20) > 0)
    .map((header) => ({
      address: header.readUInt32LE(8),
      bytes: elf.subarray(header.readUInt32LE(4)).subarray(0, header.readUInt32LE(16)),
      memorySize: header.readUInt32LE(20),
      writable: (header.readUInt32LE(24) & PF_W) !== 0,
    }));
}

function symbolValue(elf: Buffer, name: string): number | undefined {
  const sections = headerTable(elf, 32, 46, 48);
  const table = sections.find((section) => section.readUInt32LE(4) === SHT_SYMTAB);
  const names = table && sections[table.readUInt32LE(24)];
  if (!table || !names) return undefined;
  const symbols = elf.subarray(table.readUInt32LE(16)).subarray(0, table.readUInt32LE(20));
  for (let at = 0; at < symbols.length; at += SYMBOL_BYTES) {
    const start = names.readUInt32LE(16) + symbols.readUInt32LE(at);
    if (elf.toString('latin1', start, elf.indexOf(0, start)) === name) return symbols.readUInt32LE(at + 4);
  }
  return undefined;
}

export function elfToAout(elf: Buffer): Uint8Array {
  const segments = loadedSegments(elf);
  const filled = segments.filter(({ bytes }) => bytes.length > 0);
  if (filled.length === 0) throw new BuildError('the linked program holds no code');
  const base = Math.min(...segments.map(({ address }) => address));
  const fileEnd = Math.max(...filled.map(({ address, bytes }) => address + bytes.length));
  const memoryEnd = Math.max(...segments.map(({ address, memorySize }) => address + memorySize));
  const dataStart = Math.min(fileEnd, ...segments.filter(({ writable }) => writable).map(({ address }) => address));
  const total = memoryEnd - base + (symbolValue(elf, STACK_AND_HEAP_SYMBOL) ?? DEFAULT_STACK_AND_HEAP);
  const entry = elf.readUInt32LE(24);

  const aout = Buffer.alloc(HEADER_BYTES + fileEnd - base);
  aout.set([0x01, 0x03, A_EXEC, A_I80386, HEADER_BYTES]);
  [dataStart - base, fileEnd - dataStart, memoryEnd - fileEnd, entry, total].forEach((value, index) => {
    aout.writeUInt32LE(value, 8 + 4 * index);
  });
  for (const { address, bytes } of filled) aout.set(bytes, HEADER_BYTES + address - base);
  return aout;
}
