// Which of a workload's checks apply to a stretch, given who is there.
import type { Check } from '../checks/check.ts';
import type { Stretch } from './cuts.ts';

const WHOLE_RUN: readonly Check['kind'][] = ['finish-order', 'first-turns', 'refused', 'output', 'status'];

/** Such a check speaks of the run as a whole. All others must hold in each stretch. */
export function isForWholeRun({ kind }: Check): boolean {
  return WHOLE_RUN.includes(kind);
}

/** Two rivals are the least that can be compared. */
function amongPresent(check: Check, present: (group: string) => boolean): Check[] {
  if (check.kind === 'shares') {
    const shares = check.shares.filter(([group]) => present(group));
    return shares.length > 1 && shares.some(([, part]) => part > 0) ? [{ ...check, shares }] : [];
  }
  if ('group' in check) return present(check.group) ? [check] : [];
  if (!('groups' in check)) return [check];
  const groups = check.groups.filter(present);
  return new Set(groups).size > 1 ? [{ ...check, groups }] : [];
}

export function checksFor({ checks, headcount }: Stretch): Check[] {
  // A busy process in no group may be in any of the kernel's.
  if (headcount.get(null)) return [];
  return checks.flatMap((check) => amongPresent(check, (group) => headcount.has(group)));
}
