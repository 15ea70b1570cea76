// Options as people type them.
import { InputError } from '../errors.ts';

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
export function words(value: string | string[]): string[] {
  return last(value)
    .trim()
    .split(/\s*[:,;/]\s*|\s+/);
}

export function numbers(flag: string, example: string): (value: string | string[]) => number[] {
  return (value) => words(value).map((word) => toNumber(word, flag, `numbers like ${example}`));
}

/** For --group NAME=PICK, which may be repeated. */
export function namedGroups(value: string | string[]): { name: string; pick: string }[] {
  return list(value).map((typed) => {
    const [, name, pick] = /^\s*([^=\s/][^=/]*?)\s*=\s*(\S.*?)\s*$/s.exec(typed) ?? [];
    if (name && pick) return { name, pick };
    throw new InputError(`--group takes a name, "=" and what is in the group, like "A=./spin 0", not "${typed}"`);
  });
}
