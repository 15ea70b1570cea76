// WebAssembly files: changing the functions of an existing one, and making a small new one.
import { type Code, encode, I32, local, unsigned } from './code.ts';

type Bytes = ArrayLike<number>;

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { custom: 0, types: 1, imports: 2, functions: 3, memory: 5, exports: 7, code: 10 } as const;
const KIND = { function: 0, memory: 2 } as const;
const PAGE_BYTES = 65536;
const SWITCH = 0x0e;

class Reader {
  at: number;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array, at = 0) {
    this.#bytes = bytes;
    this.at = at;
  }

  number(): number {
    let value = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = this.#bytes[this.at++] ?? 0;
      value |= (byte & 0x7f) << shift;
    }
    return value;
  }

  /** Bytes that have their length before them. */
  sized(): Uint8Array {
    const length = this.number();
    this.at += length;
    return this.#bytes.subarray(this.at - length, this.at);
  }
}

const lengthOf = (parts: readonly Bytes[]): number => parts.reduce((sum, part) => sum + part.length, 0);
const sized = (...parts: Bytes[]): Bytes[] => [unsigned(lengthOf(parts)), ...parts];
const name = (text: string): number[] => [text.length, ...Array.from(text, (letter) => letter.charCodeAt(0))];

function join(parts: readonly Bytes[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(lengthOf(parts));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

function placesOf(pattern: readonly number[], bytes: Uint8Array): number[] {
  const places: number[] = [];
  const first = pattern[0] ?? 0;
  for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
    if (pattern.every((byte, offset) => bytes[at + offset] === byte)) places.push(at);
  }
  return places;
}

/** A module that imports `host.memory` and exports functions from nothing to an integer, named 0, 1 and so on. */
export function moduleOf(bodies: readonly Bytes[]): Uint8Array<ArrayBuffer> {
  const count = unsigned(bodies.length);
  const section = (id: number, ...parts: Bytes[]): Bytes[] => [[id], ...sized(...parts)];
  return join([
    HEADER,
    ...section(SECTION.types, [1, 0x60, 0, 1, I32]),
    ...section(SECTION.imports, [1], name('host'), name('memory'), [KIND.memory, 0, 0]),
    ...section(SECTION.functions, count, new Uint8Array(bodies.length)),
    ...section(SECTION.exports, count, ...bodies.flatMap((_, at) => [name(`${at}`), [KIND.function], unsigned(at)])),
    ...section(SECTION.code, count, ...bodies.flatMap((body) => sized(body))),
  ]);
}

/** Functions are named by their index, which counts the imported ones too. */
export class WasmFile {
  readonly #sections = new Map<number, Uint8Array>();
  readonly #imported: number;
  readonly #changed = new Map<number, Bytes>();
  /** Where each function's size stands in the code section, and then where the last one ends. */
  readonly #starts: number[] = [];
  readonly #code: Uint8Array;
  readonly #added: Bytes[] = [];

  /** Names and debugging information are left out. */
  constructor(bytes: Uint8Array, importedFunctions: number) {
    this.#imported = importedFunctions;
    for (const reader = new Reader(bytes, HEADER.length); reader.at < bytes.length; ) {
      this.#sections.set(reader.number(), reader.sized());
    }
    this.#sections.delete(SECTION.custom);
    this.#code = this.#section(SECTION.code);
    const code = new Reader(this.#code);
    for (let left = code.number(); left >= 0; left--) {
      this.#starts.push(code.at);
      const size = code.number();
      code.at += size;
    }
  }

  body(index: number): Uint8Array {
    const changed = this.#changed.get(index);
    return changed ? Uint8Array.from(changed) : new Reader(this.#code, this.#starts[index - this.#imported]).sized();
  }

  replace(index: number, body: Bytes): void {
    this.#changed.set(index, body);
  }

  /** Puts statements before the first one of a function. */
  prepend(index: number, ...statements: Code[]): void {
    const body = this.body(index);
    const locals = new Reader(body);
    for (let count = 2 * locals.number(); count > 0; count--) locals.number();
    this.replace(index, join([body.subarray(0, locals.at), encode(statements), body.subarray(locals.at)]));
  }

  /** Puts `replacement` wherever `old` stands in a function, and makes sure that it stands there so many times. */
  substitute(index: number, old: Code, replacement: Code, times: number): void {
    const body = this.body(index);
    const places = placesOf(encode(old), body);
    if (places.length !== times) throw new Error(`a change to function ${index} does not fit it`);
    const starts = [0, ...places.map((place) => place + encode(old).length)];
    const pieces = starts.map((start, piece) => body.subarray(start, places[piece]));
    this.replace(index, join(pieces.flatMap((piece) => [encode(replacement), piece]).slice(1)));
  }

  /** In a function that switches on its parameter, sends the cases that are not kept to the default. */
  dropCases(index: number, keep: (value: number) => boolean): void {
    const body = this.body(index);
    const start = (placesOf(encode([local(0), SWITCH]), body)[0] ?? 0) + 3;
    const reader = new Reader(body, start);
    const targets = Array.from({ length: reader.number() }, () => reader.number());
    const fallback = reader.number();
    const table = [targets.length, ...targets.map((target, value) => (keep(value) ? target : fallback)), fallback];
    this.replace(index, join([body.subarray(0, start), table.flatMap(unsigned), body.subarray(reader.at)]));
  }

  /** Returns the new function's index. */
  add(type: number, body: Bytes): number {
    this.#append(SECTION.functions, [type]);
    this.#added.push(body);
    return this.#imported + this.#starts.length - 2 + this.#added.length;
  }

  export(as: string, index: number): void {
    this.#append(SECTION.exports, [...name(as), KIND.function, ...unsigned(index)]);
  }

  /** Gives the memory one size for good. */
  setMemory(bytes: number): void {
    const pages = unsigned(Math.ceil(bytes / PAGE_BYTES));
    this.#sections.set(SECTION.memory, Uint8Array.of(1, 1, ...pages, ...pages));
  }

  bytes(): Uint8Array<ArrayBuffer> {
    const code: Bytes[] = [unsigned(this.#starts.length - 1 + this.#added.length)];
    let from = this.#starts[0];
    for (const [index, body] of [...this.#changed].sort(([a], [b]) => a - b)) {
      code.push(this.#code.subarray(from, this.#starts[index - this.#imported]), ...sized(body));
      from = this.#starts[index - this.#imported + 1];
    }
    code.push(this.#code.subarray(from), ...this.#added.flatMap((body) => sized(body)));
    const sections = [...this.#sections].map(([id, old]) => [[id], ...sized(...(id === SECTION.code ? code : [old]))]);
    return join([HEADER, ...sections.flat()]);
  }

  #section(id: number): Uint8Array {
    return this.#sections.get(id) ?? new Uint8Array(0);
  }

  #append(id: number, entry: Bytes): void {
    const list = this.#section(id);
    const reader = new Reader(list);
    const count = reader.number();
    this.#sections.set(id, join([unsigned(count + 1), list.subarray(reader.at), entry]));
  }
}
