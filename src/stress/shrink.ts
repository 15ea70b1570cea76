// The smaller workloads to try in place of one that fails, boldest first.
//
// A general shrinker takes one small step at a time, and needs hundreds. Here each try is a boot, and two run at once.
import type { Change, Member, Sketch } from './sketch.ts';
import type { Subject } from './subject.ts';

const SHORTEST_LONG_SECONDS = 40;

const everyMember = ({ members, changes }: Sketch): Member[] => [
  ...members,
  ...changes.flatMap((change) => (change.kind === 'start' ? change.members : [])),
];

function withMembers(sketch: Sketch, edit: (member: Member) => Member[]): Sketch {
  const changes = sketch.changes.map((change) =>
    change.kind === 'start' ? { ...change, members: change.members.flatMap(edit) } : change,
  );
  return { ...sketch, members: sketch.members.flatMap(edit), changes };
}

const without = (sketch: Sketch, gone: readonly Member[]): Sketch =>
  withMembers(sketch, (member) => (gone.includes(member) ? [] : [member]));

/** The workload that starts as this one is after its first change. */
function skipFirstChange(sketch: Sketch): Sketch | undefined {
  const [first, ...changes] = sketch.changes;
  const rest = { ...sketch, changes };
  const edit = (id: number, edited: (member: Member) => Member[]): Sketch =>
    withMembers(rest, (member) => (member.id === id ? edited(member) : [member]));
  if (first?.kind === 'start') return { ...rest, members: [...sketch.members, ...first.members] };
  if (first?.kind === 'kill' || first?.kind === 'end') return edit(first.id, () => []);
  if (first?.kind === 'move' || first?.kind === 'join')
    return edit(first.id, (one) => [{ ...one, group: first.group }]);
  if (first?.kind !== 'fork') return undefined;
  const id = Math.max(...everyMember(sketch).map((member) => member.id)) + 1;
  return { ...rest, members: [...sketch.members, { id, group: first.group, load: 'spin' }] };
}

function* fewerChanges(sketch: Sketch): Generator<Sketch | undefined> {
  const { changes, seconds } = sketch;
  const only = (kept: readonly Change[]): Sketch => ({ ...sketch, changes: kept });
  for (let length = 0; length < changes.length; length++) yield only(changes.slice(0, length));
  if (changes.length > 2) yield only(changes.slice(-1));
  // The changes may have done no more than make the run longer.
  if (changes.length > 0 && !seconds) yield { ...only([]), seconds: 2 * SHORTEST_LONG_SECONDS };
  yield skipFirstChange(sketch);
  for (const change of changes) yield only(changes.filter((other) => other !== change));
  if (seconds) yield { ...sketch, seconds: undefined };
  if (seconds && seconds > SHORTEST_LONG_SECONDS) yield { ...sketch, seconds: Math.ceil(seconds / 2) };
}

function* fewerMembers(sketch: Sketch, { groups }: Subject): Generator<Sketch> {
  const involved = new Set(sketch.changes.flatMap((change) => ('id' in change ? change.id : [])));
  const kinds = new Map<string, Member[]>();
  for (const member of everyMember(sketch).filter(({ id }) => !involved.has(id))) {
    const key = JSON.stringify([member.group, member.load]);
    kinds.set(key, [...(kinds.get(key) ?? []), member]);
  }
  const alike = [...kinds.values()].sort((a, b) => b.length - a.length);
  yield without(
    sketch,
    alike.flatMap((members) => members.slice(1)),
  );
  for (const members of alike) yield without(sketch, members);
  for (const members of alike) {
    const halves = Array.from(
      { length: Math.ceil(Math.log2(members.length)) },
      (_, step) => members.length >> (step + 1),
    );
    for (const count of new Set([members.length - 1, ...halves, 2, 1])) {
      if (count > 0 && count < members.length) yield without(sketch, members.slice(-count));
    }
  }
  // A count that goes wrong in one group may do so sooner in another.
  for (const members of alike.filter(({ length }) => length > 3 && length < 12)) {
    for (const group of groups.filter((name) => name !== members[0]?.group)) {
      const moved = (one: Member): Member[] => (members.indexOf(one) < 3 ? [{ ...one, group }] : []);
      yield withMembers(sketch, (one) => (members.includes(one) ? moved(one) : [one]));
    }
  }
}

function* plainer(sketch: Sketch): Generator<Sketch> {
  for (const load of new Set(everyMember(sketch).map((member) => member.load))) {
    const crowd = everyMember(sketch).filter((member) => member.load === load).length > 12;
    if (!crowd) yield withMembers(sketch, (one) => [one.load === load ? { ...one, load: 'spin' } : one]);
  }
  yield { ...sketch, changes: sketch.changes.map((change) => ({ ...change, hurried: false })) };
}

/** Beside others, a process that keeps forking would be a matter for the strict level. */
function churnsAlone({ members, changes: [first] }: Sketch): boolean {
  const elder = members.find(({ load }) => load === 'churn');
  return !elder || (members.length === 1 && (!first || (first.kind === 'kill' && first.id === elder.id)));
}

/** Some may be no different, or have nothing left to run. */
export function smaller(sketch: Sketch, subject: Subject): Sketch[][] {
  const kinds = [fewerChanges(sketch), fewerMembers(sketch, subject), plainer(sketch)];
  return kinds.map((some) => [...some].filter((one): one is Sketch => one !== undefined && churnsAlone(one)));
}
