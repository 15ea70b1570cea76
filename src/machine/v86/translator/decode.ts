// Decodes the everyday instructions of 32-bit x86 code. Any other is left to v86's interpreter.
import type { Size } from '../../wasm/code.ts';
import { REGISTER, SEGMENT } from '../layout.ts';

export interface MemoryOperand {
  readonly kind: 'memory';
  readonly size: Size;
  readonly segment: number;
  readonly displacement: number;
  readonly base?: number;
  readonly index?: number;
  readonly scaleBits?: number;
  /** As in a string instruction, the base register moves on afterwards. */
  readonly advances?: boolean;
}

export type Operand =
  | MemoryOperand
  | { readonly kind: 'register' | 'selector'; readonly size: Size; readonly number: number }
  | { readonly kind: 'constant'; readonly size: Size; readonly value: number };

export interface Instruction {
  readonly name: string;
  /** Where it starts and where the next one does, counted from the start of the bytes. */
  readonly at: number;
  readonly next: number;
  readonly operands: readonly Operand[];
  /** The low four bits of the opcode, which are the condition of those that have one. */
  readonly condition: number;
  /** Where a direct jump or call goes, counted likewise. */
  readonly target?: number;
}

/**
 * Forms are written as in Intel's opcode map. An operand's first letter says where it is: E register or memory,
 * M memory, G register, S segment register (all by the ModRM byte), Z register and P segment register in the opcode,
 * A accumulator, C cl, I immediate, O memory at an immediate address, J relative jump, X at esi, Y at edi. Its second
 * gives the size: b byte, w 16 bits, d 32 bits, v either by the prefix, s a signed byte that is widened to v.
 * A list has one form for each value of the ModRM byte's middle field.
 */
const FORMS = new Map<number, string | readonly string[]>();
const TWO_BYTES = 0x0f;
const OTHER_SIZE = 0x66;
const ARITHMETIC = ['add', 'or', 'adc', 'sbb', 'and', 'sub', 'xor', 'cmp'];
const SHIFTS = ['', '', '', '', 'shl', 'shr', '', 'sar'];

function define(first: number, ...forms: (string | readonly string[])[]): void {
  for (const [offset, form] of forms.entries()) FORMS.set(first + offset, form);
}
const group = (names: readonly string[], operands: string): string[] =>
  names.map((name) => name && `${name} ${operands}`);
const eight = (form: string): string[] => Array(8).fill(form);
/** Parity is too rare to be worth having. */
const conditions = (form: string): string[] => [...eight(form), form, form, '', '', form, form, form, form];
const pairs = (name: string): string[] => ['Eb Gb', 'Ev Gv', 'Gb Eb', 'Gv Ev'].map((pair) => `${name} ${pair}`);

for (const [row, name] of ARITHMETIC.entries()) define(8 * row, ...pairs(name), `${name} Ab Ib`, `${name} Av Iv`);
define(0x40, ...eight('inc Zv'), ...eight('dec Zv'), ...eight('push Zd'), ...eight('pop Zd'));
for (const opcode of [0x06, 0x0e, 0x16, 0x1e, 0x0fa0, 0x0fa8]) define(opcode, 'stackSelector Pv');
define(0x61, 'popa');
define(0x68, 'push Id', 'imul Gd Ed Id', 'push Is', 'imul Gd Ed Is');
define(0x70, ...conditions('jcc Jb'));
define(0x80, group(ARITHMETIC, 'Eb Ib'), group(ARITHMETIC, 'Ev Iv'), '', group(ARITHMETIC, 'Ev Is'));
define(0x84, 'test Eb Gb', 'test Ev Gv', 'xchg Eb Gb', 'xchg Ev Gv', ...pairs('mov'), 'mov Ew Sw', 'lea Gd Md');
define(0x8f, ['pop Ed'], ...eight('xchg Zv Av'), 'movsx Ad Aw', 'cdq');
define(0xa0, 'mov Ab Ob', 'mov Av Ov', 'mov Ob Ab', 'mov Ov Av', 'mov Yb Xb', 'mov Yv Xv', 'cmp Xb Yb', 'cmp Xv Yv');
define(0xa8, 'test Ab Ib', 'test Av Iv', 'mov Yb Ab', 'mov Yv Av', 'mov Ab Xb', 'mov Av Xv', 'cmp Ab Yb', 'cmp Av Yv');
define(0xb0, ...eight('mov Zb Ib'), ...eight('mov Zv Iv'));
define(0xc1, group(SHIFTS, 'Ed Ib'), 'ret Iw', 'ret', '', '', ['mov Eb Ib'], ['mov Ev Iv'], '', 'leave');
define(0xcd, 'int Ib', '', 'iret');
define(0xd1, group(SHIFTS, 'Ed 1b'), '', group(SHIFTS, 'Ed Cb'));
define(0xe2, 'loop Jb', 'jecxz Jb');
define(0xe8, 'call Jd', 'jmp Jd', '', 'jmp Jb');
define(0xf6, ['test Eb Ib', '', 'not Eb', 'neg Eb']);
define(0xf7, ['test Ev Iv', '', 'not Ev', 'neg Ev', 'mul Ed', 'imulWide Ed', 'div Ed', 'idiv Ed']);
define(0xfa, 'cli', '', 'cld', '', ['inc Eb', 'dec Eb'], ['inc Ev', 'dec Ev', 'call Ed', '', 'jmp Ed', '', 'push Ed']);
define(0x0f01, ['', '', '', '', '', '', '', 'invlpg Md']);
define(0x0f80, ...conditions('jcc Jd'), ...conditions('setcc Eb'));
define(0x0faf, 'imul Gd Gd Ed');
define(0x0fb6, 'mov Gv Eb', 'mov Gv Ew');
define(0x0fbe, 'movsx Gv Eb', 'movsx Gv Ew');

/** These have no 16-bit form here. Nor has any with a `d` operand. */
const ALWAYS_32_BIT = /^(push|i?ret|leave|cdq|popa|cl[di]|jcc|jmp|loop|jecxz)|[A-Z]d/;

class Decoder {
  at: number;
  wide: Size = 4;
  opcode = 0;
  #modRm: number | undefined;
  readonly #bytes: DataView;

  constructor(bytes: DataView, at: number) {
    this.#bytes = bytes;
    this.at = at;
  }

  /** Past the end it gives zeros, and `at` shows that it has been there. */
  number(size: Size): number {
    const { at } = this;
    this.at += size;
    if (this.at > this.#bytes.byteLength) return 0;
    if (size === 1) return this.#bytes.getUint8(at);
    return size === 2 ? this.#bytes.getUint16(at, true) : this.#bytes.getInt32(at, true);
  }

  signedByte(): number {
    return (this.number(1) << 24) >> 24;
  }

  get modRm(): number {
    this.#modRm ??= this.number(1);
    return this.#modRm;
  }

  get middleField(): number {
    return (this.modRm >> 3) & 7;
  }

  operand(place: string, letter: string): Operand | undefined {
    const size = letter === 'b' ? 1 : letter === 'w' ? 2 : letter === 'd' ? 4 : this.wide;
    const register = (number: number): Operand => ({ kind: 'register', size, number });
    const memory = { kind: 'memory', size, segment: SEGMENT.ds, displacement: 0 } as const;
    switch (place) {
      case 'E':
        return this.modRm >= 0xc0 ? register(this.modRm & 7) : this.#address(size);
      case 'M':
        return this.modRm >= 0xc0 ? undefined : this.#address(size);
      case 'G':
        return register(this.middleField);
      case 'S':
        return this.middleField > SEGMENT.gs ? undefined : { kind: 'selector', size, number: this.middleField };
      case 'P':
        return { kind: 'selector', size, number: (this.opcode >> 3) & 7 };
      case 'Z':
        return register(this.opcode & 7);
      case 'A':
        return register(REGISTER.eax);
      case 'C':
        return register(REGISTER.ecx);
      case 'O':
        return { ...memory, displacement: this.number(4) };
      case 'X':
        return { ...memory, base: REGISTER.esi, advances: true };
      case 'Y':
        return { ...memory, base: REGISTER.edi, advances: true, segment: SEGMENT.es };
      case '1':
        return { kind: 'constant', size, value: 1 };
      default: {
        const widened = letter === 's' || (place === 'J' && letter === 'b');
        return { kind: 'constant', size, value: widened ? this.signedByte() : this.number(size) };
      }
    }
  }

  #address(size: Size): MemoryOperand {
    const mode = this.modRm >> 6;
    let base: number | undefined = this.modRm & 7;
    let index: number | undefined;
    let scaleBits = 0;
    if (base === REGISTER.esp) {
      const sib = this.number(1);
      [base, index, scaleBits] = [sib & 7, (sib >> 3) & 7, sib >> 6];
      if (index === REGISTER.esp) index = undefined;
    }
    if (base === REGISTER.ebp && mode === 0) base = undefined;
    const displacement = base === undefined || mode === 2 ? this.number(4) : mode === 1 ? this.signedByte() : 0;
    const segment = base === REGISTER.esp || base === REGISTER.ebp ? SEGMENT.ss : SEGMENT.ds;
    return { kind: 'memory', size, segment, displacement, base, index, scaleBits };
  }
}

/** Undefined for an instruction that is not listed above, or that the bytes cut short. */
export function decode(bytes: DataView, at: number): Instruction | undefined {
  const decoder = new Decoder(bytes, at);
  let opcode = decoder.number(1);
  if (opcode === OTHER_SIZE) [decoder.wide, opcode] = [2, decoder.number(1)];
  if (opcode === TWO_BYTES) opcode = (opcode << 8) | decoder.number(1);
  decoder.opcode = opcode;

  const forms = FORMS.get(opcode);
  const form = typeof forms === 'object' ? forms[decoder.middleField] : forms;
  if (!form || (decoder.wide === 2 && ALWAYS_32_BIT.test(form))) return undefined;
  const [name = '', ...codes] = form.split(' ');
  const operands: Operand[] = [];
  for (const code of codes) {
    const operand = decoder.operand(code.charAt(0), code.charAt(1));
    if (!operand) return undefined;
    operands.push(operand);
  }
  const [first, second] = operands;
  const next = decoder.at;
  if (next > bytes.byteLength) return undefined;
  // Such a pop works out its address with the new esp.
  if (name === 'pop' && first?.kind === 'memory' && first.base === REGISTER.esp) return undefined;
  // A selector fills the whole of a register.
  if (second?.kind === 'selector' && first?.kind === 'register') operands[0] = { ...first, size: decoder.wide };
  const target = codes[0]?.startsWith('J') && first?.kind === 'constant' ? next + first.value : undefined;
  return { name, at, next, operands, condition: opcode & 15, target };
}
