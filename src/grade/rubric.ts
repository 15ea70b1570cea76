// What a class is graded by: runs that earn points, and searches for a fault that can cost some.
import { digest } from '../build/cache.ts';
import { InputError } from '../errors.ts';
import { EXERCISE_RUBRIC } from '../exercise/rubric.ts';
import type { Scenario } from '../exercise/scenario.ts';
import type { Experiment } from '../experiment/experiment.ts';
import { loadExperiment } from '../experiment/load.ts';
import { contentsOfProgram } from '../image/programs.ts';
import { subjectOf } from '../stress/subject.ts';
import type { Join } from '../workload/join.ts';
import { total } from './grades.ts';
import { needsJoin, withJoin } from './joins.ts';

/** What one run does, by the command that would do the same. Without an experiment it is the 5:2:1 exercise. */
export type Trial =
  | { readonly command: 'boot'; readonly scenario: Partial<Scenario>; readonly experiment?: undefined }
  | { readonly command: 'judge'; readonly experiment: Experiment }
  | { readonly command: 'stress'; readonly experiment?: Experiment };

export interface RubricItem {
  readonly name: string;
  /** What a pass earns, or for stress, what a fault costs. */
  readonly points: number;
  readonly trial: Trial;
  /** The experiment's file. The built-in rubric has none. */
  readonly path?: string;
  /** Stands for all that decides the run. Its name, its points and where its files lie are no part of that. */
  readonly key: string;
  /** Whether the join is the submission's own, and not the file's. */
  readonly hasOwnJoin?: boolean;
}

export interface Rubric {
  readonly runs: readonly RubricItem[];
  /** Each is made only if the runs that `after` names have all passed. */
  readonly stress: readonly (RubricItem & { readonly after: readonly string[] })[];
}

/** Of the points that the runs before it have earned. */
const FAULT_COST = 1 / 5;

function stressAfter(runs: readonly RubricItem[], name: string, trial: Trial): Rubric['stress'][number] {
  const points = total(runs.map((run) => run.points * FAULT_COST));
  const key = digest('stress', ...runs.map((run) => run.key));
  return { ...runs[0], name, points, trial, key, after: runs.map((run) => run.name) };
}

function experimentItem(path: string): RubricItem {
  const experiment = loadExperiment(path);
  const { name, points, programs, spec, stress, ...rest } = experiment;
  const expectsAnything = experiment.phases.some(({ checks }) => checks.length > 0);
  return {
    name,
    points: expectsAnything ? points : 0,
    trial: { command: 'judge', experiment },
    path,
    key: digest(JSON.stringify([rest, programs.map(contentsOfProgram)])),
  };
}

function experimentRubric(paths: readonly string[]): Rubric {
  const runs = paths.map(experimentItem);
  for (const [index, { name }] of runs.entries()) {
    const first = runs.findIndex((item) => item.name === name);
    if (first < index) {
      throw new InputError(`${paths[first]} and ${paths[index]} are both named "${name}"; give each a name of its own`);
    }
  }
  const stress = runs.flatMap((run) => {
    const { experiment } = run.trial;
    if (!experiment?.stress) return [];
    // One that stress cannot use is refused before any student is blamed. The join may still come from each of them.
    subjectOf({ experiment: withJoin(experiment, experiment.join ?? { call: 'ANY', m1_i1: 'value' }) });
    return stressAfter([run], `${run.name}: stress`, { command: 'stress', experiment });
  });
  return { runs, stress };
}

/** Without experiment files, the built-in one. */
export function loadRubric(paths: readonly string[]): Rubric {
  if (paths.length > 0) return experimentRubric(paths);
  const runs = EXERCISE_RUBRIC.map(({ name, points, scenario }): RubricItem => {
    return { name, points, trial: { command: 'boot', scenario }, key: digest(JSON.stringify(scenario)) };
  });
  return { runs, stress: [stressAfter(runs, 'stress', { command: 'stress' })] };
}

/** Those in which processes enter groups by a call that each submission may name. */
export function joinedExperiments({ runs }: Rubric): Experiment[] {
  return runs.flatMap(({ trial }) => trial.experiment ?? []).filter(needsJoin);
}

/** The item as it is made for a submission with this join. */
export function itemWith(item: RubricItem, join: Join | undefined): RubricItem {
  const { trial, key } = item;
  if (!join || !trial.experiment || !needsJoin(trial.experiment)) return item;
  const experiment = withJoin(trial.experiment, join);
  const own = digest(key, JSON.stringify(experiment.join));
  return { ...item, trial: { ...trial, experiment }, key: own, hasOwnJoin: true };
}
