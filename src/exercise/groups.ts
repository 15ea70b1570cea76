// The words of the 5:2:1 exercise. Nothing outside this folder, but the released edge, needs them.

/** In the order of every triple. */
export const GROUPS = ['int', 'cal', 'io'] as const;
export type Group = (typeof GROUPS)[number];

/** In the order of the kernel's group numbers. */
export const ALL_GROUPS = ['base', ...GROUPS] as const;
export type AnyGroup = (typeof ALL_GROUPS)[number];

export const GROUP_TITLES: Readonly<Record<AnyGroup, string>> = {
  base: 'base',
  int: 'interactive',
  cal: 'computational',
  io: 'I/O',
};

export const LOADS = ['cpu', 'calls', 'disk', 'think'] as const;
export type Load = (typeof LOADS)[number];

export const POLICIES = ['counter', 'smooth'] as const;
export type Policy = (typeof POLICIES)[number];

/** What a policy of the user's own may be called. */
export const POLICY_NAME = /^[a-z][a-z0-9_]*$/;

export const EXERCISE_RATIO: Triple = [5, 2, 1];
export const MAX_WEIGHT = 100;

/** Interactive, computational, I/O. */
export type Triple<T = number> = readonly [T, T, T];

export function tripleOf<T>(value: (group: Group, index: 0 | 1 | 2) => T): Triple<T> {
  return [value('int', 0), value('cal', 1), value('io', 2)];
}

export function byGroup<T>(value: (group: Group, index: 0 | 1 | 2) => T): Record<Group, T> {
  const [int, cal, io] = tripleOf(value);
  return { int, cal, io };
}
