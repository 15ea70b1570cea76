// From an experiment as people write it to one that can be run.
import { InputError } from '../errors.ts';
import type { GroupRule, Selector } from '../judge/membership.ts';
import { defineWorkload, isWorkload } from './define-workload.ts';
import { all, expectationOf } from './expectations.ts';
import { type Command, commandLine, commandsOr, type Experiment, mainProgram, type Phase } from './experiment.ts';
import { Mistake, mistakeOf, type Path } from './mistakes.ts';
import { type ExperimentSpec, experimentSchema, type GroupSpec } from './schema.ts';

type PhaseSpec = NonNullable<ExperimentSpec['phases']>[number];

function lineAt(path: Path, typed: string): string {
  try {
    return commandLine(typed);
  } catch (error) {
    throw error instanceof InputError ? new Mistake(path, error.message) : error;
  }
}

/** The group's commands join `commands`. */
function ruleOf(name: string, spec: GroupSpec | undefined, commands: Command[], acts: boolean): GroupRule {
  const { run, count = 1, after = 0, child, call, pid, program } = typeof spec === 'object' ? spec : { run: spec };
  const selectors: Selector[] = [];
  for (const line of all(run).flatMap((one) => new Array<string>(count).fill(lineAt(['groups', name], one)))) {
    if (!acts) selectors.push({ by: 'command', index: commands.push({ line, after }) - 1 });
  }
  if (child !== undefined) selectors.push({ by: 'child', numbers: all(child) });
  if (pid) selectors.push({ by: 'parity', odd: pid === 'odd' });
  if (program) selectors.push({ by: 'name', prefix: program });
  if (call) {
    const { number, pid: field, ...where } = call;
    selectors.push({ by: 'call', number, pid: field, where });
  }
  if (acts) return { name, selectors };
  if (count === 0) throw new Mistake(['groups', name, 'count'], '"count" must be at least 1');
  if (selectors.length === 0)
    throw new Mistake(['groups', name], `${name} needs one of run, child, call, pid and program, or steps to do`);
  if (run === undefined && (count !== 1 || after !== 0)) {
    throw new Mistake(['groups', name], `count and after go with run, which ${name} does not have`);
  }
  return { name, selectors };
}

function phaseOf({ run, seconds, expect }: PhaseSpec, path: Path, names: readonly string[]): Phase {
  const refuse = (steps: Path, message: string): never => {
    throw new Mistake([...path, 'expect', ...steps], message);
  };
  return {
    run: all(run).map((line) => lineAt([...path, 'run'], line)),
    seconds,
    ...expectationOf(expect ?? {}, names, refuse),
  };
}

/** Checks an experiment that has the keys of an experiment file. `order` is that of the groups, if it is known. */
export function defineExperiment(given: ExperimentSpec, order?: readonly string[]): Experiment {
  const parsed = experimentSchema.safeParse(given, { reportInput: true });
  const [issue] = parsed.error?.issues ?? [];
  if (issue) throw mistakeOf(issue);
  const spec = given;

  const commands = all(spec.start).map((line): Command => ({ line: lineAt(['start'], line), after: 0 }));
  const names = order ?? Object.keys(spec.groups ?? {});
  const workload = isWorkload(spec) ? defineWorkload(spec, names) : undefined;
  const groups = names.map((name) => ruleOf(name, spec.groups?.[name], commands, workload !== undefined));
  const last = workload?.events.at(-1)?.at ?? 0;
  if ((spec.seconds ?? Infinity) <= last)
    throw new Mistake(['seconds'], `the run must go on after its last event, at ${last} s`);
  const stray = spec.phases && (['run', 'seconds', 'expect'] as const).find((key) => spec[key] !== undefined);
  if (stray) throw new Mistake([stray], `"${stray}" belongs inside one of the phases; indent it there`);
  const programs = all(spec.programs);
  if (!workload && commands.length === 0 && !mainProgram(programs)) {
    throw new Mistake(['groups'], 'there is nothing to start. Give a group a "run" command, or add "start"');
  }
  return {
    name: spec.name ?? 'experiment',
    points: spec.points ?? 1,
    programs,
    tolerance: spec.tolerance,
    commands: workload ? [] : commandsOr(commands, programs),
    groups,
    phases: spec.phases?.map((phase, index) => phaseOf(phase, ['phases', index], names)) ?? [phaseOf(spec, [], names)],
    ...{ strict: spec.strict, stress: spec.stress, join: spec.join, workload, spec },
  };
}
