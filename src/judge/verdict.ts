// What a verdict holds, for any number of named groups. `--json` prints a Judgement as it is.
import type { Timeline, Window } from '../observe/timeline.ts';

/** `inconclusive`: the run was sound but cannot tell. `measured`: nothing was expected. */
export type Outcome = 'pass' | 'fail' | 'inconclusive' | 'measured';

/** What one check found. */
export interface Finding {
  /** What was checked, such as "the CPU is shared 5:2:1". It holds no measured figure. */
  readonly name: string;
  readonly outcome: Exclude<Outcome, 'measured'>;
  /** Why it did not pass, in sentences. In a pass, what it is worth. */
  readonly messages: readonly string[];
  /** Set when a window this many times as long would probably tell. */
  readonly longer?: number;
  /** No tolerance would settle the doubt. */
  readonly exact?: boolean;
  /** The doubt is about chance, which the longest window settles. */
  readonly chance?: boolean;
  /** The error that a pass allowed, as a fraction, if chance made that more than the tolerance. */
  readonly margin?: number;
  /** Nobody asked for this check: it goes with any other. */
  readonly implied?: boolean;
}

export interface Witness {
  /** In the order of `groupNames`, scaled to the sum of the expected ratio. With none expected, in percent. */
  readonly ratio: readonly number[];
  /** The largest |share / expected share - 1| among the groups compared. */
  readonly error: number;
}

/** From waking to running, over all the wakings of a group's members. */
export interface WakeDelay {
  readonly wakes: number;
  readonly medianMs: number;
  readonly p99Ms: number;
  readonly worstMs: number;
}

/** A null is something that this kind of log does not tell. */
export interface GroupFigures {
  readonly processes: number;
  /** Quanta per round, as the kernel reports it. */
  readonly budget: number | null;
  readonly ticks: number;
  /** Run by its members, or by the system on their bill. */
  readonly instructions: number | null;
  /** Its part, from 0 to 1, of all the groups' instructions. */
  readonly instructionShare: number | null;
  /** Members that slept in the window. */
  readonly sleepers: number | null;
  /** Also null if none woke. */
  readonly wakeDelay: WakeDelay | null;
  /** The longest time for which a member could run and none did. */
  readonly maxWaitTicks: number | null;
  /** The most ticks by which a `think` member came back late from a sleep. */
  readonly maxWakeTicks: number | null;
  /** The part of the window, from 0 to 1, in which a member could run. */
  readonly wanted: number | null;
  /** Whether its share counts: it has members, and they always wanted the CPU. */
  readonly judged: boolean;
  /** Its part, from 0 to 1, of all the groups' ticks. */
  readonly share: number;
  /** The part that it should have had, given what the unjudged groups took. Null if it is one of them. */
  readonly expectedShare: number | null;
  /** What our test programs in it do. */
  readonly load: string | null;
  /** What its members say they got done; for `cpu`, thousands of loops. */
  readonly work: number | null;
}

export interface ProcessFigures {
  readonly pid: number;
  /** Treat it as text. */
  readonly name: string;
  readonly group: string | null;
  readonly ticks: number;
  /** Its part, from 0 to 1, of the ticks of all the processes listed. */
  readonly share: number;
  /** The same, of their instructions. */
  readonly instructionShare: number | null;
  /** It had ended by the end of the window. */
  readonly ended: boolean;
  /** The median number of ticks that it had in a row. Null if it had no whole turn. */
  readonly turnTicks: number | null;
  /** The longest time for which it could run and did not. */
  readonly maxWaitTicks: number | null;
}

/** What a run was made from. Files go by their names alone, without folders. */
export interface Provenance {
  /** Of minix-sched. */
  readonly version: string;
  /** The SHA-256 of the disk image. */
  readonly sha256?: string;
  /** Patches and solutions. */
  readonly changes?: readonly string[];
  /** By the flag's name, without its dashes. */
  readonly options?: Readonly<Record<string, string>>;
}

/** What a log says about its run, beside the timeline: enough to judge it again without the guest. */
export interface Plan {
  readonly kind: string;
  /** In percent. */
  readonly tolerance: number;
  readonly provenance: Provenance;
  readonly notes: readonly string[];
}

/** The figures and findings of one window. `ratio` and `error` are by ticks. */
export interface PhaseJudgement extends Witness {
  /** True for `pass` and `measured`. */
  readonly ok: boolean;
  readonly outcome: Outcome;
  /** What to call it among others, in place of "Phase 2". */
  readonly title?: string;
  /** The count that the verdict on the shares rests on. */
  readonly countedBy: 'ticks' | 'instructions';
  /** In order of first mention, which is the order of every ratio. */
  readonly groupNames: readonly string[];
  /** Empty when no shares were expected. A null is a group of which none was. */
  readonly expected: readonly (number | null)[];
  /** In percent. */
  readonly tolerance: number;
  /** `schedstat` is a run of our own test programs, `observer` one of the user's. */
  readonly source: 'schedstat' | 'observer' | 'f1';
  /** Whether the ticks were counted from outside the kernel. */
  readonly observed: boolean;
  readonly policy: string | null;
  /** Ticks billed to the groups in the window; with no groups, to the processes listed. */
  readonly windowTicks: number;
  readonly rounds: number | null;
  readonly idleTicks: number | null;
  /** The further witnesses: the kernel's own ticks beside the observer's, instructions, and the programs' loops. */
  readonly kernel: Witness | null;
  readonly instructions: Witness | null;
  readonly loops: Witness | null;
  readonly groups: Readonly<Record<string, GroupFigures>>;
  /** In order of creation. */
  readonly processes: readonly ProcessFigures[];
  readonly checks: readonly Finding[];
  /** Why it failed, in sentences. */
  readonly failures: readonly string[];
  /** Why it cannot tell, and what to change. */
  readonly doubts: readonly string[];
  /** The window, in guest seconds, that would probably tell. */
  readonly neededSeconds: number | null;
  /** What else a reader should know. */
  readonly notes: readonly string[];
}

/** The figures are those of the first phase with the worst outcome, or of the last if all went well. */
export interface Judgement extends PhaseJudgement {
  /** Every phase, if there are several. `checks`, `failures` and `doubts` above then cover them all. */
  readonly phases: readonly PhaseJudgement[];
  /** Set by `stress`. A fault's seed is null if its workload is not a generated one. */
  readonly stress?: {
    readonly level: 'ordinary' | 'strict';
    readonly seed: number;
    readonly runs: number;
    readonly fault?: { readonly seed: number | null; readonly story: string };
  };
  readonly provenance: Provenance;
}

/** What the charts are drawn from. */
export interface Observation {
  readonly timeline: Timeline;
  /** A workload from start to end, with the id and group of each of its processes. */
  readonly whole?: {
    readonly window: Window;
    readonly groups: readonly (readonly [id: number, group: string | null])[];
  };
  /** What a workload did, and when. */
  readonly events?: readonly { readonly tick: number; readonly text: string }[];
  readonly phases: readonly {
    readonly window: Window;
    /** The timeline's id of each of the phase's `processes`, in the same order. */
    readonly ids: readonly number[];
  }[];
}

export interface Result {
  readonly verdict: Judgement;
  /** An F1 dump has none. */
  readonly observation?: Observation;
}

/** A run that ended without a verdict. `--json` prints it as it is. */
export interface ErrorReport {
  readonly ok: false;
  readonly outcome: 'error';
  readonly message: string;
  readonly exitStatus: number;
  readonly provenance: Provenance;
}
