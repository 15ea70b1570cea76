// Which memory each instruction touches, as a table for the limit check to read. Vector instructions are not in it.

/** An entry is a word. Its top byte, with a sign, is the number of words by which the stack pointer moves. */
export const ACCESS = {
  /** Of the operand, in bytes. For a prefix that names a segment, its number plus one. */
  size: 0xff,
  byModRm: 1 << 8,
  atImmediate: 1 << 9,
  /** At ebx plus al. */
  inTable: 1 << 10,
  /** A register holds a bit's number, which may lie far outside the operand. */
  bitString: 1 << 11,
  atEsi: 1 << 12,
  atEdi: 1 << 13,
  writes: 1 << 14,
  compares: 1 << 15,
  /** Within the code segment. */
  jumps: 1 << 16,
  enters: 1 << 17,
  leaves: 1 << 18,
  prefix: 1 << 19,
} as const;
export const STACK_SHIFT = 24;
/** Added to the second byte of an opcode that starts with 0F. */
export const SECOND_BYTE = 0x100;
/** An opcode has an entry for each value of the ModRM byte's middle field, with 16-bit and with 32-bit operands. */
export const ENTRIES_PER_OPCODE = 16;

/** In the order of the segments' numbers. */
const SEGMENT_PREFIXES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65];
const { byModRm, atImmediate, inTable, bitString, atEsi, atEdi } = ACCESS;
const PLACES: Record<string, number> = {
  E: byModRm,
  B: byModRm | bitString,
  O: atImmediate,
  T: inTable,
  X: atEsi,
  Y: atEdi,
};

/**
 * A term is a name in `ACCESS`, a move of the stack pointer in words, or an operand: a letter in `PLACES` and a size.
 * That is a number of bytes, in which v stands for 2 or 4 by the prefix. `!` marks an operand that is written.
 */
function entryOf(form: string, wordBytes: number): number {
  let entry = 0;
  for (const term of form.split(' ')) {
    const [, place, words, bytes, written] = /^([A-Z])(?:(\d*)v)?\+?(\d*)(!?)$/.exec(term) ?? [];
    if (!place) entry |= ACCESS[term as keyof typeof ACCESS] ?? Number(term) << STACK_SHIFT;
    else {
      const size = (words === undefined ? 0 : Number(words || 1) * wordBytes) + Number(bytes);
      entry |= (PLACES[place] ?? 0) | size | (written ? ACCESS.writes : 0);
    }
  }
  return entry;
}

function makeTable(): Int32Array {
  const table = new Int32Array(2 * SECOND_BYTE * ENTRIES_PER_OPCODE);
  const known = new Map<string, number[]>();
  const entries = (form: string): number[] => {
    if (!known.has(form)) known.set(form, [entryOf(form, 2), entryOf(form, 4)]);
    return known.get(form) ?? [];
  };
  const times = (count: number, form: string): string[] => Array(count).fill(form);
  /** Forms for one opcode after another. A list has a form for each value of the middle field. */
  const define = (first: number, ...forms: (string | string[])[]): void => {
    for (const [offset, form] of forms.entries()) {
      const at = (first + offset) * ENTRIES_PER_OPCODE;
      for (let field = 0; field < 8; field++) {
        table.set(entries(typeof form === 'string' ? form : (form[field] ?? 'E0')), at + 2 * field);
      }
    }
  };
  const [push, pop] = ['-1', '+1'];
  const arithmetic = (size: string): string[] => [...times(7, `E${size}!`), `E${size}`];
  const unary = (size: string): string[] => ['', '', '!', '!', '', '', '', ''].map((mark) => `E${size}${mark}`);

  for (let row = 0; row < 7; row++) define(8 * row, 'E1!', 'Ev!', 'E1', 'Ev');
  for (let row = 0; row < 4; row++) define(8 * row + 6, push, pop);
  define(0x38, 'E1', 'Ev', 'E1', 'Ev');
  define(0x50, ...times(8, push), ...times(8, pop), '-8', '+8', 'E2v', 'E2!');
  define(0x68, push, 'Ev', push, 'Ev', 'Y1!', 'Yv!', 'X1', 'Xv', ...times(16, 'jumps'));
  define(0x80, arithmetic('1'), arithmetic('v'), arithmetic('1'), arithmetic('v'), 'E1', 'Ev', 'E1!', 'Ev!');
  define(0x88, 'E1!', 'Ev!', 'E1', 'Ev', 'E2!', '', 'E2', [`${pop} Ev!`]);
  define(0x9a, '-2', '', push, pop);
  define(0xa0, 'O1', 'Ov', 'O1!', 'Ov!', 'X1 Y1!', 'Xv Yv!', 'X1 Y1 compares', 'Xv Yv compares');
  define(0xaa, 'Y1!', 'Yv!', 'X1', 'Xv', 'Y1 compares', 'Yv compares');
  define(0xc0, 'E1!', 'Ev!', `${pop} jumps`, `${pop} jumps`, 'Ev+2', 'Ev+2', ['E1!'], ['Ev!']);
  define(0xc8, 'enters', `${pop} leaves`, '+2', '+2', '', '', '', '+3', 'E1!', 'Ev!', 'E1!', 'Ev!', '', '', '', 'T1');
  // The coprocessor's.
  define(0xd8, 'E4', ['E4', 'E0', 'E4!', 'E4!', 'E7v', 'E2', 'E7v!', 'E2!']);
  define(0xda, 'E4', ['E4', 'E4!', 'E4!', 'E4!', 'E0', 'E10', 'E0', 'E10!']);
  define(0xdc, 'E8', ['E8', 'E8!', 'E8!', 'E8!', 'E7v+80', 'E0', 'E7v+80!', 'E2!']);
  define(0xde, 'E2', ['E2', 'E2!', 'E2!', 'E2!', 'E10', 'E8', 'E10!', 'E8!']);
  define(0xe0, ...times(4, 'jumps'), ...times(4, ''), `${push} jumps`, 'jumps', '', 'jumps');
  define(0xf6, unary('1'), unary('v'));
  define(0xfe, ['E1!', 'E1!'], ['Ev!', 'Ev!', `Ev ${push} jumps`, 'Ev+2 -2', 'Ev jumps', 'Ev+2', `Ev ${push}`]);

  const tables = ['E6!', 'E6!', 'E6', 'E6', 'E2!', 'E0', 'E2'];
  define(SECOND_BYTE, ['E2!', 'E2!', ...times(4, 'E2')], tables, 'E2', 'E2');
  define(SECOND_BYTE + 0x40, ...times(16, 'Ev'));
  define(SECOND_BYTE + 0x80, ...times(16, 'jumps'), ...times(16, 'E1!'));
  define(SECOND_BYTE + 0xa0, push, pop, '', 'Bv', 'Ev!', 'Ev!', '', '', push, pop, '', 'Bv!', 'Ev!', 'Ev!', '', 'Ev');
  define(SECOND_BYTE + 0xb0, 'E1!', 'Ev!', 'Ev+2', 'Bv!', 'Ev+2', 'Ev+2', 'E1', 'E2');
  define(SECOND_BYTE + 0xba, [...times(4, 'E0'), 'Ev', ...times(3, 'Ev!')], 'Bv!', 'Ev', 'Ev', 'E1', 'E2');
  define(SECOND_BYTE + 0xc0, 'E1!', 'Ev!', ...times(5, ''), ['E0', 'E8!']);

  for (const byte of [...SEGMENT_PREFIXES, 0x0f, 0x66, 0x67, 0xf0, 0xf2, 0xf3]) {
    const entry = ACCESS.prefix | (SEGMENT_PREFIXES.indexOf(byte) + 1);
    table.fill(entry, byte * ENTRIES_PER_OPCODE, (byte + 1) * ENTRIES_PER_OPCODE);
  }
  return table;
}

let table: Int32Array | undefined;

export function accessTable(): Int32Array {
  table ??= makeTable();
  return table;
}
