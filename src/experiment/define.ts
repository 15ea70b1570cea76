// From an experiment as people write it to one that can be run.
import type { Check } from '../judge/checks/check.ts';
import type { GroupRule, Selector } from '../judge/membership.ts';
import { type Command, commandLine, commandsOr, type Experiment, type Phase } from './experiment.ts';
import { Mistake, mistakeOf, type Path, suggestion } from './mistakes.ts';
import { type ExperimentSpec, experimentSchema } from './schema.ts';

type PhaseSpec = NonNullable<ExperimentSpec['phases']>[number];
type GroupSpec = NonNullable<ExperimentSpec['groups']>[string];

function all<Item>(value: Item | readonly Item[] | undefined): Item[] {
  return value === undefined ? [] : ([value].flat() as Item[]);
}

const ratioOf = (value: string | readonly number[]): readonly number[] =>
  typeof value === 'string' ? value.split(':').map(Number) : value;

/** The group's commands join `commands`. */
function ruleOf(name: string, spec: GroupSpec | undefined, commands: Command[]): GroupRule {
  const { run, count = 1, after = 0, child, call, pid, program } = typeof spec === 'object' ? spec : { run: spec };
  const selectors: Selector[] = [];
  for (const line of all(run).flatMap((one) => new Array<string>(count).fill(commandLine(one)))) {
    selectors.push({ by: 'command', index: commands.push({ line, after }) - 1 });
  }
  if (child !== undefined) selectors.push({ by: 'child', numbers: all(child) });
  if (pid) selectors.push({ by: 'parity', odd: pid === 'odd' });
  if (program) selectors.push({ by: 'name', prefix: program });
  if (call) {
    const { number, pid: field, ...where } = call;
    selectors.push({ by: 'call', number, pid: field, where });
  }
  if (selectors.length === 0)
    throw new Mistake(['groups', name], `${name} needs one of run, child, call, pid and program`);
  if (run === undefined && (count !== 1 || after !== 0)) {
    throw new Mistake(['groups', name], `count and after go with run, which ${name} does not have`);
  }
  return { name, selectors };
}

function phaseOf({ run, seconds, expect = {} }: PhaseSpec, path: Path, names: readonly string[]): Phase {
  type Key = keyof typeof expect;
  const known = (group: string, ...steps: Path): string => {
    if (names.includes(group)) return group;
    const hint = names.length > 0 ? suggestion(group, names) : 'Name it under "groups".';
    throw new Mistake([...path, 'expect', ...steps], `there is no group "${group}". ${hint}`);
  };
  const refuse = (key: Key, message: string): never => {
    throw new Mistake([...path, 'expect', key], `"${key}" ${message}`);
  };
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
  for (const kind of ['turns', 'longest-wait'] as const) {
    for (const [group, ticks] of pairs(kind, expect[kind])) checks.push({ kind, group, ticks });
  }
  for (const group of groupsIn('even', expect.even)) checks.push({ kind: 'even', group, wholeQuanta: false });
  for (const group of groupsIn('only-when-idle', expect['only-when-idle']))
    checks.push({ kind: 'only-when-idle', group });
  for (const kind of ['priority', 'finish-order'] as const) {
    if (expect[kind]) checks.push({ kind, groups: groupsIn(kind, expect[kind]) });
  }
  return { run: all(run).map(commandLine), seconds, checks, uneven: groupsIn('uneven', expect.uneven) };
}

/** Checks an experiment that has the keys of an experiment file. `order` is that of the groups, if it is known. */
export function defineExperiment(given: ExperimentSpec, order?: readonly string[]): Experiment {
  const parsed = experimentSchema.safeParse(given, { reportInput: true });
  const [issue] = parsed.error?.issues ?? [];
  if (issue) throw mistakeOf(issue);
  const spec = given;

  const commands = all(spec.start).map((line): Command => ({ line: commandLine(line), after: 0 }));
  const names = order ?? Object.keys(spec.groups ?? {});
  const groups = names.map((name) => ruleOf(name, spec.groups?.[name], commands));
  const stray = spec.phases && (['run', 'seconds', 'expect'] as const).find((key) => spec[key] !== undefined);
  if (stray) throw new Mistake([stray], `"${stray}" belongs inside one of the phases; indent it there`);
  const programs = all(spec.programs);
  if (commands.length === 0 && programs.length !== 1) {
    throw new Mistake(['groups'], 'there is nothing to start. Give a group a "run" command, or add "start"');
  }
  return {
    name: spec.name ?? 'experiment',
    points: spec.points ?? 1,
    programs,
    tolerance: spec.tolerance,
    commands: commandsOr(commands, programs),
    groups,
    phases: spec.phases?.map((phase, index) => phaseOf(phase, ['phases', index], names)) ?? [phaseOf(spec, [], names)],
  };
}
