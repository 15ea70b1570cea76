// The library's reports. They also take results that an earlier release made and a user has kept.
import { GROUPS } from '../exercise/groups.ts';
import { fromTrace } from '../exercise/unobserved-run.ts';
import type { Measurement } from '../exercise/verdict.ts';
import { judgeWindow } from '../judge/judge.ts';
import { tally } from '../judge/tally.ts';
import type { ErrorReport, GroupFigures, Judgement, PhaseJudgement, Result } from '../judge/verdict.ts';
import { endTick } from '../observe/timeline.ts';
import * as html from '../report/html.ts';
import * as junit from '../report/junit.ts';
import * as terminal from '../report/terminal.ts';
import * as trace from '../report/trace.ts';

const NO_SLEEP_FIGURES = { instructionShare: null, sleepers: null, wakeDelay: null };

type SavedField = 'ok' | 'expected' | 'ratio' | 'error' | 'tolerance' | 'source' | 'policy' | 'windowTicks';

/** Of version 0.1.0. */
interface SavedVerdict extends Pick<Judgement, SavedField | 'rounds' | 'idleTicks' | 'loops' | 'failures' | 'notes'> {
  readonly groups: Readonly<Record<string, Omit<GroupFigures, 'instructions' | keyof typeof NO_SLEEP_FIGURES>>>;
}

type Saved = Result | ErrorReport | (Pick<Measurement, 'spans' | 'processes'> & { readonly verdict: SavedVerdict });

/** Earlier releases had no figures on sleepers, and always judged by ticks. */
function withSleepFigures<Phase extends PhaseJudgement>(phase: Phase): Phase {
  const groups = Object.entries(phase.groups).map(([name, group]) => [
    name,
    Object.assign({}, NO_SLEEP_FIGURES, group),
  ]);
  const processes = phase.processes.map((one) => Object.assign({ instructionShare: null, ended: false }, one));
  return { ...phase, countedBy: phase.countedBy ?? 'ticks', groups: Object.fromEntries(groups), processes };
}

function currentVerdict(verdict: Judgement | SavedVerdict): Judgement {
  if ('outcome' in verdict) return withSleepFigures({ ...verdict, phases: verdict.phases.map(withSleepFigures) });
  const outcome = verdict.ok ? 'pass' : 'fail';
  const groups = GROUPS.map((name) => [name, { ...verdict.groups[name], ...NO_SLEEP_FIGURES, instructions: null }]);
  const compared = Object.values(verdict.groups).filter(({ judged }) => judged).length;
  const name = compared >= 2 ? `the CPU is shared ${verdict.expected.join(':')}` : 'every group that can run does';
  return {
    ...verdict,
    outcome,
    countedBy: 'ticks',
    groupNames: GROUPS,
    groups: Object.fromEntries(groups),
    observed: false,
    kernel: null,
    instructions: null,
    processes: [],
    checks: [{ name, outcome, messages: verdict.failures }],
    doubts: [],
    neededSeconds: null,
    phases: [],
    provenance: { version: '0.1.0' },
  };
}

/** In a result of 0.1.0 the kernel's trace stands in for the observer. */
function current(saved: Saved): Result | ErrorReport {
  if (!('verdict' in saved)) return saved;
  const verdict = currentVerdict(saved.verdict);
  if ('observation' in saved || !('spans' in saved) || saved.spans.length === 0) return { ...saved, verdict };
  const { timeline, groupOf } = fromTrace(saved.processes, saved.spans);
  const window = { from: saved.spans[0]?.start ?? 0, until: endTick(timeline) };
  const counted = tally(timeline, { groupNames: GROUPS, groupOf }, window);
  const evidence = { steady: counted, whole: counted, roundStarts: [], tolerance: 0 };
  const { processes } = judgeWindow(evidence, { checks: [], tolerance: 0, observed: false });
  const phases = [{ window, ids: counted.processes.map(({ id }) => id) }];
  return { ...saved, verdict: { ...verdict, processes }, observation: { timeline, phases } };
}

export const renderHtml = (result: Saved): string => html.renderHtml(current(result));
export const renderJunit = (result: Saved): string => junit.renderJunit(current(result));
export const renderTrace = (result: Saved): string => trace.renderTrace(current(result));
export const renderTable = (verdict: Judgement | SavedVerdict, options?: { colour?: boolean }): string =>
  terminal.renderTable(currentVerdict(verdict), options);
