// Accesses near the same register share one check. The first of them tests the whole window, and the others use it.
import { type Local, local } from '../../wasm/code.ts';
import type { MemoryOperand } from './decode.ts';
import { LINE_BITS } from './tables.ts';

/** So a window touches two lines at most, and seldom lies across two pages. */
const WIDEST = 1 << LINE_BITS;
export const WINDOW_VARIABLES = 4;

/** It grows while the code is translated, so what depends on its ends must be written `later`. */
export interface Window {
  readonly operand: MemoryOperand;
  readonly writing: boolean;
  /** Holds the address of its first byte in v86's memory. */
  readonly variable: Local;
  /** Displacements from the base register as it was at the first access. `high` is just past the end. */
  low: number;
  high: number;
  /** How far the register has moved since. Undefined once that is not known, and the window serves no more. */
  moved: number | undefined;
}

export class Windows {
  readonly #firstVariable: number;
  /** The one that was used longest ago comes first. */
  #open: Window[] = [];

  constructor(firstVariable: number) {
    this.#firstVariable = firstVariable;
  }

  /** An open window that can be widened to hold the operand, and where the operand starts in its terms. */
  widen(operand: MemoryOperand, writing: boolean): [Window, number] | undefined {
    for (const window of operand.index === undefined ? this.#around(operand.base) : []) {
      const start = operand.displacement + (window.moved ?? 0);
      const [low, high] = [Math.min(window.low, start), Math.max(window.high, start + operand.size)];
      if (window.operand.segment !== operand.segment || (writing && !window.writing) || high - low > WIDEST) continue;
      [window.low, window.high] = [low, high];
      this.#open = [...this.#open.filter((other) => other !== window), window];
      return [window, start];
    }
    return undefined;
  }

  open(operand: MemoryOperand, writing: boolean): Window {
    const { length } = this.#open;
    const variable =
      (length === WINDOW_VARIABLES && this.#open.shift()?.variable) || local(this.#firstVariable + length);
    const { base, index, displacement, size } = operand;
    const moved = base !== undefined && index === undefined ? 0 : undefined;
    const window = { operand, writing, variable, low: displacement, high: displacement + size, moved };
    this.#open.push(window);
    return window;
  }

  /** Hears that a register has been written, and by how much it has changed if that is known. */
  follow(register: number, by: number | undefined): void {
    for (const window of this.#around(register)) window.moved = by === undefined ? by : (window.moved ?? 0) + by;
  }

  closeAll(): void {
    for (const window of this.#open) window.moved = undefined;
  }

  #around(register: number | undefined): Window[] {
    return this.#open.filter(({ operand, moved }) => moved !== undefined && operand.base === register);
  }
}
