// Makes up a workload from a seed. Seeds take the themes in turn, so that a short search misses none.
import fc from 'fast-check';
import { weightsOf } from '../judge/stretches/round.ts';
import { fieldFor } from '../workload/join.ts';
import { Cast, type Change, type Load, type Member, type Sketch } from './sketch.ts';
import type { Subject } from './subject.ts';

type Kind = Change['kind'];

interface Theme {
  /** As a pass lists it. */
  readonly name: string;
  /** The most members in a group at the start. */
  readonly most: number;
  /** One change from each list. */
  readonly changes: readonly (readonly Kind[])[];
  /** What some members do in place of computing, and what some processes outside the groups do. */
  readonly loads?: readonly Load[];
  readonly outside?: readonly Load[];
  /** What dozens of further members of one group do. */
  readonly crowd?: Load;
  /** Sleepers fill the table, or the members come after hundreds of forks. */
  readonly shape?: 'full' | 'aged';
  /** Some changes follow each other at once. */
  readonly hurries?: boolean;
  readonly seconds?: number;
}

const LEAVE: Kind[] = ['kill', 'end'];
const MOVE: Kind[] = ['move', 'join'];
const ANY: Kind[] = ['start', ...LEAVE, ...MOVE, 'sleep', 'wake', 'fork', 'job', 'weights'];
const times = (count: number, kinds: Kind[]): Kind[][] => new Array<Kind[]>(count).fill(kinds);

/** Each of these costs as much as several others. */
const DEAR: readonly Theme[] = [
  // It is long enough for a count of ticks to outgrow 16 bits.
  { name: 'a long run', most: 2, changes: [], seconds: 1200 },
  { name: 'a crowded group', most: 1, changes: [['dump']], crowd: 'spin' },
  { name: 'high pids', most: 2, changes: [['move']], shape: 'aged' },
  { name: 'calls without pause', most: 1, changes: [], loads: ['rush'] },
];
const CROWD = 36;
const ORDINARY: readonly Theme[] = [
  { name: 'members that end', most: 3, changes: [['end'], ['kill'], LEAVE, LEAVE, ['dump'], ['start']] },
  { name: 'odd counts and late members', most: 7, changes: times(3, ['start']) },
  { name: 'long sleeps', most: 2, changes: [['sleep'], ['sleep'], ['start'], ['wake'], ['wake']] },
  { name: 'moves between groups', most: 3, changes: [['move'], ['join'], MOVE, MOVE, LEAVE] },
  { name: 'forks', most: 2, changes: [['job'], ['fork'], ['end'], ['fork'], ['kill']] },
  { name: 'bad calls', most: 2, changes: [['bad call'], ['kill'], ['haunt']] },
  { name: 'busy processes in no group', most: 2, changes: [MOVE, LEAVE], outside: ['spin', 'calls'] },
  {
    name: 'calls, naps and pipes',
    most: 2,
    changes: [LEAVE],
    loads: ['calls', 'rejoin', 'nap', 'burst', 'pipe', 'disk'],
  },
  { name: 'other weights', most: 4, changes: [['weights'], ['start'], ['weights'], LEAVE, ['weights']] },
  { name: 'a full process table', most: 3, changes: [LEAVE, ['start']], shape: 'full' },
  {
    name: 'sleepers that are moved or killed',
    most: 3,
    changes: [['sleep'], ['move'], ['wake'], ['sleep'], ['kill'], ['start']],
  },
  {
    name: 'all of these mixed',
    most: 3,
    changes: times(6, ANY),
    loads: ['rejoin', 'calls'],
    outside: ['spin'],
    hurries: true,
  },
];
const STRICT: readonly Theme[] = [
  { name: 'a chain of forks in no group', most: 2, changes: [], outside: ['chain'] },
  { name: 'chains of forks', most: 2, changes: [['start']], loads: ['chain', 'spawn'] },
  { name: 'sleepers beside busy members', most: 5, changes: [['sleep'], ['sleep']], loads: ['pause', 'nap', 'burst'] },
  { name: 'hopping between groups', most: 2, changes: [ANY], loads: ['hop', 'rejoin', 'pipe'] },
  { name: 'sleeping between ticks', most: 3, changes: [], crowd: 'dodge' },
];

function themesFor({ spec }: Subject): Theme[] {
  const themes = [...(spec.strict ? STRICT : []), ...ORDINARY];
  return [...themes, ...DEAR, ...themes];
}

/** So many seeds in a row have each dear theme once, and the others twice. */
export function usualRuns(subject: Subject): number {
  return themesFor(subject).length;
}

export function themeOf(seed: number, subject: Subject): Theme {
  const themes = themesFor(subject);
  return themes[(seed + themes.length - 1) % themes.length] as Theme;
}

/** Numbers to choose by. What they pick depends on who is there by then. */
const choice = fc.nat(719);
const member = fc.record({ load: choice, busy: fc.boolean() });
const draws = ({ most, changes }: Theme, groups: number) =>
  fc.record({
    counts: fc.array(fc.integer({ min: 1, max: most }), { minLength: groups, maxLength: groups }),
    empty: choice,
    members: fc.array(member, { minLength: most * groups, maxLength: most * groups }),
    changes: fc.tuple(
      ...changes.map((kinds) =>
        fc.record({
          kind: fc.constantFrom(...kinds),
          who: choice,
          where: choice,
          count: fc.integer({ min: 1, max: 3 }),
          hurry: choice,
          weights: fc.array(fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 12 })), {
            minLength: groups,
            maxLength: groups,
          }),
        }),
      ),
    ),
  });

function pick<Item>(items: readonly Item[], number: number): Item | undefined {
  return items[number % items.length];
}

/** The largest first. */
function byShare({ groups, checks }: Subject): string[] {
  const weights = weightsOf(checks);
  return groups.toSorted((a, b) => (weights.get(b) ?? 0) - (weights.get(a) ?? 0));
}

/** `room` is how many processes the guest can start. */
export function generate(seed: number, subject: Subject, room: number): Sketch {
  const theme = themeOf(seed, subject);
  const { groups, outsiders, values, badCalls } = subject;
  const [drawn] = fc.sample(draws(theme, groups.length), { seed, numRuns: 1, unbiased: true });
  if (!drawn) throw new Error('nothing was drawn');
  let ids = 0;
  const some = (count: number, group: string | undefined, load: Load = 'spin'): Member[] =>
    group === undefined ? [] : Array.from({ length: Math.max(0, count) }, () => ({ id: ++ids, group, load }));

  // In every third workload one group is empty at first.
  const empty = groups.length > 2 && !DEAR.includes(theme) && !theme.crowd ? drawn.empty % (3 * groups.length) : -1;
  const own = groups.flatMap((group, index) =>
    drawn.members
      .slice(index * theme.most)
      .slice(0, index === empty ? 0 : drawn.counts[index])
      .flatMap(({ load, busy }, place) =>
        some(1, group, busy && (place > 0 || load % 2 === 0) ? 'spin' : pick(theme.loads ?? [], load >> 1)),
      ),
  );
  // Where all have the same load, none gains by it.
  if (own.length > 1 && own.every(({ load }) => load !== 'spin')) own.push({ ...(own.pop() as Member), load: 'spin' });
  const outside = (theme.outside ?? []).flatMap((load, index) =>
    some(index === 0 ? 1 + (drawn.empty % 2) : seed % 2, outsiders[0], load),
  );
  // Each may have a child, and so may each change.
  const spare = 3 * theme.changes.length;
  // Busy members lengthen a round least in the group with the largest share. Sleepers gain most in the smallest.
  const crowd = theme.crowd ? some(CROWD, byShare(subject).at(theme.crowd === 'spin' ? 0 : -1), theme.crowd) : [];
  const members = [...own, ...outside, ...crowd].slice(
    0,
    Math.max(groups.length, theme.loads ? (room - spare) >> 1 : room - spare),
  );
  // Sleepers fill the table, so that the members get its last slots. In a group, many would make a round take minutes.
  const fillers =
    theme.shape === 'full'
      ? some(Math.min(room - members.length, outsiders.length > 0 ? room : 24), outsiders[0] ?? groups[0], 'pause')
      : [];
  members.unshift(...fillers);

  const cast = new Cast(subject);
  cast.start(members);
  const places = [...groups, ...outsiders.filter((name) => values[name] !== undefined)];
  const hasPid = fieldFor(subject.spec.join, 'pid') !== undefined;
  const changes = drawn.changes.flatMap(({ kind, who, where, count, hurry, weights }): Change[] => {
    const alive = [...cast.living].filter(([id]) => id > 0 && !fillers.some((filler) => filler.id === id));
    const asleep = alive.filter(([, one]) => one.asleep);
    const awake = alive.filter(([, one]) => !one.asleep);
    const wanted = kind === 'wake' || ((kind === 'move' || kind === 'kill') && asleep.length > 0) ? asleep : awake;
    const [id, one] = pick(wanted, who) ?? [];
    const other =
      pick(
        places.filter((name) => name !== one?.group),
        where,
      ) ?? one?.group;
    let made: Change[] = [];
    if (kind === 'start') made = [{ kind, members: some(theme.shape === 'full' ? 1 : count, pick(groups, where)) }];
    else if (kind === 'dump') made = [{ kind }];
    else if (kind === 'weights') made = subject.setWeights ? [{ kind, weights }] : [];
    else if (kind === 'bad call')
      made = badCalls.map((call, at) => ({ kind, call, hurried: at < badCalls.length - 1 }));
    else if (kind === 'haunt') made = hasPid ? [...cast.ended.keys()].map((ghost) => ({ kind, id: ghost })) : [];
    else if (id === undefined || !one || other === undefined) made = [];
    else if (kind === 'fork')
      made = [{ kind, id, group: where % 2 === 0 && places.includes(one.group) ? one.group : other }];
    else if (kind === 'move' || kind === 'join') made = [{ kind: hasPid ? kind : 'join', id, group: other }];
    else made = [{ kind, id }];
    for (const change of made) cast.apply(change);
    return kind === 'dump' || (theme.hurries && hurry % 5 === 0)
      ? made.map((change) => ({ ...change, hurried: true }))
      : made;
  });
  if (theme.shape !== 'aged') return { members, changes, seconds: theme.seconds };
  const elder = some(1, outsiders[0] ?? groups[0], 'churn');
  const ending = elder.map(({ id }): Change => ({ kind: 'kill', id, hurried: true }));
  return { members: elder, changes: [...ending, { kind: 'start', members }, ...changes] };
}
