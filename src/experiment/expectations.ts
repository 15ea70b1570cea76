// What may stand under `expect:` in an experiment, and the checks that it stands for.
import { z } from 'zod';
import type { Check } from '../judge/checks/check.ts';
import { listed } from '../judge/numbers.ts';
import type { Expectation } from '../judge/phases.ts';
import { ARGUMENTS } from '../observe/protocol.ts';
import { closest } from '../text/closest.ts';

export const oneOrMore = <Item extends z.ZodType>(item: Item): z.ZodUnion<readonly [Item, z.ZodArray<Item>]> =>
  z.union([item, z.array(item).min(1)]);

export function all<Item>(value: Item | readonly Item[] | undefined): Item[] {
  return value === undefined ? [] : ([value].flat() as Item[]);
}

const ratioOf = (value: string | readonly number[]): readonly number[] =>
  typeof value === 'string' ? value.split(':').map(Number) : value;

/** YAML reads a name such as 1 as a number. */
const name = z.union([z.string().min(1), z.number()]);
const ticks = z.number().int().positive();
const share = z.number().nonnegative();
const ratio = z.string().regex(/^\s*\d+(\.\d+)?(\s*:\s*\d+(\.\d+)?)+\s*$/, 'must be a ratio such as 1:2');

const screenText = z
  .string()
  .regex(/\S/, 'must not be empty')
  .refine(
    (text) => /^[\t\n\r -~]*$/.test(text),
    "must be plain ASCII, since the guest's screen garbles other letters. Pick a part without them",
  );

const call = z.strictObject({
  number: z.number().int().optional().describe("The added call's number"),
  ...Object.fromEntries(Object.keys(ARGUMENTS).map((field) => [field, z.number().int().optional()])),
});

export const expectation = z.strictObject({
  shares: z
    .union([z.record(z.string(), share), ratio])
    .optional()
    .describe("The groups' parts of the CPU"),
  'process-shares': z
    .record(z.string(), z.union([z.array(share).min(2), ratio]))
    .optional()
    .describe("The members' parts within a group, in order of creation"),
  turns: z.record(z.string(), ticks).optional().describe('The ticks that a member usually runs in a row'),
  'first-turns': z.record(z.string(), oneOrMore(ticks)).optional().describe("The ticks of each member's first turns"),
  order: z.array(name).min(2).optional().describe('The order in which the groups take turns, over and over'),
  even: oneOrMore(name).optional().describe('Groups whose members get the same time'),
  uneven: oneOrMore(name).optional().describe('Groups with a share, whose members need not get even time'),
  priority: z.array(name).min(2).optional().describe('Highest first: none runs while a higher one is ready'),
  'only-when-idle': oneOrMore(name).optional().describe('Groups that run only when no other can'),
  'finish-order': z.array(name).min(2).optional().describe('The order in which the groups end'),
  'longest-wait': z.record(z.string(), ticks).optional().describe('The most ticks that a ready member may wait'),
  'wake-delay': z
    .record(z.string(), z.number().nonnegative())
    .optional()
    .describe('The most ticks from waking to running'),
  refused: oneOrMore(call).optional().describe('Added calls that must return an error'),
  output: oneOrMore(z.union([screenText, z.number()]))
    .optional()
    .describe('Text that the commands must print'),
  status: z.number().int().min(0).max(255).optional().describe('The status that every command must end with'),
});

/** `mistake` throws, for the place below `expect` that the steps lead to. */
export function expectationOf(
  expect: z.infer<typeof expectation>,
  names: readonly string[],
  mistake: (steps: readonly PropertyKey[], message: string) => never,
): Expectation {
  type Key = keyof typeof expect;
  const known = (group: string, ...steps: PropertyKey[]): string => {
    if (names.includes(group)) return group;
    const meant = closest(group, names);
    const hint = meant ? `Did you mean "${meant}"?` : `The choices are ${listed(names, 20)}.`;
    return mistake(steps, `there is no group "${group}". ${names.length > 0 ? hint : 'Name it under "groups".'}`);
  };
  const refuse = (key: Key, message: string): never => mistake([key], `"${key}" ${message}`);
  const groupsIn = (key: Key, value: (typeof expect)['even']): string[] => {
    const groups = all(value).map((group, index) => known(String(group), key, index));
    return new Set(groups).size === groups.length ? groups : refuse(key, 'names a group twice');
  };
  const pairs = <Value>(key: Key, value: Record<string, Value> = {}): [string, Value][] =>
    Object.entries(value)
      .map(([group, own]): [string, Value] => [known(group, key, group), own])
      .sort(([a], [b]) => names.indexOf(a) - names.indexOf(b));
  const parts = (key: Key, ratio: readonly number[]): readonly number[] =>
    ratio.length > 1 && ratio.some((part) => part > 0) ? ratio : refuse(key, 'needs two parts or more, not all 0');

  const checks: Check[] = [];
  if (expect.shares !== undefined) {
    const given = typeof expect.shares === 'string' ? ratioOf(expect.shares) : undefined;
    if (given && given.length !== names.length) refuse('shares', `needs one part for each of ${names.join(', ')}`);
    const shares =
      typeof expect.shares === 'string'
        ? names.map((group, index): [string, number] => [group, given?.[index] ?? 0])
        : pairs('shares', expect.shares);
    parts(
      'shares',
      shares.map(([, share]) => share),
    );
    checks.push({ kind: 'shares', shares });
  }
  for (const [group, ratio] of pairs('process-shares', expect['process-shares'])) {
    checks.push({ kind: 'process-shares', group, shares: parts('process-shares', ratioOf(ratio)) });
  }
  for (const kind of ['turns', 'longest-wait', 'wake-delay'] as const) {
    for (const [group, ticks] of pairs(kind, expect[kind])) checks.push({ kind, group, ticks });
  }
  for (const group of groupsIn('even', expect.even)) checks.push({ kind: 'even', group, wholeQuanta: false });
  for (const group of groupsIn('only-when-idle', expect['only-when-idle']))
    checks.push({ kind: 'only-when-idle', group });
  for (const kind of ['priority', 'finish-order'] as const) {
    if (expect[kind]) checks.push({ kind, groups: groupsIn(kind, expect[kind]) });
  }
  for (const [group, lengths] of pairs('first-turns', expect['first-turns'])) {
    checks.push({ kind: 'first-turns', group, ticks: all(lengths) });
  }
  if (expect.order) {
    const groups = expect.order.map((group, index) => known(String(group), 'order', index));
    checks.push({
      kind: 'order',
      groups: new Set(groups).size > 1 ? groups : refuse('order', 'needs two groups or more'),
    });
  }
  for (const { number, ...where } of all(expect.refused)) {
    if (number === undefined && Object.keys(where).length === 0) refuse('refused', "needs a call's number or a field");
    checks.push({ kind: 'refused', number, where });
  }
  for (const text of all(expect.output)) checks.push({ kind: 'output', text: String(text) });
  if (expect.status !== undefined) checks.push({ kind: 'status', status: expect.status });
  return { checks, uneven: groupsIn('uneven', expect.uneven) };
}
