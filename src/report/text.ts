// How figures and users' text are written in every kind of report.
import { percent } from '../judge/numbers.ts';

export const NO_VALUE = '–';

/** Control characters, lone surrogates and non-characters. They steer a terminal, and XML forbids most of them. */
const UNPRINTABLE = /(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

export function printable(text: string): string {
  return text.replace(UNPRINTABLE, '\ufffd');
}

/** A name that must not start a line of its own. */
export function oneLine(text: string): string {
  return printable(text).replace(/[\t\n]/g, '\ufffd');
}

export function shown<T>(value: T | null, format: (value: T) => string): string | null {
  return value === null ? null : format(value);
}

export function ratioText(ratio: readonly (number | null)[]): string {
  return ratio.map((part) => part?.toFixed(2) ?? NO_VALUE).join(' : ');
}

export function signedPercent(fraction: number): string {
  const size = percent(Math.abs(fraction));
  return size === percent(0) ? size : `${fraction > 0 ? '+' : '−'}${size}`;
}
