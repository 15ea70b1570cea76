// Reads the notes that stock's compiler writes for a debugger, such as `rp:p49=*46`: a name, its role and its type.
import type { Entry } from './dwarf.ts';

const ENCODING = { float: 4, signed: 5, char: 6, unsigned: 7, unsignedChar: 8 };
const WORD = 4;

export interface Declaration {
  readonly name: string;
  /** F and f are functions, p is a parameter, G, S and V have fixed addresses, and a local variable has no letter. */
  readonly role: string;
  readonly type: Entry;
}

/** For one file, in which types go by numbers. */
export class StabReader {
  readonly #numbered = new Map<string, Entry>();
  readonly #typedefs: Entry[] = [];
  #rest = '';

  get types(): Entry[] {
    return [...this.#numbered.values(), ...this.#typedefs];
  }

  /** `size` is the type's, in bytes. Undefined for a note that only names a type, or that cannot be read. */
  read(note: string, size: number): Declaration | undefined {
    this.#rest = note;
    try {
      const [name = '', role = ''] = this.#take(/^([^:]*):([A-Za-z]?)/);
      const type = this.#type();
      if (role !== 't' && role !== 'T') return { name, role, type };
      if (role === 'T' || (type.name === undefined && type.tag === 'void')) type.name = name;
      else if (type.name === undefined && type.tag === 'base') Object.assign(type, { name, size });
      else this.#typedefs.push({ tag: 'typedef', name, type });
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
    return undefined;
  }

  #take(pattern: RegExp): string[] {
    const [whole, ...groups] = pattern.exec(this.#rest) ?? [];
    if (whole === undefined) throw new SyntaxError(`unexpected ${this.#rest}`);
    this.#rest = this.#rest.slice(whole.length);
    return groups;
  }

  /** A type may be used before it is defined, so its entry is made at the first mention and filled in later. */
  #type(): Entry {
    const [number = '', defined] = this.#take(/^(\d+)(=?)/);
    const entry = this.#numbered.get(number) ?? { tag: 'void' };
    this.#numbered.set(number, entry);
    if (!defined) return entry;
    const definition = this.#definition();
    return definition.type === entry && definition.tag === 'typedef'
      ? entry
      : Object.assign(entry, { incomplete: undefined }, definition);
  }

  #definition(): Entry {
    const [kind] = this.#take(/^(\D?)/);
    if (kind === '') return { tag: 'typedef', type: this.#type() };
    if (kind === '*') return { tag: 'pointer', size: WORD, type: this.#type() };
    if (kind === 'f') return { tag: 'functionType', type: this.#type() };
    if (kind === 'r') return this.#base();
    if (kind === 'a') {
      const [last] = this.#take(/^r\d+;0;(-?\d+);/);
      return { tag: 'array', type: this.#type(), children: [{ tag: 'range', last: Number(last) }] };
    }
    if (kind === 'e') return { tag: 'enumeration', size: WORD, children: this.#list(() => this.#enumerator()) };
    if (kind === 'x') {
      const [sort, name] = this.#take(/^(.)([^:]*):/);
      return { tag: sort === 'u' ? 'union' : 'struct', name, incomplete: true };
    }
    if (kind !== 's' && kind !== 'u') throw new SyntaxError(`unexpected ${kind}`);
    const [size] = this.#take(/^(\d+)/);
    return { tag: kind === 's' ? 'struct' : 'union', size: Number(size), children: this.#list(() => this.#member()) };
  }

  /** By its least and greatest value, or for floating point by its size and 0. */
  #base(): Entry {
    const [least = 0, greatest = 0] = this.#take(/^\d+;(-?\d+);(-?\d+);/).map(Number);
    const isChar = greatest > 0 && greatest < 256;
    const whole = least < 0 ? (isChar ? 'char' : 'signed') : isChar ? 'unsignedChar' : 'unsigned';
    return { tag: 'base', size: WORD, encoding: ENCODING[least > 0 ? 'float' : whole] };
  }

  #list(item: () => Entry): Entry[] {
    const items: Entry[] = [];
    while (!this.#take(/^(;?)/)[0]) items.push(item());
    return items;
  }

  #enumerator(): Entry {
    const [name, value] = this.#take(/^(\w+):(-?\d+),/);
    return { tag: 'enumerator', name, value: Number(value) | 0 };
  }

  #member(): Entry {
    const [name] = this.#take(/^(\w*):/);
    const type = this.#type();
    const [bitOffset = 0, bits = 0] = this.#take(/^,(\d+),(\d+);/).map(Number);
    const isBitField = type.tag === 'base' && bits !== 8 * Number(type.size);
    return { tag: 'member', name, type, ...(isBitField ? { bitOffset, bits } : { offset: bitOffset / 8 }) };
  }
}
