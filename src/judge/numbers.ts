// Small arithmetic, and how figures are written in sentences.
import { TICKS_PER_SECOND } from '../observe/timeline.ts';

/** The ticks that MINIX 2 lets a process run before it thinks again. */
export const QUANTUM_TICKS = 6;

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** 0 for no values. Unlike `Math.max(...values)`, it takes any number of them. */
export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}

/** The upper of the two middle values, so that it is one that occurred. */
export function median(values: readonly number[]): number | null {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? null;
}

/** The least value that this part of them do not exceed. 0 for no values. */
export function percentile(values: readonly number[], part: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(part * values.length) - 1] ?? 0;
}

export function rounded(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}

export function percent(fraction: number): string {
  return `${(fraction * 100).toFixed(2)}%`;
}

export function secondsText(ticks: number): string {
  return `${(ticks / TICKS_PER_SECOND).toFixed(2)} s`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** "a, b and c". A long list ends with how many were left out. */
export function listed(items: readonly (string | number)[], most = 16): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join('');
}
