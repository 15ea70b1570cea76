// Reads an experiment file, and reports its mistakes by line.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { isMap } from 'yaml';
import { InputError } from '../errors.ts';
import { isFolder } from '../host.ts';
import { closest } from '../text/closest.ts';
import { keyText, readYaml } from '../text/yaml.ts';
import { defineExperiment } from './define.ts';
import type { Experiment } from './experiment.ts';
import { Mistake, refuseDecimalCommas } from './mistakes.ts';
import type { ExperimentSpec } from './schema.ts';

function findProgram(program: string, index: number, folder: string, solution: string | undefined): string {
  const path = resolve(folder, program.replaceAll('\\', '/'));
  if (existsSync(path)) return path;
  if (solution !== undefined) return resolve(solution, program.replaceAll('\\', '/'));
  const meant = closest(basename(path), isFolder(dirname(path)) ? readdirSync(dirname(path)) : []);
  const hint = meant ? `Did you mean "${meant}"?` : 'Programs are looked for beside the experiment file.';
  throw new Mistake(['programs', index], `there is no file ${program}. ${hint}`);
}

/** `programs` become absolute paths. One that is not beside the file is taken to lie in `solution`, if given. */
export function loadExperiment(path: string, { solution }: { solution?: string | undefined } = {}): Experiment {
  const { document, value, errorAt } = readYaml(path, 'experiment file');
  if (document.contents === null) throw new InputError(`${path} is empty; docs/experiments.md has an example`);
  try {
    refuseDecimalCommas(document.contents);
    const spec = value as ExperimentSpec;
    const groups = document.get('groups');
    const experiment = defineExperiment(spec, isMap(groups) ? groups.items.map(({ key }) => keyText(key)) : undefined);
    const programs = experiment.programs.map((program, index) => findProgram(program, index, dirname(path), solution));
    return { ...experiment, programs, name: spec.name ?? basename(path, extname(path)) };
  } catch (error) {
    throw error instanceof Mistake ? errorAt(error.path, error.message) : error;
  }
}
