// Writes an i386 ELF file that is only for a debugger to read.
import { type Bytes, half, text, word } from './bytes.ts';

const SECTION_TYPE = { contents: 1, symbols: 2, texts: 3, empty: 8 };
const FLAGS = { code: 6, data: 3 };
const SYMBOL_KIND = { data: 0x11, code: 0x12 };
const SIZE = { header: 52, section: 40, symbol: 16 };
/** Section 0 is a blank. */
const INDEX = { code: 1, data: 2, names: 4 };

export interface ElfContents {
  readonly code: { readonly address: number; readonly bytes: Uint8Array };
  /** The data starts at address 0. */
  readonly dataSize: number;
  readonly symbols: readonly { name: string; address: number; size: number; kind: 'code' | 'data' }[];
  readonly debugging: Readonly<Record<string, Bytes>>;
}

interface Section {
  readonly name: string;
  readonly type: number;
  readonly bytes: Bytes;
  readonly flags?: number;
  readonly address?: number;
  readonly size?: number;
}

export function elfFile({ code, dataSize, symbols, debugging }: ElfContents): Uint8Array {
  const names = [0];
  const nameAt = (name: string): Bytes => word(names.push(...text(name)) - text(name).length);
  const table = symbols.flatMap(({ name, address, size, kind }) => [
    ...[...nameAt(name), ...word(address), ...word(size)],
    ...[SYMBOL_KIND[kind], 0, ...half(INDEX[kind])],
  ]);
  const sections: Section[] = [
    { name: '.text', type: SECTION_TYPE.contents, flags: FLAGS.code, address: code.address, bytes: [...code.bytes] },
    { name: '.bss', type: SECTION_TYPE.empty, flags: FLAGS.data, size: dataSize, bytes: [] },
    { name: '.symtab', type: SECTION_TYPE.symbols, bytes: new Array<number>(SIZE.symbol).fill(0).concat(table) },
    { name: '.strtab', type: SECTION_TYPE.texts, bytes: names },
    ...Object.entries(debugging).map(([name, bytes]) => ({ name, type: SECTION_TYPE.contents, bytes })),
  ];
  // The sections' names go into one of the sections, so they come before any length is taken.
  const titles = sections.map(({ name }) => nameAt(name));
  let offset = SIZE.header + (sections.length + 1) * SIZE.section;
  const headers = sections.flatMap(({ type, bytes, flags = 0, address = 0, size = bytes.length }, index) => {
    const [link, firstGlobal, entrySize] = type === SECTION_TYPE.symbols ? [INDEX.names, 1, SIZE.symbol] : [0, 0, 0];
    offset += bytes.length;
    const fields = [type, flags, address, offset - bytes.length, size, link, firstGlobal, 1, entrySize];
    return [...(titles[index] ?? []), ...fields.flatMap(word)];
  });
  const [executable, i386, version] = [2, 3, 1];
  const header = [
    ...[0x7f, ...text('ELF\x01\x01\x01'), ...new Array<number>(8).fill(0)],
    ...[executable, i386].flatMap(half),
    ...[version, code.address, 0, SIZE.header, 0].flatMap(word),
    ...[SIZE.header, 0, 0, SIZE.section, sections.length + 1, INDEX.names].flatMap(half),
  ];
  const blank = new Array<number>(SIZE.section).fill(0);
  return Uint8Array.from(header.concat(blank, headers, ...sections.map(({ bytes }) => bytes)));
}
