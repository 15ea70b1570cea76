// Groups finish in an order. A group has finished when its last member has ended, and none crashed.
import { largest, listed } from '../numbers.ts';
import type { Finding } from '../verdict.ts';
import { absence, type CheckOf, type Evidence, failedIf, undecided, unfinished } from './check.ts';
import { crashed, endsIn } from './endings.ts';

export function checkFinishOrder({ groups }: CheckOf<'finish-order'>, { whole }: Evidence): Finding {
  const name = `the groups finish in the order ${groups.join(', ')}`;
  const ended = new Map([...endsIn(whole)].flatMap(([id, end]) => (crashed(end) ? [] : [[id, end.clock] as const])));
  const ends = groups.map((group) => {
    const members = [...whole.roster.groupOf].filter(([, own]) => own === group);
    return { group, members, clock: largest(members.map(([id]) => ended.get(id) ?? Infinity)) };
  });
  const names = (some: typeof ends): string => listed(some.map(({ group }) => group));

  const empty = ends.find(({ members }) => members.length === 0);
  if (empty) return undecided(name, absence(whole, empty.group));
  const running = ends.filter(({ clock }) => clock === Infinity);
  if (ends.some(({ clock }, index) => clock < (ends[index - 1]?.clock ?? 0))) {
    const finished = ends.filter(({ clock }) => clock < Infinity).sort((a, b) => a.clock - b.clock);
    const rest = running.length > 0 ? `, and ${names(running)} not at all` : '';
    const order = finished.map(({ group }) => group).join(', ');
    return failedIf(name, [`The groups finished in the order ${order}${rest}; ${groups.join(', ')} was expected.`]);
  }
  return running.length > 1 ? unfinished(name, `${names(running)} had not finished.`) : failedIf(name, []);
}
