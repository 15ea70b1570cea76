// Verdicts that version 0.1.0 made and a user has kept. They lack what the observer and the named checks have added.
import type { GroupFigures, Judgement } from '../measure/verdict.ts';

type SavedField = 'ok' | 'expected' | 'ratio' | 'error' | 'tolerance' | 'source' | 'policy' | 'windowTicks';

export interface SavedVerdict
  extends Pick<Judgement, SavedField | 'rounds' | 'idleTicks' | 'loops' | 'failures' | 'notes'> {
  readonly groups: Readonly<Record<string, Omit<GroupFigures, 'instructions'>>>;
}

export function currentVerdict(verdict: Judgement | SavedVerdict): Judgement {
  if ('outcome' in verdict) return verdict;
  const outcome = verdict.ok ? 'pass' : 'fail';
  const groups = Object.entries(verdict.groups).map(([name, group]) => [name, { ...group, instructions: null }]);
  const compared = Object.values(verdict.groups).filter(({ judged }) => judged).length;
  const name = compared >= 2 ? `the CPU is shared ${verdict.expected.join(':')}` : 'every group that can run does';
  return {
    ...verdict,
    outcome,
    groupNames: Object.keys(verdict.groups),
    groups: Object.fromEntries(groups),
    observed: false,
    kernel: null,
    instructions: null,
    processes: [],
    checks: [{ name, outcome, messages: verdict.failures }],
    doubts: [],
    neededSeconds: null,
    phases: [],
    provenance: { version: '0.1.0' },
  };
}
