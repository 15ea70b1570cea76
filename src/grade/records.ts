// Finished runs, kept in the output folder under the hash of all that went into them. That one idea gives resuming,
// merging shards, and judging identical submissions once.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readInput, writeWhole } from '../host.ts';

const limitsSchema = z.object({ seconds: z.number(), megabytes: z.number() });

const recordSchema = z.object({
  outcome: z.enum(['pass', 'fail', 'inconclusive', 'measured', 'error']),
  /** Why it did not pass. */
  messages: z.array(z.string()),
  /** What was made of the submission's files. */
  notes: z.array(z.string()),
  /** What the teacher should look at, in the way that those files were taken. */
  doubts: z.array(z.string()).optional(),
  /** The numbers of the system calls that the submission adds. */
  calls: z.record(z.string(), z.number()).optional(),
  /** Whether the kernel evidently understood in which group each process was to be. */
  grouped: z.boolean().optional(),
  /** For a fault that stress found: an experiment file that repeats it. */
  experiment: z.string().optional(),
  /** Of the phase that the verdict shows. Shares go from 0 to 1. */
  groups: z.array(
    z.object({
      name: z.string(),
      share: z.number(),
      expectedShare: z.number().nullable(),
      maxWaitTicks: z.number().nullable(),
    }),
  ),
  /** Set if one of these ended the run, so that higher ones get another try. */
  stoppedBy: limitsSchema.optional(),
  /** Set if the fault may be the host's and not the submission's, so that the next start tries again. */
  retry: z.boolean().optional(),
});

/** On the host: seconds for each build and each run, and memory for each submission. */
export type Limits = z.infer<typeof limitsSchema>;
export type RunRecord = z.infer<typeof recordSchema>;

/** What is known of a submission once it is built, and holds for all its runs. */
export type Remarks = Pick<RunRecord, 'notes' | 'doubts' | 'calls'>;

export interface RunFiles {
  readonly record: RunRecord;
  readonly report: string;
  /** For `verify`. A submission that did not build has none. */
  readonly log?: Uint8Array | undefined;
}

/** From the output folder, with forward slashes. */
export function runPath(key: string, ending: 'json' | 'html' | 'log'): string {
  return `runs/${key}.${ending}`;
}

/** The record comes last, so a run that has one is whole. */
export function saveRun(out: string, key: string, { record, report, log }: RunFiles): void {
  if (log) writeWhole(join(out, runPath(key, 'log')), log);
  writeWhole(join(out, runPath(key, 'html')), report);
  writeWhole(join(out, runPath(key, 'json')), `${JSON.stringify(record, null, 2)}\n`);
}

export function readReport(out: string, path: string): string {
  return Buffer.from(readInput(join(out, path))).toString();
}

/** A damaged record counts as a missing one. */
function readRecord(folder: string, key: string): RunRecord | undefined {
  try {
    const record = recordSchema.parse(JSON.parse(readFileSync(join(folder, runPath(key, 'json')), 'utf8')));
    return existsSync(join(folder, runPath(key, 'html'))) ? record : undefined;
  } catch {
    return undefined;
  }
}

function stillHolds({ retry, stoppedBy }: RunRecord, { seconds, megabytes }: Limits): boolean {
  return !retry && (!stoppedBy || (seconds <= stoppedBy.seconds && megabytes <= stoppedBy.megabytes));
}

/** A run that need not be made again. One from another output folder is copied into `out`. */
export function findRun(out: string, others: readonly string[], key: string, limits: Limits): RunRecord | undefined {
  for (const folder of [out, ...others]) {
    const record = readRecord(folder, key);
    if (!record || !stillHolds(record, limits)) continue;
    if (folder !== out) {
      const log = join(folder, runPath(key, 'log'));
      const report = readReport(folder, runPath(key, 'html'));
      saveRun(out, key, { record, report, log: existsSync(log) ? readInput(log) : undefined });
    }
    return record;
  }
  return undefined;
}
