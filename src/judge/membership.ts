// Which group each process belongs to.
import { ARGUMENTS } from '../observe/protocol.ts';
import { type AddedCall, family, type Timeline } from '../observe/timeline.ts';

export interface CallPattern {
  readonly number?: number | undefined;
  /** The values that fields of the message must have, by names such as m1_i2. */
  readonly where: Readonly<Record<string, number>>;
}

export type Selector =
  /** The process of the n-th command that was started, from 0. */
  | { readonly by: 'command'; readonly index: number }
  /** The n-th process that the commands forked, from 1; 0 is the commands' own. */
  | { readonly by: 'child'; readonly numbers: readonly number[] }
  | { readonly by: 'parity'; readonly odd: boolean }
  /** The start of the program's name. */
  | { readonly by: 'name'; readonly prefix: string }
  /** `pid` is the field that holds the pid of the process meant. Without it, the caller is meant. */
  | ({ readonly by: 'call'; readonly pid?: string } & CallPattern);

export interface GroupRule {
  readonly name: string;
  readonly selectors: readonly Selector[];
}

export function matches({ number, where }: CallPattern, call: AddedCall): boolean {
  const agrees = ([field, value]: [string, number]): boolean => call.words[ARGUMENTS[field] ?? -1] === value;
  return (number === undefined || number === call.number) && Object.entries(where).every(agrees);
}

/** A process that is named in several calls goes by the last. */
function groupsByCall(timeline: Timeline, rules: readonly GroupRule[], until: number): Map<number, string> {
  const selectors = rules.flatMap(({ name, selectors }) =>
    selectors.flatMap((selector) => (selector.by === 'call' ? [{ name, selector }] : [])),
  );
  const found = new Map<number, string>();
  const idByPid = new Map<number | undefined, number>();
  for (const event of selectors.length > 0 ? timeline.events : []) {
    if (event.tick >= until) break;
    if (event.kind === 'fork') idByPid.set(timeline.processes[event.process - 1]?.pid, event.process);
    if (event.kind !== 'call') continue;
    const match = selectors.find(({ selector }) => matches(selector, event));
    if (!match) continue;
    const pid = match.selector.pid === undefined ? 0 : event.words[ARGUMENTS[match.selector.pid] ?? -1];
    const meant = pid === 0 ? event.process : idByPid.get(pid);
    if (meant !== undefined) found.set(meant, match.name);
  }
  return found;
}

/**
 * The group, at a tick, of each process in `commands` and of all their descendants; null for none. A call counts before
 * any other selector, and a process that none picks is in its parent's group.
 */
export function assignGroups(
  timeline: Timeline,
  rules: readonly GroupRule[],
  commands: readonly number[],
  until: number,
): Map<number, string | null> {
  const cast = family(timeline, commands);
  const byCall = groupsByCall(timeline, rules, until);
  const groups = new Map<number, string | null>();
  let children = 0;
  for (const { id, pid, parent, name } of timeline.processes.filter((process) => cast.has(process.id))) {
    // What a shell starts for a command line is that command, not a child of it.
    const isCommand = commands.includes(id) || timeline.processes[parent - 1]?.name === 'sh';
    const child = isCommand ? 0 : ++children;
    const picks = (selector: Selector): boolean =>
      (selector.by === 'command' && commands[selector.index] === id) ||
      (selector.by === 'child' && selector.numbers.includes(child)) ||
      (selector.by === 'parity' && selector.odd === (pid % 2 === 1)) ||
      (selector.by === 'name' && name.startsWith(selector.prefix));
    const picked = rules.find(({ selectors }) => selectors.some(picks))?.name;
    groups.set(id, byCall.get(id) ?? picked ?? groups.get(parent) ?? null);
  }
  return groups;
}
