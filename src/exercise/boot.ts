// The built-in experiment, as data for the engine: from a disk image to the verdict on int, cal and io.
import { type Logged, withChecksum } from '../experiment/engine.ts';
import { runScript, type ScriptedRun } from '../experiment/script.ts';
import { longEnough } from '../judge/duration.ts';
import { sum } from '../judge/numbers.ts';
import { provenanceOf } from '../judge/provenance.ts';
import { DEFAULT_TOLERANCE } from '../judge/ratios.ts';
import type { RunOptions } from '../log/plans.ts';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { scriptOf } from './measure.ts';
import { type ExercisePlan, startedWorkers } from './observed-run.ts';
import { completeScenario, planWindow, type Scenario } from './scenario.ts';
import { type Criteria, checkCriteria, type Measurement } from './verdict.ts';
import { verify } from './verify.ts';

export interface BootOptions extends Partial<Scenario>, Criteria, RunOptions {
  /** False runs without the observer, and gives a log of format 1. It shows what observing costs. */
  readonly observe?: boolean;
}

/** As on a disk of the 1990s, so that the `disk` load mostly waits. */
const SEEK_MS = 10;

function runOf(scenario: Scenario, options: BootOptions, notes: readonly string[]): ScriptedRun<Measurement> {
  const { procs, load, weights, policy, seconds } = scenario;
  const { expect = weights, tolerance = DEFAULT_TOLERANCE, observe = true } = options;
  const provenance = provenanceOf(options.provenance, {
    procs: procs.join(','),
    load: load.join(','),
    weights: weights.join(':'),
    policy,
    seconds: String(seconds),
    expect: expect.join(':'),
    tolerance: String(tolerance),
  });
  const plan: Omit<ExercisePlan, 'unanswered'> = { kind: 'exercise', scenario, expect, tolerance, provenance, notes };
  return {
    processes: sum(procs),
    diskDelayMs: SEEK_MS,
    observe,
    plan,
    script: (shell) => scriptOf(scenario, shell),
    started: (timeline) => startedWorkers(timeline).size > 0,
    judge: (log) => verify(log, plan),
  };
}

/**
 * Boots a private copy of the image, runs the scenario over the serial line, and judges the log.
 * Unless `seconds` is given, a window that is too short to tell is followed by a longer one.
 */
export async function boot(image: Uint8Array, given: BootOptions = {}): Promise<Logged<Measurement>> {
  const scenario = completeScenario(given);
  checkCriteria(given);
  const options = withChecksum(given, image);
  const run = (seconds: number, notes: readonly string[]): Promise<Logged<Measurement>> =>
    runScript(image, runOf({ ...scenario, seconds }, options, notes), options);
  if (given.seconds !== undefined) return run(given.seconds, []);
  return longEnough(planWindow(scenario).ticks / TICKS_PER_SECOND, run, given.onNote);
}
