// An experiment of one phase, from the command line's flags.
import { InputError } from '../errors.ts';
import type { Selector } from '../judge/membership.ts';
import { sharesCheck } from '../judge/phases.ts';
import { ARGUMENTS } from '../observe/protocol.ts';
import { type Command, commandLine, commandsOr, type Experiment } from './experiment.ts';

export interface ExperimentFlags {
  /** `pick` is a command, or one of the forms that start with @. */
  readonly groups?: readonly { readonly name: string; readonly pick: string }[] | undefined;
  readonly start?: readonly string[] | undefined;
  readonly programs?: readonly string[] | undefined;
  readonly expect?: readonly number[] | undefined;
  readonly seconds?: number | undefined;
}

const FORMS = '@child 1,2, @call m1_i2=1, @pid even or @program NAME';

function callSelector(words: readonly string[]): Selector | undefined {
  const fields = new Map(words.map((word) => word.split('=') as [string, string | undefined]));
  const [number, pid] = [fields.get('number'), fields.get('pid')];
  fields.delete('pid');
  const known = (field: string): boolean => Object.hasOwn(ARGUMENTS, field);
  const sound = [...fields].every(
    ([field, value]) => (field === 'number' || known(field)) && /^-?\d+$/.test(value ?? ''),
  );
  if (!sound || fields.size === 0 || (pid !== undefined && !known(pid))) return undefined;
  fields.delete('number');
  const where = Object.fromEntries([...fields].map(([field, value]) => [field, Number(value)]));
  return { by: 'call', number: number === undefined ? undefined : Number(number), where, pid };
}

function selectorOf(pick: string): Selector | undefined {
  const [form, ...words] = pick.replace(/\s*=\s*/g, '=').split(/[\s,]+/);
  const [word = ''] = words;
  if (form === '@call') return callSelector(words);
  if (form === '@child' && words.length > 0 && words.every((number) => /^\d+$/.test(number))) {
    return { by: 'child', numbers: words.map(Number) };
  }
  if (form === '@pid' && /^(even|odd)$/.test(words.join(' '))) return { by: 'parity', odd: word === 'odd' };
  return form === '@program' && words.length === 1 ? { by: 'name', prefix: word } : undefined;
}

export function experimentFromFlags({
  groups = [],
  start = [],
  programs = [],
  expect,
  seconds,
}: ExperimentFlags): Experiment {
  const commands: Command[] = start.map((line) => ({ line: commandLine(line), after: 0 }));
  const selectors = new Map<string, Selector[]>();
  for (const { name, pick } of groups) {
    const selector: Selector | undefined = pick.startsWith('@')
      ? selectorOf(pick)
      : { by: 'command', index: commands.push({ line: commandLine(pick), after: 0 }) - 1 };
    if (!selector) throw new InputError(`--group ${name} takes a command, ${FORMS}; not "${pick}"`);
    selectors.set(name, [...(selectors.get(name) ?? []), selector]);
  }
  const rules = [...selectors].map(([name, own]) => ({ name, selectors: own }));
  return {
    name: 'experiment',
    points: 1,
    programs,
    tolerance: undefined,
    commands: commandsOr(commands, programs),
    groups: rules,
    phases: [{ run: [], seconds, checks: expect ? [sharesCheck(rules, expect)] : [], uneven: [] }],
  };
}
