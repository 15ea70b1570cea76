// What the test program is called on the guest's disk.

/** It is installed as int1 to int50, and likewise for cal and io. */
export const NAMES_PER_GROUP = 50;

/** The name for a group's first, second ... process, counted from 0. Past the last name they begin again. */
export function workerName(group: string, index: number): string {
  return `${group}${(index % NAMES_PER_GROUP) + 1}`;
}
