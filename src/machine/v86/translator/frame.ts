// The statements of a stretch of translated code, and which of the processor's words its local variables hold.
import { type Code, type Local, load, local, set, store, type Value } from '../../wasm/code.ts';
import { ADDRESS, SEGMENT } from '../layout.ts';
import { TABLE } from './tables.ts';
import { WINDOW_VARIABLES, Windows } from './windows.ts';

/** Working variables. */
export const VARIABLE = {
  counter: local(0),
  exit: local(1),
  left: local(2),
  right: local(3),
  result: local(4),
  /** What the last subtraction took away. */
  subtrahend: local(5),
  tlbEntry: local(6),
} as const;
const FIRST_WINDOW = 7;
const FIRST_WORD = FIRST_WINDOW + WINDOW_VARIABLES;

export const registerWord = (number: number): number => ADDRESS.registers + 4 * number;
export const baseWord = (segment: number): number => ADDRESS.segmentBases + 4 * segment;

export const fenceWord = (segment: number): number => TABLE.fences + 4 * segment;
export const originWord = (segment: number): number => TABLE.origins + 4 * segment;

const WORDS = [
  ...[0, 1, 2, 3, 4, 5, 6, 7].map(registerWord),
  ...[SEGMENT.es, SEGMENT.cs, SEGMENT.ss, SEGMENT.ds].map(baseWord),
  ...[SEGMENT.es, SEGMENT.ss, SEGMENT.ds].flatMap((segment) => [fenceWord(segment), originWord(segment)]),
  ...[ADDRESS.flags, ADDRESS.lazyFlags, ADDRESS.lastTopBit, ADDRESS.lastOperand, ADDRESS.lastResult],
];
export const LOCALS = FIRST_WORD + WORDS.length;

const variableOf = (word: number): Local => local(FIRST_WORD + WORDS.indexOf(word));

/** Words are read from memory on first use, and written back only where the code may be left. */
export class Frame {
  readonly statements: Code[] = [];
  readonly windows = new Windows(FIRST_WINDOW);
  readonly #held: Map<number, Value>;
  readonly #unsaved: Set<number>;

  /** Starts with what another one holds, for a loop within it. */
  constructor(outer?: Frame) {
    this.#held = new Map(outer ? outer.#held : []);
    this.#unsaved = new Set(outer ? outer.#unsaved : []);
  }

  emit(...statements: Code[]): void {
    this.statements.push(statements);
  }

  assign(variable: Local, value: Value): Local {
    this.emit(set(variable, value));
    return variable;
  }

  /** A plain number if the word is known already. Otherwise the value holds until the word is written. */
  read(word: number): Value {
    const value = this.#held.get(word) ?? this.assign(variableOf(word), load(4, word));
    this.#held.set(word, value);
    return value;
  }

  /** The word's value, if it is known while translating. */
  known(word: number): number | undefined {
    const value = this.#held.get(word);
    return typeof value === 'number' ? value : undefined;
  }

  /** `by` is the change in a register's value, where that is known. */
  write(word: number, value: Value, by?: number): void {
    this.windows.follow((word - ADDRESS.registers) / 4, by);
    this.#held.set(word, this.assign(variableOf(word), value));
    this.#unsaved.add(word);
  }

  /** Only for words that are never given anything but constants, or a loop's two ends could disagree. */
  writeKnown(word: number, value: number): void {
    if (this.#held.get(word) !== value) this.#unsaved.add(word);
    this.#held.set(word, value);
  }

  /** For a path that leaves, while this one goes on. */
  saving(): Code {
    return [...this.#unsaved].map((word) => store(4, word, 0, this.read(word)));
  }

  save(): void {
    this.emit(this.saving());
    this.#unsaved.clear();
  }
}
