// A CSV file as a platform or a spreadsheet saved it, which is written back in the same encoding and style.
import { CsvError, parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { formatOf } from '../archive/formats.ts';
import { InputError } from '../errors.ts';
import { readInput } from '../host.ts';
import { decodeText } from '../text/decode.ts';

const MOST_BYTES = 32 * 2 ** 20;
const DELIMITERS = [',', ';', '\t', '|'];
const OLD_EXCEL = Buffer.from([0xd0, 0xcf, 0x11, 0xe0]);

interface Encoding {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const inNode = (name: BufferEncoding): Encoding => ({
  decode: (bytes) => bytes.toString(name),
  encode: (text) => Buffer.from(text, name),
});
const UTF8 = inNode('utf8');
const UTF16 = inNode('utf16le');
const UTF16_SWAPPED: Encoding = {
  decode: (bytes) => UTF16.decode(Buffer.from(bytes).swap16()),
  encode: (text) => UTF16.encode(text).swap16(),
};
/** Which code page it is cannot be known for sure. Read as one character to a byte, any comes back unchanged. */
const CODE_PAGE = inNode('latin1');

function encodingOf(bytes: Buffer): Encoding {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || second === 0) return UTF16;
    if ((first === 0xfe && second === 0xff) || first === 0) return UTF16_SWAPPED;
  }
  return UTF8.encode(UTF8.decode(bytes)).equals(bytes) ? UTF8 : CODE_PAGE;
}

function rowsOf(text: string, delimiter: string): string[][] {
  return parse(text, {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
  });
}

/** The one that gives the most cells outside quotes. A comma may be a decimal mark, so headings decide: they have none. */
function delimiterOf(text: string): string {
  const lines = text.replace(/"[^"]*"/g, '').split(/[\r\n]+/);
  const most = (delimiter: string): number =>
    lines
      .slice(0, 10)
      .reduce((count, line) => Math.max(count, /\d,\d/.test(line) ? 0 : line.split(delimiter).length), 0);
  return DELIMITERS.reduce((best, delimiter) => (most(delimiter) > most(best) ? delimiter : best));
}

export class Sheet {
  /** The cells as text, without spaces around them. */
  readonly rows: readonly (readonly string[])[];
  readonly delimiter: string;
  readonly isUtf8: boolean;
  readonly #cells: string[][];
  readonly #encoding: Encoding;
  /** The byte-order mark, and Excel's line that names the delimiter. */
  readonly #start: string;
  readonly #lineEnd: string;

  constructor(path: string) {
    const bytes = Buffer.from(readInput(path));
    if (formatOf(bytes) || bytes.subarray(0, OLD_EXCEL.length).equals(OLD_EXCEL) || bytes.length > MOST_BYTES) {
      throw new InputError(`${path} is not a CSV file; give the file as it was downloaded, or save it as CSV`);
    }
    this.#encoding = encodingOf(bytes);
    this.isUtf8 = this.#encoding === UTF8;
    const whole = this.#encoding.decode(bytes);
    const [start = '', named] = /^\ufeff*(?:"?sep=(.)"?\r?\n)?/.exec(whole) ?? [];
    const text = whole.slice(start.length);
    this.#start = start;
    this.#lineEnd = /\r\n|\n|\r/.exec(text)?.[0] ?? '\n';
    this.delimiter = named ?? delimiterOf(text);
    try {
      this.#cells = rowsOf(text, this.delimiter);
      const readable = this.#encoding === CODE_PAGE ? rowsOf(decodeText(CODE_PAGE.encode(text)), this.delimiter) : [];
      this.rows = this.#cells.map((row, at) => (readable[at] ?? row).map((cell) => cell.trim().normalize('NFKC')));
    } catch (error) {
      throw error instanceof CsvError ? new InputError(`${path} is cut off or damaged: ${error.message}`) : error;
    }
  }

  /** The file with these cells changed. */
  filled(changes: readonly (readonly [row: number, column: number, text: string])[]): Uint8Array {
    const cells = this.#cells.map((row) => [...row]);
    for (const [row, column, text] of changes) {
      cells[row] ??= [];
      cells[row][column] = this.#encoding === CODE_PAGE ? text.replace(/[^ -~]/g, '?') : text;
    }
    const style = { delimiter: this.delimiter, record_delimiter: this.#lineEnd, quoted_match: /[\r\n;]/ };
    return this.#encoding.encode(this.#start + stringify(cells, style));
  }
}
