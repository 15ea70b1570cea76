// The ways in which the lab can sort processes into groups, from what the observer has seen.
import { largest } from '../../judge/numbers.ts';
import { CALL_FIELDS, type Member } from './cast.ts';

/** A word of a call that is larger is more likely an address or a leftover than a group. */
const LARGEST_GROUP = 1000;

export interface Grouping {
  /** As the menu shows it. No two are alike. */
  readonly label: string;
  groupOf(member: Member): string | null;
  /** The groups and their expected parts, where those are known in advance. */
  readonly weights?: ReadonlyMap<string, number>;
  /** The tick from which its groups and weights have been what they are. */
  readonly since?: number;
}

const BY_NAME: Grouping = { label: 'name', groupOf: ({ name }) => name.replace(/(?<=\D)\d+$/, '') };
const BY_PROCESS: Grouping = { label: 'process', groupOf: ({ name, pid }) => `${name} ${pid}` };
const BY_PARITY: Grouping = { label: 'odd or even pid', groupOf: ({ pid }) => (pid % 2 ? 'odd' : 'even') };

/** A process that no such call was about is in its parent's group. */
function byCall(number: number, field: number, members: readonly Member[]): Grouping {
  const groupOf = ({ calls, parent }: Member): string | null => {
    const word = calls.get(number)?.words[field];
    return word === undefined ? (parent ? groupOf(parent) : null) : `arg ${word}`;
  };
  const since = largest(members.map(({ calls }) => calls.get(number)?.tick ?? 0));
  return { label: `call ${number}, ${CALL_FIELDS[field]}`, groupOf, since };
}

function callGroupings(members: readonly Member[]): Grouping[] {
  const numbers = new Set(members.flatMap(({ calls }) => [...calls.keys()]));
  return [...numbers].flatMap((number) =>
    CALL_FIELDS.flatMap((_, field) => {
      const said = members.flatMap(({ pid, calls }) => {
        const word = calls.get(number)?.words[field];
        return word === undefined ? [] : [{ pid, word }];
      });
      const plausible = said.every(({ word }) => Math.abs(word) <= LARGEST_GROUP);
      return plausible && said.some(({ pid, word }) => word !== pid) ? [byCall(number, field, members)] : [];
    }),
  );
}

export function groupNames(grouping: Grouping, members: readonly Member[]): string[] {
  if (grouping.weights) return [...grouping.weights.keys()];
  const names = new Set(members.flatMap((member) => grouping.groupOf(member) ?? []));
  return [...names].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
}

/** Every grouping that makes sense for these processes. The first is the best guess: one that tells them apart. */
export function groupingsFor(members: readonly Member[]): Grouping[] {
  const all = [...callGroupings(members), BY_NAME, BY_PROCESS, BY_PARITY];
  const best = all.find((grouping) => groupNames(grouping, members).length > 1) ?? BY_NAME;
  return [best, ...all.filter((grouping) => grouping !== best)];
}
