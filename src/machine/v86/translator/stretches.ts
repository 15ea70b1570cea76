// Finds the code that one translation holds: all that its entry point leads to, short of calls and of cold paths.
import { decode, type Instruction } from './decode.ts';
import { EXIT } from './tables.ts';

const MOST_INSTRUCTIONS = 300;
const LONGEST_STRETCH = 100;
export const NEVER_FALLS_THROUGH = new Set(['jmp', 'call', 'ret', 'int', 'iret']);

/** Instructions that are entered only at the first, and are charged to the clock there, all at once. */
export interface Stretch {
  readonly at: number;
  readonly instructions: readonly Instruction[];
  /** The place after the last one, and how to go on there, unless it is never reached. */
  readonly end?: { readonly at: number; readonly how: number };
}

/** Says whether a jump has been seen to be taken. A wrong answer costs only time. */
export type IsTaken = (jump: Instruction, target: number) => boolean;

/** In the order of their places. */
export function findStretches(bytes: DataView, isTaken: IsTaken): Stretch[] {
  const found = new Map<number, Instruction | undefined>();
  const labels = new Set([0]);
  for (const label of labels) {
    for (let at = label; !found.has(at) && found.size < MOST_INSTRUCTIONS; ) {
      const instruction = decode(bytes, at);
      found.set(at, instruction);
      if (!instruction) break;
      const { name, next, target = -1 } = instruction;
      const isWithin = name !== 'call' && target >= 0 && target < bytes.byteLength;
      if (isWithin && (name === 'jmp' || isTaken(instruction, target))) labels.add(target);
      if (!NEVER_FALLS_THROUGH.has(name)) at = next;
    }
  }

  const stretchAt = (at: number): Stretch => {
    const instructions: Instruction[] = [];
    for (let next = at; ; ) {
      const instruction = found.get(next);
      if (!instruction) return { at, instructions, end: { at: next, how: EXIT.interpretOne } };
      instructions.push(instruction);
      if (NEVER_FALLS_THROUGH.has(instruction.name)) return { at, instructions };
      next = instruction.next;
      if (labels.has(next) || !found.has(next) || instructions.length === LONGEST_STRETCH) {
        return { at, instructions, end: { at: next, how: EXIT.jumped } };
      }
    }
  };
  return [...labels]
    .filter((label) => found.has(label))
    .sort((a, b) => a - b)
    .map(stretchAt);
}
