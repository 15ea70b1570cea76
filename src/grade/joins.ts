// Each submission's own way into a group: from the student's join.yaml, or from the teacher's file for the class.
import { posix } from 'node:path';
import { isMap, isScalar, stringify } from 'yaml';
import { InputError } from '../errors.ts';
import type { Experiment } from '../experiment/experiment.ts';
import { Mistake, mistakeOf, suggestion } from '../experiment/mistakes.ts';
import { listed } from '../judge/numbers.ts';
import type { SolutionFile } from '../solution/files.ts';
import { isLater, originalName } from '../solution/versions.ts';
import { keyText, parseYaml, readYaml, type YamlFile } from '../text/yaml.ts';
import { type Join, joinSchema } from '../workload/join.ts';
import type { Calls } from './bench.ts';
import { labelOf } from './grades.ts';
import type { Submission } from './submissions.ts';

/** It is read outside the submission's own process, and so must cost nothing. */
const LARGEST_FILE = 8192;

export interface StudentsJoin {
  readonly join?: Join;
  readonly marks: readonly string[];
}

/** Notepad adds `.txt`. */
export const isJoinFile = ({ name }: SolutionFile): boolean =>
  /^join\.ya?ml(\.txt)?$/i.test(posix.basename(originalName(name)));

/** Of the groups that a process can enter. */
export function groupValues({ workload, join }: Experiment): Record<string, number> {
  return { ...Object.fromEntries(workload?.values ?? []), ...join?.values };
}

export const needsJoin = (experiment: Experiment): boolean => Object.keys(groupValues(experiment)).length > 0;

/** Only the call and the groups' values change. No group gains a value, and the values to be refused stay. */
export function withJoin(experiment: Experiment, own: Join): Experiment {
  const values = Object.entries(groupValues(experiment)).map(([name, value]) => [name, own.values?.[name] ?? value]);
  const invalid = own.invalid ?? experiment.join?.invalid;
  return { ...experiment, join: { ...own, values: Object.fromEntries(values), ...(invalid && { invalid }) } };
}

export const joinText = (join: object): string => stringify(join, { collectionStyle: 'flow', lineWidth: 0 }).trim();

export function callsText(calls: Calls): string {
  return listed(Object.entries(calls).map(([name, number]) => `${name} (${number})`)) || 'no call';
}

function checkValues(join: Join, experiments: readonly Experiment[]): void {
  const known = [...new Set(experiments.flatMap((experiment) => Object.keys(groupValues(experiment))))];
  for (const name of Object.keys(join.values ?? {}).filter((one) => !known.includes(one))) {
    throw new Mistake(['join', 'values', name], `there is no group "${name}". ${suggestion(name, known)}`);
  }
  const different = (experiment: Experiment): number => new Set(Object.values(groupValues(experiment))).size;
  if (experiments.some((experiment) => different(withJoin(experiment, join)) < different(experiment))) {
    throw new Mistake(['join', 'values'], `two groups would have one value; give each of ${listed(known)} its own`);
  }
}

/** `given` is what the file has at `above`: a join, or a line `join:` with one. */
function joinIn(file: YamlFile, above: readonly string[], given: unknown, experiments: readonly Experiment[]): Join {
  const isLine = given && typeof given === 'object' && 'join' in given;
  const [keys, value] = isLine ? [[...above, 'join'], given.join] : [above, given];
  try {
    const parsed = joinSchema.safeParse(value, { reportInput: true });
    const { issues = [] } = parsed.error ?? {};
    // A misspelt key is also a missing one, and the first says more.
    const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
    if (issue) throw mistakeOf(issue, ['join']);
    checkValues(value as Join, experiments);
    return value as Join;
  } catch (error) {
    throw error instanceof Mistake ? file.errorAt([...keys, ...error.path.slice(1)], error.message) : error;
  }
}

/** `files` are a submission's join files, and `experiments` those that need one. */
export function studentsJoin(files: readonly SolutionFile[], experiments: readonly Experiment[]): StudentsJoin {
  const chosen = files.find((one) => !files.some((other) => isLater(other.name, one.name)));
  if (!chosen) return { marks: [] };
  const { name, bytes } = chosen;
  const rivals = files.filter((other) => Buffer.compare(other.bytes, bytes) !== 0);
  const marks = rivals.length > 0 ? [`${name} was taken, and not ${listed(rivals.map((rival) => rival.name))}.`] : [];
  try {
    if (bytes.length > LARGEST_FILE)
      throw new InputError(`${name} is over ${LARGEST_FILE} bytes, and a join is one line`);
    const file = parseYaml(bytes, name, 'join file');
    const { invalid, ...join } = joinIn(file, [], file.value, experiments);
    const keys = Object.keys(file.value as object);
    const ignored = [...(keys.includes('join') ? keys.filter((key) => key !== 'join') : []), invalid ? 'invalid' : []];
    const more = listed(ignored.flat().map((key) => `"${key}"`));
    return { join, marks: more ? [...marks, `${name} gives only the join, so ${more} had no effect.`] : marks };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { marks: [...marks, `The student's join was not used: ${error.message.replace(/(?<![.?])$/, '.')}`] };
  }
}

/** The teacher's file has a line for each student, who is named as in the overview, or by name or id alone. */
export function readJoins(
  path: string,
  submissions: readonly Submission[],
  experiments: readonly Experiment[],
): Map<Submission, Join> {
  if (experiments.length === 0) throw new InputError('--joins goes with an experiment whose groups have a "value"');
  const file = readYaml(path, 'file of joins');
  const { contents } = file.document;
  if (contents !== null && !isMap(contents)) {
    throw file.errorAt([], 'each line names a student and a join, as in Nowak: { call: SETGROUP, m1_i1: value }');
  }
  const label = ({ name, id }: Submission): string => labelOf({ submission: name, id });
  const joins = new Map<Submission, Join>();
  for (const pair of contents?.items ?? []) {
    const key = keyText(pair.key);
    // An id such as 007 is no number.
    const typed = ((isScalar(pair.key) && pair.key.source) || key).normalize().trim();
    const named = submissions.filter((one) => label(one) === typed);
    const [only, other] = named.length > 0 ? named : submissions.filter(({ name, id }) => [name, id].includes(typed));
    if (!only)
      throw file.errorAt([key], `there is no submission "${typed}". ${suggestion(typed, submissions.map(label))}`);
    if (other) throw file.errorAt([key], `"${typed}" may be "${label(only)}" or "${label(other)}"; write one of those`);
    if (joins.has(only)) throw file.errorAt([key], `${label(only)} has a line already`);
    joins.set(only, joinIn(file, [key], (file.value as Record<string, unknown>)[key], experiments));
  }
  return joins;
}

/** Lines for the teacher's file. The call is a guess from its name, and the fields are only the usual ones. */
export function offeredLines(label: string, calls: Calls, experiment: Experiment): string {
  const names = Object.keys(calls);
  const rank = (name: string): number =>
    2 * Number(/SET|JOIN|CHANGE|MOVE/i.test(name)) + Number(/GROUP|GRP|TEAM|CLASS|PRI/i.test(name));
  const call = names.toSorted((one, other) => rank(other) - rank(one))[0];
  const join = { call, m1_i1: 'pid', m1_i2: 'value', values: groupValues(experiment) };
  return `# It adds ${callsText(calls)}.\n${JSON.stringify(label)}: ${joinText(join)}`;
}
