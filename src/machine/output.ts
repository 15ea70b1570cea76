// What a guest has printed, and how much of it has been read.

/** How far before new text a match may start. It keeps a search's cost apart from the amount of unread text. */
const LONGEST_MATCH = 16_384;
/** Text is joined in pieces of this size, because a string built a byte at a time takes 32 bytes for each. */
const PIECE = 4096;

export class Output {
  #pieces: string[] = [];
  #latest: string[] = [];
  #length = 0;
  #read = 0;
  #search: { pattern?: RegExp; end: number } = { end: 0 };
  #forgotten = 0;
  readonly #keep: number;

  /** Text further back than `keep` characters may be forgotten, read or not. */
  constructor(keep = Number.POSITIVE_INFINITY) {
    this.#keep = keep;
  }

  get length(): number {
    return this.#length;
  }

  append(text: string): void {
    this.#latest.push(text);
    this.#length += text.length;
    if (this.#latest.length < PIECE) return;
    this.#pieces.push(this.#latest.join(''));
    this.#latest = [];
    while (this.#length - this.#forgotten - (this.#pieces[0]?.length ?? Number.POSITIVE_INFINITY) >= this.#keep) {
      this.#forgotten += this.#pieces.shift()?.length ?? 0;
    }
    this.#read = Math.max(this.#read, this.#forgotten);
  }

  /** Everything from an offset on. */
  from(offset: number): string {
    let text = this.#latest.join('');
    for (let index = this.#pieces.length - 1; index >= 0 && text.length < this.#length - offset; index--) {
      text = this.#pieces[index] + text;
    }
    return text.slice(Math.max(0, offset - (this.#length - text.length)));
  }

  /** Reads the unread text up to the end of the first match, if there is one. */
  take(pattern: RegExp): string | undefined {
    const searched = this.#search.pattern === pattern ? this.#search.end : -1;
    if (searched === this.#length) return undefined;
    this.#search = { pattern, end: this.#length };

    const start = Math.max(this.#read, searched - LONGEST_MATCH);
    const search = new RegExp(pattern.source, `${pattern.flags.replace(/[gy]/g, '')}g`);
    // Where the text is cut, its first character is only context, so that ^ does not match there.
    search.lastIndex = start > this.#read ? 1 : 0;
    if (!search.test(this.from(start))) return undefined;

    const text = this.from(this.#read).slice(0, start + search.lastIndex - this.#read);
    this.#read += text.length;
    this.#search = { end: 0 };
    return text;
  }
}

/** The last lines that are not blank, indented and free of control characters, for an error message. */
export function lastLines(text: string, count = 12): string {
  return text
    .split('\n')
    .map((line) => line.replace(/[^\t\x20-\x7e\xa0-\xff]/g, '').trimEnd())
    .filter((line) => line !== '')
    .slice(-count)
    .map((line) => `  ${line}`)
    .join('\n');
}
