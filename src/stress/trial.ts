// Runs one experiment for a search, and keeps only what the search goes by.
import { GuestError } from '../errors.ts';
import { NoRoomError } from '../experiment/conductor.ts';
import { defineExperiment } from '../experiment/define.ts';
import { judge } from '../experiment/judge.ts';
import type { ExperimentSpec } from '../experiment/schema.ts';
import { wasExcused } from '../judge/stretches/chance.ts';
import type { ProcessFigures } from '../judge/verdict.ts';
import type { RunOptions } from '../log/plans.ts';

/** The options that can be sent to another thread. */
export type TrialOptions = Pick<RunOptions, 'name' | 'password' | 'segmentLimits' | 'provenance'>;

export interface Trial {
  /** `doubt` is a miss that chance may explain, `crash` a panic or hang, and `no room` a workload that cannot start. */
  readonly outcome: 'pass' | 'doubt' | 'fail' | 'crash' | 'no room';
  /** With `no room`, the processes that were started. */
  readonly started?: number;
  /** The stretches in which a stated expectation was seen to hold. */
  readonly confirmed: number;
  readonly processes: readonly ProcessFigures[];
}

export async function runTrial(image: Uint8Array, spec: ExperimentSpec, options: TrialOptions): Promise<Trial> {
  try {
    const { verdict } = await judge(image, defineExperiment(spec), options);
    const stretches = verdict.phases.length > 0 ? verdict.phases : [verdict];
    const doubted = stretches.some(({ checks }) => checks.some(wasExcused));
    const confirmed = stretches.filter(({ checks }) =>
      checks.some(({ implied, outcome }) => !implied && outcome === 'pass'),
    ).length;
    const outcome = verdict.outcome === 'fail' ? 'fail' : doubted ? 'doubt' : 'pass';
    return { outcome, confirmed, processes: verdict.processes };
  } catch (error) {
    if (error instanceof NoRoomError)
      return { outcome: 'no room', started: error.started, confirmed: 0, processes: [] };
    if (error instanceof GuestError) return { outcome: 'crash', confirmed: 0, processes: [] };
    throw error;
  }
}
