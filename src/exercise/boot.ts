// The built-in experiment: from a disk image to the verdict on int, cal and io.
import { GuestError } from '../errors.ts';
import { openSystem } from '../guest/open.ts';
import { startMachine } from '../guest/start.ts';
import { longEnough } from '../judge/duration.ts';
import { sum } from '../judge/numbers.ts';
import { provenanceOf } from '../judge/provenance.ts';
import { DEFAULT_TOLERANCE } from '../judge/ratios.ts';
import { writeLog } from '../log/log.ts';
import { failedLog, type RunOptions, switchOff, withChecksum } from '../log/plans.ts';
import type { Machine } from '../machine/machine.ts';
import { Observer } from '../observe/observer.ts';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { measure } from './measure.ts';
import { type ExercisePlan, startedWorkers } from './observed-run.ts';
import { completeScenario, planWindow, type Scenario } from './scenario.ts';
import { type Criteria, checkCriteria, type Measurement } from './verdict.ts';
import { verify } from './verify.ts';

export interface BootOptions extends Partial<Scenario>, Criteria, RunOptions {
  /** False runs without the observer, and gives a log of format 1. It shows what observing costs. */
  readonly observe?: boolean;
}

type Logged = Measurement & { log: Uint8Array };

/** As on a disk of the 1990s, so that the `disk` load mostly waits. */
const SEEK_MS = 10;

/** A guest whose test programs run on while its shell is silent has a scheduler to judge, not a failure to report. */
function starvesItsShell(error: unknown, machine: Machine, observer: Observer): boolean {
  if (!(error instanceof GuestError) || machine.stopped) return false;
  return observer.tick - observer.lastUserTick < TICKS_PER_SECOND && startedWorkers(observer.timeline()).size > 0;
}

function planOf(scenario: Scenario, options: BootOptions, notes: readonly string[]): Omit<ExercisePlan, 'unanswered'> {
  const { procs, load, weights, policy, seconds } = scenario;
  const { expect = weights, tolerance = DEFAULT_TOLERANCE } = options;
  const provenance = provenanceOf(options.provenance, {
    procs: procs.join(','),
    load: load.join(','),
    weights: weights.join(':'),
    policy,
    seconds: String(seconds),
    expect: expect.join(':'),
    tolerance: String(tolerance),
  });
  return { kind: 'exercise', scenario, expect, tolerance, provenance, notes };
}

async function bootOnce(image: Uint8Array, plan: ReturnType<typeof planOf>, options: BootOptions): Promise<Logged> {
  const { name = 'the image', observe = true, onProgress, onLog } = options;
  const prepared = await openSystem(image, name).prepareForMeasuring(sum(plan.scenario.procs));
  const machine = await startMachine({ disk: prepared.image, inPlace: true, diskDelayMs: SEEK_MS, onProgress });
  const observer = observe ? new Observer(machine) : undefined;
  let unanswered = false;
  try {
    const shell = await prepared.serialShell(machine);
    await measure(shell.terminal, plan.scenario, shell);
  } catch (error) {
    unanswered = observer !== undefined && starvesItsShell(error, machine, observer);
    if (!unanswered) {
      onLog?.(failedLog(error, machine.serial.transcript, observer?.timeline()));
      throw error;
    }
  } finally {
    switchOff(machine, options);
  }
  const { transcript } = machine.serial;
  const log = observer
    ? writeLog(transcript, { plan: { ...plan, unanswered }, timeline: observer.timeline() })
    : Buffer.from(transcript, 'latin1');
  onLog?.(log);
  return { ...verify(log, plan), log };
}

/**
 * Boots a private copy of the image, runs the scenario over the serial line, and judges the log.
 * Unless `seconds` is given, a window that is too short to tell is followed by a longer one.
 */
export async function boot(image: Uint8Array, given: BootOptions = {}): Promise<Logged> {
  const scenario = completeScenario(given);
  checkCriteria(given);
  const options = withChecksum(given, image);
  const run = (seconds: number, notes: readonly string[]): Promise<Logged> =>
    bootOnce(image, planOf({ ...scenario, seconds }, options, notes), options);
  if (given.seconds !== undefined) return run(given.seconds, []);
  return longEnough(planWindow(scenario).ticks / TICKS_PER_SECOND, run, given.onNote);
}
