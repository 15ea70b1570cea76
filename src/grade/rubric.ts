// What a class is graded by: a list of runs, each with its points.
import { digest } from '../build/cache.ts';
import { InputError } from '../errors.ts';
import { EXERCISE_RUBRIC } from '../exercise/rubric.ts';
import type { Scenario } from '../exercise/scenario.ts';
import type { Experiment } from '../experiment/experiment.ts';
import { loadExperiment } from '../experiment/load.ts';
import { contentsOfProgram } from '../image/programs.ts';

/** What one run does: `boot` with a scenario, or `judge` with an experiment. */
export type Trial = { readonly scenario: Partial<Scenario> } | { readonly experiment: Experiment };

export interface RubricItem {
  readonly name: string;
  readonly points: number;
  readonly trial: Trial;
  /** Stands for all that decides the run. Its name, its points and where its files lie are no part of that. */
  readonly key: string;
}

function experimentItem(path: string): RubricItem {
  const experiment = loadExperiment(path);
  const { name, points, programs, ...rest } = experiment;
  const sources = programs.map(contentsOfProgram);
  const expectsAnything = experiment.phases.some(({ checks }) => checks.length > 0);
  return {
    name,
    points: expectsAnything ? points : 0,
    trial: { experiment },
    key: digest(JSON.stringify([rest, sources])),
  };
}

/** Without experiment files, the built-in one. */
export function loadRubric(paths: readonly string[]): RubricItem[] {
  if (paths.length === 0) {
    return EXERCISE_RUBRIC.map(({ name, points, scenario }) => ({
      name,
      points,
      trial: { scenario },
      key: digest(JSON.stringify(scenario)),
    }));
  }
  const items = paths.map(experimentItem);
  for (const [index, { name }] of items.entries()) {
    const first = items.findIndex((item) => item.name === name);
    if (first < index) {
      throw new InputError(`${paths[first]} and ${paths[index]} are both named "${name}"; give each a name of its own`);
    }
  }
  return items;
}
