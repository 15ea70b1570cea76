// How a student repeats a run, from the folder of their own work.
import { basename } from 'node:path';
import { joinText } from './joins.ts';
import type { RunRecord } from './records.ts';
import type { RubricItem } from './rubric.ts';
import type { Course } from './stock-bench.ts';

export interface Setting {
  readonly course: Course | undefined;
  readonly segmentLimits: boolean;
}

/** What to do, and what to type for it. */
export type Step = readonly [instruction: string, text: string];

const FAULT_FILE = 'stress.yaml';

/** Double quotes mean the same to sh, PowerShell and cmd. What they cannot hold is escaped for sh. */
function quoted(word: string): string {
  return /^[\w.:/=-]+$/.test(word) ? word : `"${word.replace(/["$`\\]/g, '\\$&')}"`;
}

/** It names no folder or address of the teacher's, and no password. */
function systemWords({ course, segmentLimits }: Setting): string[] {
  const disk = course && basename(course.image.replace(/^(https?:[^?#]*).*/is, '$1'));
  const system = course
    ? ['--image', disk ?? '', '--rebuild', course.rebuild, '--solution', '.']
    : ['--no-groups', '--patch', '.'];
  return segmentLimits ? system : [...system, '--no-segment-limits'];
}

function trialWords({ trial, path }: RubricItem): string[] {
  if (trial.command !== 'boot') return [trial.command, ...(path ? [basename(path)] : [])];
  const flags = Object.entries(trial.scenario).flatMap(([flag, value]) => [
    `--${flag}`,
    [value].flat().join(flag === 'weights' ? ':' : ','),
  ]);
  return ['boot', ...flags];
}

export function repeatSteps(item: RubricItem, { experiment: fault }: RunRecord, setting: Setting): Step[] {
  const run = (words: readonly string[]): Step => [
    'Run this in the folder with all of your work:',
    ['npx', 'minix-sched', ...words, ...systemWords(setting)].map(quoted).join(' '),
  ];
  if (fault) return [[`Save this as ${FAULT_FILE}:`, fault.trim()], run(['judge', FAULT_FILE])];
  const { hasOwnJoin, path = '', trial } = item;
  const join: Step = [`Make this the join of ${basename(path)}:`, `join: ${joinText(trial.experiment?.join ?? {})}`];
  return [...(hasOwnJoin ? [join] : []), run(trialWords(item))];
}
