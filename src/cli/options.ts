// Options as people type them.
import { InputError } from '../errors.ts';
import type { Triple } from '../measure/exercise/groups.ts';

/** A flag given twice arrives as a list; the last one counts. */
export function last(value: string | string[]): string {
  return Array.isArray(value) ? (value.at(-1) ?? '') : value;
}

/** For an option that takes one non-empty value. */
export function text(flag: string): (value: string | string[]) => string {
  return (value) => {
    if (last(value) === '') throw new InputError(`--${flag} needs a value`);
    return last(value);
  };
}

/** For an option that may be repeated. Declaring it an array would make it swallow the words after it. */
export function list(value: string | string[]): string[] {
  return [value].flat();
}

function toNumber(word: string, flag: string, example: string): number {
  if (!/^(\d+\.?\d*|\.\d+)$/.test(word))
    throw new InputError(`--${flag} takes ${example}; "${word}" is no such number`);
  return Number(word);
}

/** For a number of 0 or more, with or without its unit. */
export function quantity(flag: string, unit: string, example: string): (value: string | string[]) => number {
  return (value) => {
    const word = last(value).trim();
    return toNumber(word.endsWith(unit) ? word.slice(0, -unit.length).trim() : word, flag, `a number like ${example}`);
  };
}

/** Accepts 5:2:1, 5,2,1, 5/2/1 and "5 2 1". */
export function wordTriple(flag: string, value: string | string[], example: string): Triple<string> {
  const words = last(value)
    .trim()
    .split(/\s*[:,;/]\s*|\s+/);
  const [int, cal, io] = words;
  if (int && cal && io && words.length === 3) return [int, cal, io];
  throw new InputError(
    `--${flag} takes three values (interactive, computational, I/O) like ${example}, not "${last(value)}"`,
  );
}

export function numberTriple(flag: string, example: string): (value: string | string[]) => Triple {
  return (value) => {
    const [int, cal, io] = wordTriple(flag, value, example);
    const number = (word: string): number => toNumber(word, flag, `numbers like ${example}`);
    return [number(int), number(cal), number(io)];
  };
}
