// What both targets give the grader: the submission's kernel, on a disk where everything else is the teacher's.
import { inspectTree } from '../patch/inspect.ts';
import type { SourceTree } from '../patch/types.ts';

/** Gives a disk to boot, with these C files compiled and in place. */
export type Bench = (programs: readonly string[]) => Promise<Uint8Array>;

/** Numbers by name. */
export type Calls = Readonly<Record<string, number>>;

export interface BenchOptions {
  /** Whether the rubric runs our test programs, which need the exercise's three calls. */
  readonly needsOurCalls: boolean;
  readonly onNote: (text: string) => void;
  /** For what the teacher should look at. */
  readonly onDoubts: (doubts: readonly string[]) => void;
  readonly onCalls: (calls: Calls) => void;
}

/** What the submission's <minix/callnr.h> defines, and the course's does not. */
export function newCalls(course: SourceTree, submitted: SourceTree): Calls {
  const old = inspectTree(course).calls;
  return Object.fromEntries(Object.entries(inspectTree(submitted).calls).filter(([name]) => !Object.hasOwn(old, name)));
}

/** All that a test program gets from a submission's headers: the numbers of its new calls. More could rewrite the program. */
export function callNumbers(calls: Calls): string {
  return Object.entries(calls)
    .map(([name, number]) => `#undef ${name}\n#define ${name} ${number}\n`)
    .join('');
}
