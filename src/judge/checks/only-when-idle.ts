// A background group runs when, and only when, no other process of the experiment is ready.
import { NOBODY } from '../../observe/timeline.ts';
import type { Finding } from '../verdict.ts';
import type { CheckOf, Evidence } from './check.ts';
import { decidePrecedence, precedence } from './priority.ts';

const RANK = { others: 0, background: 1, idleTask: 2 };

export function checkOnlyWhenIdle({ group }: CheckOf<'only-when-idle'>, { whole }: Evidence): Finding {
  const { groupOf } = whole.roster;
  const rankOf = (id: number): number | undefined => {
    if (id === NOBODY) return RANK.idleTask;
    if (!groupOf.has(id)) return undefined;
    return groupOf.get(id) === group ? RANK.background : RANK.others;
  };
  return decidePrecedence(`${group} runs only when nobody else can`, whole, precedence(whole, rankOf));
}
