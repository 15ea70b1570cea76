// What both targets give the grader: the submission's kernel, on a disk where everything else is the teacher's.
import { inspectTree } from '../patch/inspect.ts';
import type { SourceTree } from '../patch/types.ts';

/** Gives a disk to boot, with these C files compiled and in place. */
export type Bench = (programs: readonly string[]) => Promise<Uint8Array>;

export interface BenchOptions {
  /** Whether the rubric runs our test programs, which need the exercise's three calls. */
  readonly needsOurCalls: boolean;
  readonly onNote: (text: string) => void;
  /** For what the teacher should look at. */
  readonly onDoubts: (doubts: readonly string[]) => void;
}

/** All that a test program gets from a submission's headers: the numbers of its new calls. More could rewrite the program. */
export function callNumbers(course: SourceTree, submitted: SourceTree): string {
  const old = inspectTree(course).calls;
  return Object.entries(inspectTree(submitted).calls)
    .filter(([name]) => !Object.hasOwn(old, name))
    .map(([name, number]) => `#undef ${name}\n#define ${name} ${number}\n`)
    .join('');
}
