// Groups finish in an order. A group has finished when its last member has ended.
import { largest, listed } from '../numbers.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf, undecided } from './check.ts';

const LONGER = 4;

export function checkFinishOrder({ groups }: CheckOf<'finish-order'>, { whole }: Evidence): Finding {
  const name = `the groups finish in the order ${groups.join(', ')}`;
  const exits = whole.timeline.events.filter(({ kind, tick }) => kind === 'exit' && tick < whole.window.until);
  const ended = new Map(exits.map(({ process, clock }) => [process, clock]));
  const ends = groups.map((group) => {
    const members = [...whole.roster.groupOf].filter(([, own]) => own === group);
    return { group, members, clock: largest(members.map(([id]) => ended.get(id) ?? Infinity)) };
  });
  const names = (some: typeof ends): string => listed(some.map(({ group }) => group));

  const empty = ends.filter(({ members }) => members.length === 0);
  if (empty.length > 0) return undecided(name, `No process was in ${names(empty)}. Check the command.`);
  const running = ends.filter(({ clock }) => clock === Infinity);
  if (ends.some(({ clock }, index) => clock < (ends[index - 1]?.clock ?? 0))) {
    const finished = ends.filter(({ clock }) => clock < Infinity).sort((a, b) => a.clock - b.clock);
    const rest = running.length > 0 ? `, and ${names(running)} not at all` : '';
    const order = finished.map(({ group }) => group).join(', ');
    return failedIf(name, [`The groups finished in the order ${order}${rest}; ${groups.join(', ')} was expected.`]);
  }
  return running.length > 1 ? undecided(name, `${names(running)} had not finished.`, LONGER) : failedIf(name, []);
}
