// What is wrong with an experiment, where, and what was probably meant.
import { isMap, isScalar, isSeq } from 'yaml';
import type { z } from 'zod';
import { InputError } from '../errors.ts';
import { listed } from '../judge/numbers.ts';
import { closest } from '../text/closest.ts';
import { keyText } from '../text/yaml.ts';
import { keysAt } from './schema.ts';

export type Path = readonly PropertyKey[];

/** Its path leads to a line, if the experiment came from a file. */
export class Mistake extends InputError {
  constructor(
    readonly path: Path,
    message: string,
  ) {
    super(message);
  }
}

export function suggestion(typed: string, known: readonly string[]): string {
  const meant = closest(typed, known);
  return meant ? `Did you mean "${meant}"?` : `The choices are ${listed(known, 20)}.`;
}

const decimalComma = (typed: string): string => `${typed} has a decimal comma; write ${typed.replace(',', '.')}`;

/** Between braces, YAML reads 2,5 as 2 and then a key 5. */
export function refuseDecimalCommas(node: unknown, path: Path = []): void {
  if (isSeq(node)) for (const [index, item] of node.items.entries()) refuseDecimalCommas(item, [...path, index]);
  for (const [index, { key, value }] of isMap(node) ? node.items.entries() : []) {
    const next = isMap(node) ? node.items[index + 1] : undefined;
    const typed =
      isScalar(value) && isScalar(next?.key) && next.value === null ? `${value.source},${next.key.source}` : '';
    if (/^\d+,\d+$/.test(typed)) throw new Mistake([...path, keyText(key)], decimalComma(typed));
    refuseDecimalCommas(value, [...path, keyText(key)]);
  }
}

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number, without a unit',
  boolean: 'true or false',
  int: 'a whole number',
  array: 'a list, such as [A, B]',
  object: 'keys with values, such as { key: value }',
  record: 'groups with values, such as { A: 1, B: 2 }',
};

const isWrongKind = ([issue]: readonly z.core.$ZodIssue[]): boolean =>
  issue?.path.length === 0 &&
  ((issue.code === 'invalid_type' && issue.expected !== 'int') ||
    (issue.code === 'invalid_value' && typeof issue.input !== 'string') ||
    (issue.code === 'invalid_union' && issue.errors.every(isWrongKind)));

function kindsOf(issue: z.core.$ZodIssue | undefined): string[] {
  if (issue?.code === 'invalid_union') return issue.errors.flatMap(([inner]) => kindsOf(inner));
  if (issue?.code === 'invalid_value') return [`a word such as ${String(issue.values[0])}`];
  return issue?.code === 'invalid_type' ? [KINDS[issue.expected] ?? issue.expected] : [];
}

function complaint(issue: z.core.$ZodIssue): string {
  const unit = 'origin' in issue && issue.origin !== 'number' ? (issue.origin === 'array' ? ' items' : ' letter') : '';
  const verb = unit ? 'have' : 'be';
  switch (issue.code) {
    case 'invalid_type':
    case 'invalid_union':
      return `must be ${kindsOf(issue).join(', or ')}`;
    case 'too_small':
      return `must ${verb} ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}${unit}`;
    case 'too_big':
      return `must ${verb} at most ${issue.maximum}${unit}`;
    case 'invalid_value':
      return `is not known. ${suggestion(String(issue.input), issue.values.map(String))}`;
    default:
      return issue.message;
  }
}

/** Of the forms that a value may take, it speaks of the one that was evidently meant. */
export function mistakeOf(issue: z.core.$ZodIssue, above: Path = []): Mistake {
  const path = [...above, ...issue.path];
  const [inner] = (issue.code === 'invalid_union' && issue.errors.find((issues) => !isWrongKind(issues))) || [];
  if (inner) return mistakeOf(inner, path);
  if (issue.code === 'unrecognized_keys') {
    const [key = ''] = issue.keys;
    return new Mistake([...path, key], `"${key}" is not known here. ${suggestion(key, keysAt(path))}`);
  }
  // Shares of 1,2 may as well be a list.
  const typed = typeof issue.input === 'string' ? issue.input : '';
  if (/^[\d:]*\d,\d[\d:]*$/.test(typed) && (typed.includes(':') || path.at(-1) !== 'shares')) {
    return new Mistake(path, decimalComma(typed));
  }
  const key = path.findLast((step) => typeof step === 'string');
  return new Mistake(path, `${key ? `"${key}"` : 'an experiment'} ${complaint(issue)}`);
}
