// DWARF's .debug_frame: where, at each instruction, a function's caller left off. So the code needs no frame pointer.
import { Reader } from './reader.ts';

const COMMON_PART = 0xffffffff;
const EBP = 5;
const WORD = 4;
/** These three have an operand in their low six bits. */
const PACKED = { advance: 1, saved: 2, restored: 3 };
const OP = {
  nothing: 0,
  advance4: 4,
  remember: 10,
  recall: 11,
  base: 12,
  baseRegister: 13,
  baseOffset: 14,
  arguments: 46,
};

/** The caller's esp is `offset` above ebp or esp, and the return address lies just below it. */
export interface FrameRule {
  fromEbp: boolean;
  offset: number;
  /** How far below the caller's esp its ebp is kept, if it is not in the register. */
  ebpBelow?: number | undefined;
}

function runRules(reader: Reader, distance: number): FrameRule | undefined {
  let rule: FrameRule = { fromEbp: false, offset: WORD };
  const remembered: FrameRule[] = [];
  for (let left = distance; left >= 0 && !reader.done; ) {
    const op = reader.byte();
    const [packed, operand] = [op >> 6, op & 63];
    if (packed === PACKED.advance) left -= operand;
    else if (packed !== 0) {
      const below = packed === PACKED.saved ? reader.unsigned() * WORD : undefined;
      if (operand === EBP) rule.ebpBelow = below;
    } else if (op >= 2 && op <= OP.advance4) left -= reader.fixed(1 << (op - 2));
    else if (op === OP.remember) remembered.push({ ...rule });
    else if (op === OP.recall) rule = remembered.pop() ?? rule;
    else if (op === OP.base) [rule.fromEbp, rule.offset] = [reader.unsigned() === EBP, reader.unsigned()];
    else if (op === OP.baseRegister) rule.fromEbp = reader.unsigned() === EBP;
    else if (op === OP.baseOffset) rule.offset = reader.unsigned();
    else if (op === OP.arguments) reader.unsigned();
    else if (op !== OP.nothing) return undefined;
  }
  return rule;
}

/** The part that functions have in common only says what holds at every i386 call, so it is not read. */
export function frameRuleAt(section: Uint8Array, address: number): FrameRule | undefined {
  for (const reader = new Reader(section); !reader.done; ) {
    const record = reader.record();
    if (record.fixed(4) === COMMON_PART) continue;
    const [start, length] = [record.fixed(4), record.fixed(4)];
    if (start !== 0 && address >= start && address < start + length) return runRules(record, address - start);
  }
  return undefined;
}
