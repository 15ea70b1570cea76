// The two kinds of file that stock's compiler leaves: a linked a.out program, and the object files that went into it.
import { textAt } from '../../../build/elf.ts';
import { viewOf } from '../../../disk/layout.ts';

const HEADER = { length: 4, text: 8, entry: 20, symbols: 28, bytes: 32 };
const SYMBOL = { name: 8, flags: 12, bytes: 16 };
const SECTIONS = [undefined, undefined, 'text', 'data', 'data'] as const;

const OBJECT = { magic: 0x0201, sections: 6, relocations: 8, names: 10, contents: 12, bytes: 20 };
const OBJECT_PART_BYTES = { section: 20, relocation: 8, name: 12 };
const TEXT_PLACE = 8;
const RELOCATION = { section: 1, name: 2, place: 4, wholeWord: 4 };
const NAME = { type: 4, line: 6, value: 8 };
const TYPE = { section: 0x7f, text: 2, global: 0x80, namesSection: 0x100, stabShift: 8 };

export interface LinkedSymbol {
  /** Cut to eight characters, of which a C name's first is an underscore. */
  readonly name: string;
  readonly address: number;
  readonly section: 'text' | 'data' | undefined;
}

export interface Executable {
  readonly text: Uint8Array;
  /** The address of the text's first byte. */
  readonly start: number;
  /** In the file's order, in which each object's local names follow each other. */
  readonly symbols: readonly LinkedSymbol[];
}

export interface ObjectName {
  /** In full. */
  readonly name: string;
  /** An address counts from the start of this object's part of its section. */
  readonly value: number;
  readonly inText: boolean;
  /** The linker copies such names, in their order. */
  readonly isLocal: boolean;
  /** The kind of a *stab*, a note for a debugger that the compiler's -g adds. 0 for any other name. */
  readonly stab: number;
  readonly line: number;
}

/** A word of an object's code, to which the linker adds the address of a name. */
export interface Reference {
  readonly name: ObjectName | undefined;
  readonly place: number;
  readonly added: number;
}

export interface ObjectFile {
  readonly names: readonly ObjectName[];
  readonly references: readonly Reference[];
}

export const cutName = (name: string): string => name.slice(0, SYMBOL.name);

export function readExecutable(file: Uint8Array): Executable | undefined {
  if (file.length < HEADER.bytes) return undefined;
  const word = (at: number): number => viewOf(file).getUint32(at, true);
  const symbols: LinkedSymbol[] = [];
  for (let at = file.length - word(HEADER.symbols); at >= 0 && at + SYMBOL.bytes <= file.length; at += SYMBOL.bytes) {
    const name = textAt(file.subarray(at, at + SYMBOL.name), 0);
    symbols.push({ name, address: word(at + SYMBOL.name), section: SECTIONS[word(at + SYMBOL.flags) & 7] });
  }
  return {
    text: file.subarray(file[HEADER.length]).subarray(0, word(HEADER.text)),
    start: word(HEADER.entry),
    symbols,
  };
}

/** Undefined for a file of another kind. */
export function readObject(file: Uint8Array): ObjectFile | undefined {
  const view = viewOf(file);
  const half = (at: number): number => view.getUint16(at, true);
  if (file.length < OBJECT.bytes || half(0) !== OBJECT.magic) return undefined;
  const first =
    OBJECT.bytes +
    half(OBJECT.sections) * OBJECT_PART_BYTES.section +
    view.getUint32(OBJECT.contents, true) +
    half(OBJECT.relocations) * OBJECT_PART_BYTES.relocation;
  if (first + half(OBJECT.names) * OBJECT_PART_BYTES.name > file.length) return undefined;
  const names = Array.from({ length: half(OBJECT.names) }, (_, index) => {
    const at = first + index * OBJECT_PART_BYTES.name;
    const [text, type] = [view.getUint32(at, true), half(at + NAME.type)];
    const stab = (type & ~TYPE.namesSection) >> TYPE.stabShift;
    return {
      name: text === 0 ? '' : textAt(file, text),
      value: view.getInt32(at + NAME.value, true),
      inText: (type & TYPE.section) === TYPE.text && !(type & TYPE.namesSection),
      isLocal: !(type & (TYPE.global | TYPE.namesSection)),
      stab,
      line: half(at + NAME.line),
    };
  });
  const references: Reference[] = [];
  const text = view.getUint32(OBJECT.bytes + TEXT_PLACE, true);
  for (let left = half(OBJECT.relocations); left > 0; left--) {
    const at = first - left * OBJECT_PART_BYTES.relocation;
    if (file[at] !== RELOCATION.wholeWord || file[at + RELOCATION.section] !== TYPE.text) continue;
    const place = view.getUint32(at + RELOCATION.place, true);
    references.push({ name: names[half(at + RELOCATION.name)], place, added: view.getInt32(text + place, true) });
  }
  return { names, references };
}
