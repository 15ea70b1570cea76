// From an experiment as people write it to one that can be run.
import type { GroupRule, Selector } from '../judge/membership.ts';
import { all, expectationOf } from './expectations.ts';
import { type Command, commandLine, commandsOr, type Experiment, mainProgram, type Phase } from './experiment.ts';
import { Mistake, mistakeOf, type Path } from './mistakes.ts';
import { type ExperimentSpec, experimentSchema } from './schema.ts';

type PhaseSpec = NonNullable<ExperimentSpec['phases']>[number];
type GroupSpec = NonNullable<ExperimentSpec['groups']>[string];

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

function phaseOf({ run, seconds, expect }: PhaseSpec, path: Path, names: readonly string[]): Phase {
  const refuse = (steps: Path, message: string): never => {
    throw new Mistake([...path, 'expect', ...steps], message);
  };
  return { run: all(run).map(commandLine), seconds, ...expectationOf(expect ?? {}, names, refuse) };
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
  if (commands.length === 0 && !mainProgram(programs)) {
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
