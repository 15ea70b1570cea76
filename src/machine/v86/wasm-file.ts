// Takes a WebAssembly module apart, so that single functions can be changed, and puts it together again.

const SECTION = { custom: 0, code: 10 } as const;
const HEADER_BYTES = 8;

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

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

function join(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export class WasmFile {
  readonly #header: Uint8Array;
  readonly #sections: { id: number; content: Uint8Array }[] = [];
  /** Of the functions that the module defines, in order. */
  readonly bodies: Uint8Array[] = [];

  constructor(bytes: Uint8Array) {
    this.#header = bytes.subarray(0, HEADER_BYTES);
    for (const reader = new Reader(bytes, HEADER_BYTES); reader.at < bytes.length; ) {
      const [id, content] = [reader.number(), reader.sized()];
      this.#sections.push({ id, content });
      if (id !== SECTION.code) continue;
      const code = new Reader(content);
      for (let count = code.number(); count > 0; count--) this.bodies.push(code.sized());
    }
  }

  /** Puts instructions before the first one of a function. */
  prepend(index: number, instructions: readonly number[]): void {
    const body = this.bodies[index] ?? new Uint8Array(0);
    const locals = new Reader(body);
    for (let count = 2 * locals.number(); count > 0; count--) locals.number();
    this.bodies[index] = join([body.subarray(0, locals.at), instructions, body.subarray(locals.at)]);
  }

  bytes(): Uint8Array<ArrayBuffer> {
    const code = join([unsigned(this.bodies.length), ...this.bodies.flatMap((body) => [unsigned(body.length), body])]);
    const sections = this.#sections.map(({ id, content }) => ({ id, content: id === SECTION.code ? code : content }));
    return join([this.#header, ...sections.flatMap(({ id, content }) => [[id], unsigned(content.length), content])]);
  }
}
