// Runs an experiment on any kernel, by keyboard and observer alone, and judges what was seen.
import { sparseCopy } from '../disk/sparse.ts';
import { logIn } from '../guest/login.ts';
import { openDisk, openSystem } from '../guest/open.ts';
import { checkSeconds, DEFAULT_SECONDS, longEnough, MAX_SECONDS } from '../judge/duration.ts';
import { type ExperimentPlan, judgePhases, type PhasePlan } from '../judge/phases.ts';
import { provenanceOf } from '../judge/provenance.ts';
import { checkTolerance, DEFAULT_TOLERANCE } from '../judge/ratios.ts';
import type { WorkloadPlan } from '../judge/stretches/plan.ts';
import { judgeStretches } from '../judge/stretches/stretches.ts';
import type { Result } from '../judge/verdict.ts';
import type { RunOptions } from '../log/plans.ts';
import type { Machine } from '../machine/machine.ts';
import type { Observer } from '../observe/observer.ts';
import { Conductor } from './conductor.ts';
import { type Logged, runSession, withChecksum } from './engine.ts';
import type { Experiment } from './experiment.ts';
import { cuesOf, installLauncher, kernelOn } from './launcher.ts';
import { earlyEndNotes, KEPT_OUTPUT, Printed } from './printed.ts';
import { seenOfWorkload } from './workload-plan.ts';

export type LoggedResult = Logged<Result>;

async function judgeOnce(
  image: Uint8Array,
  experiment: Experiment,
  options: RunOptions,
  notes: readonly string[],
): Promise<LoggedResult> {
  const { name, password, tolerance = experiment.tolerance ?? DEFAULT_TOLERANCE } = options;
  const disk = sparseCopy(image);
  const [files, cues] = [openDisk(disk, name), cuesOf(experiment)];
  const kernel = kernelOn(files, experiment);
  const typed = await installLauncher(files, cues, kernel);
  const { groups, strict = false, workload } = experiment;
  const provenance = provenanceOf(options.provenance, {
    ...(workload ? {} : { commands: experiment.commands.map(({ line }) => line).join(' & ') }),
    ...(strict && { strict: '' }),
    seconds: experiment.phases.map(({ seconds = DEFAULT_SECONDS }) => seconds).join(','),
    tolerance: String(tolerance),
  });
  const screen = new Printed(typed);
  const lead = async (machine: Machine, observe: () => Observer): Promise<ExperimentPlan | WorkloadPlan> => {
    const observer = observe();
    await logIn(machine, password);
    const conductor = new Conductor(machine, observer, cues, experiment);
    machine.console.send(typed);
    const allNotes = (): string[] => [
      ...notes,
      ...conductor.notes,
      ...earlyEndNotes(experiment, cues, conductor.commands(), observer.timeline(), screen),
    ];
    const [first] = experiment.phases;
    if (workload && first) {
      const window = await conductor.runWorkload(first.seconds ?? DEFAULT_SECONDS);
      const seen = { ...seenOfWorkload(cues, groups, kernel, observer.timeline()), commands: conductor.commands() };
      const { checks, uneven } = first;
      const expected = { checks, uneven, strict, tolerance, printed: screen.takeFor(first) };
      return { kind: 'workload', ...window, ...seen, ...expected, notes: allNotes(), provenance };
    }
    const phases: PhasePlan[] = [];
    for (const [index, phase] of experiment.phases.entries()) {
      phases.push({ ...(await conductor.runPhase(phase, index)), printed: screen.takeFor(phase) });
    }
    const commands = conductor.commands();
    return { kind: 'experiment', groups, commands, phases, strict, tolerance, notes: allNotes(), provenance };
  };
  const machine = { disk, keepOutput: KEPT_OUTPUT, onConsole: (text: string): void => screen.append(text) };
  return runSession(
    {
      machine,
      terminal: 'console',
      lead,
      judge: ({ plan, timeline }) =>
        plan.kind === 'workload' ? judgeStretches(plan, timeline) : judgePhases(plan, timeline),
    },
    options,
  );
}

/**
 * Boots a private copy of the image, which must hold the experiment's programs, starts the commands and checks each
 * phase. Phases without `seconds` are made longer once, if they are too short to tell.
 */
export async function judge(image: Uint8Array, experiment: Experiment, given: RunOptions = {}): Promise<LoggedResult> {
  checkTolerance(given.tolerance);
  for (const { seconds = DEFAULT_SECONDS } of experiment.phases) checkSeconds(seconds);
  openSystem(image, given.name).checkBootable();
  const options = withChecksum(given, image);
  const run = (usual: number, notes: readonly string[]): Promise<LoggedResult> => {
    const phases = experiment.phases.map((phase) => ({ ...phase, seconds: phase.seconds ?? usual }));
    return judgeOnce(image, { ...experiment, phases }, options, notes);
  };
  const mayGrow = experiment.phases.some(({ seconds }) => seconds === undefined);
  const usual = Math.min(DEFAULT_SECONDS + (experiment.workload?.events.at(-1)?.at ?? 0), MAX_SECONDS);
  return mayGrow ? longEnough(usual, run, options.onNote) : run(usual, []);
}
