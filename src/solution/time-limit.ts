// Comparing texts takes time that grows with the square of their length, so an absurd file could take hours.
import { runInNewContext } from 'node:vm';
import { InputError } from '../errors.ts';

/** For reading a solution, and again for laying it. A whole disk needs about one. */
export const SOLUTION_SECONDS = 120;

/** Node can interrupt a script anywhere, even within a regular expression. `work` must hold nothing that needs closing. */
export function inTime<T>(solution: string, work: () => T, seconds = SOLUTION_SECONDS): T {
  try {
    return runInNewContext('work()', { work }, { timeout: seconds * 1000, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new InputError(
      `${solution} takes more than ${seconds} seconds to compare with the sources; look for a damaged or very long file`,
    );
  }
}
