// What the parts of a diagnosis pass to each other.
import type { PartName } from '../../build/debug-area.ts';

/** Where the kernel, a task or a server stands at one moment. */
export interface Context {
  readonly part: PartName;
  readonly eip: number;
  readonly esp: number;
  readonly ebp: number;
  /** These read its own segments, and give undefined for what is not mapped. */
  readWord(offset: number): number | undefined;
  readData(offset: number, length: number): Uint8Array | undefined;
  readCode(offset: number, length: number): Uint8Array | undefined;
}

export interface Call {
  readonly name: string;
  /** As FILE:LINE. */
  readonly place?: string | undefined;
  /** The place is only that of the function. */
  readonly rough?: boolean;
}

/** What a system's disk tells about its code and data. */
export interface Symbols {
  /** Innermost first. Empty if nothing is known. */
  callChain(context: Context): Call[];
  readyQueues(): ReadyQueues | undefined;
}

export interface ReadyQueues {
  readonly lines: readonly string[];
  /** What no sound queue shows, except in the middle of a change. */
  readonly faults: readonly string[];
}

export const LONGEST_CHAIN = 24;
