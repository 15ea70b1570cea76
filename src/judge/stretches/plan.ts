// What a log says about the run of a workload.
import type { Window } from '../../observe/timeline.ts';
import type { PerGroup } from '../checks/check.ts';
import type { GroupRule } from '../membership.ts';
import type { Expectation } from '../phases.ts';
import type { Plan } from '../verdict.ts';
import type { JoinCall } from './spells.ts';

export interface SeenEvent {
  readonly tick: number;
  /** A clause, such as "A1 is killed". */
  readonly text: string;
  readonly kills: boolean;
  readonly shares?: PerGroup<number> | undefined;
  /** The place among the timeline's events of a call that it made, and whether that must fail. */
  readonly call?: { readonly index: number; readonly text: string; readonly refused: boolean } | undefined;
}

export interface WorkloadPlan extends Plan, Expectation, Window {
  readonly kind: 'workload';
  readonly strict: boolean;
  /** What the console showed. It is kept only for a check that needs it. */
  readonly printed?: string | undefined;
  readonly groups: readonly GroupRule[];
  /** The id of each started process, and the name of those that run no command. */
  readonly commands: readonly number[];
  readonly names: readonly (string | null)[];
  readonly join?: JoinCall | undefined;
  readonly events: readonly SeenEvent[];
  /** The events that did not take place in time. */
  readonly missed: readonly string[];
}
