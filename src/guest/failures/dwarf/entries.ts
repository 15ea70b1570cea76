// The tree of DWARF 4's .debug_info: source files, with their functions, inlined calls and structs.
import { type Elf, textAt } from '../../../build/elf.ts';
import { Reader } from './reader.ts';

export const TAG = { member: 0x0d, struct: 0x13, inlined: 0x1d, function: 0x2e };
export const AT = {
  ...{ name: 0x03, size: 0x0b, lines: 0x10, low: 0x11, length: 0x12, origin: 0x31, offset: 0x38, type: 0x49 },
  ...{ ranges: 0x55, callFile: 0x58, callLine: 0x59 },
};

export interface Entry {
  readonly tag: number;
  /** A reference to another entry is that one's offset in the section. */
  readonly values: Map<number, number | string>;
  readonly children: Entry[];
}

interface Shape {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly fields: readonly (readonly [attribute: number, form: number])[];
}

const FIXED_FORMS: Record<number, number> = { 1: 4, 5: 2, 6: 4, 7: 8, 11: 1, 12: 1, 16: 4, 23: 4, 25: 0 };
const REFERENCE_FORMS: Record<number, number> = { 17: 1, 18: 2, 19: 4 };
const BLOCK_FORMS: Record<number, number> = { 3: 2, 4: 4, 10: 1 };
const FORM = { text: 8, block: 9, signed: 13, sharedText: 14, unsigned: 15, expression: 24 };
const NEW_BASE = 0xffffffff;

function readShapes(reader: Reader): Map<number, Shape> {
  const shapes = new Map<number, Shape>();
  for (let code = reader.unsigned(); code !== 0; code = reader.unsigned()) {
    const [tag, hasChildren] = [reader.unsigned(), reader.byte() !== 0];
    const fields: [number, number][] = [];
    for (;;) {
      const field: [number, number] = [reader.unsigned(), reader.unsigned()];
      if (field[0] === 0) break;
      fields.push(field);
    }
    shapes.set(code, { tag, hasChildren, fields });
  }
  return shapes;
}

/** Of a block, which nothing here needs, it gives only the place. */
function readValue(reader: Reader, form: number, unitStart: number, texts: Uint8Array): number | string {
  const [fixed, reference, block] = [FIXED_FORMS[form], REFERENCE_FORMS[form], BLOCK_FORMS[form]];
  if (fixed !== undefined) return reader.fixed(fixed);
  if (reference) return unitStart + reader.fixed(reference);
  if (block) return reader.part(reader.fixed(block)).at;
  if (form === FORM.block || form === FORM.expression) return reader.part(reader.unsigned()).at;
  if (form === FORM.text) return reader.text();
  if (form === FORM.sharedText) return textAt(texts, reader.fixed(4));
  if (form === FORM.signed) return reader.signed();
  if (form === FORM.unsigned) return reader.unsigned();
  throw new RangeError(`the debugging information has the unknown form ${form}`);
}

export function numberOf(entry: Entry | undefined, attribute: number): number | undefined {
  const value = entry?.values.get(attribute);
  return typeof value === 'number' ? value : undefined;
}

export class Entries {
  /** One for each file that was compiled. */
  readonly units: Entry[] = [];
  readonly #byOffset = new Map<number, Entry>();
  readonly #ranges: Uint8Array;

  constructor(elf: Elf) {
    const [shapeBytes, texts] = [elf.section('.debug_abbrev'), elf.section('.debug_str')];
    this.#ranges = elf.section('.debug_ranges');
    for (const section = new Reader(elf.section('.debug_info')); !section.done; ) {
      const unitStart = section.at;
      const reader = section.record();
      const [, shapesAt] = [reader.fixed(2), reader.fixed(4), reader.byte()];
      const shapes = readShapes(new Reader(shapeBytes, shapesAt));
      const open = [this.units];
      while (!reader.done) {
        const offset = reader.at;
        const shape = shapes.get(reader.unsigned());
        if (!shape) {
          open.pop();
          continue;
        }
        const values = new Map(shape.fields.map(([name, form]) => [name, readValue(reader, form, unitStart, texts)]));
        const entry: Entry = { tag: shape.tag, values, children: [] };
        this.#byOffset.set(offset, entry);
        open.at(-1)?.push(entry);
        if (shape.hasChildren) open.push(entry.children);
      }
    }
  }

  /** The entry that one of this entry's attributes refers to. */
  follow(entry: Entry | undefined, attribute: number): Entry | undefined {
    return this.#byOffset.get(numberOf(entry, attribute) ?? -1);
  }

  nameOf(entry: Entry): string {
    return String(entry.values.get(AT.name) ?? this.follow(entry, AT.origin)?.values.get(AT.name) ?? '?');
  }

  /** The function that holds this address, and then each call that was inlined into the one before. */
  scopesAt(address: number, unit: Entry, within: Entry = unit): Entry[] {
    const inner = within.children.find((child) => this.#covers(child, unit, address));
    if (!inner) return [];
    const isCall = inner.tag === TAG.function || inner.tag === TAG.inlined;
    return [...(isCall ? [inner] : []), ...this.scopesAt(address, unit, inner)];
  }

  /** Code that the linker dropped is left at address 0. */
  #covers(entry: Entry, unit: Entry, address: number): boolean {
    const [low, rangesAt] = [numberOf(entry, AT.low), numberOf(entry, AT.ranges)];
    if (rangesAt === undefined) return !!low && address >= low && address < low + (numberOf(entry, AT.length) ?? 0);
    let base = numberOf(unit, AT.low) ?? 0;
    for (const reader = new Reader(this.#ranges, rangesAt); ; ) {
      const [from, to] = [reader.fixed(4), reader.fixed(4)];
      if (from === 0 && to === 0) return false;
      if (from === NEW_BASE) base = to;
      else if (address >= base + from && address < base + to) return true;
    }
  }
}
