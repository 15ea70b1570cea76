// From a log to a verdict. Nothing else goes in, so a boot and a later look at its log cannot disagree.
import { InputError } from '../errors.ts';
import { logLines } from './decode.ts';
import { lastRun } from './exercise/account.ts';
import { byGroup, GROUPS, type Group, sum, type Triple, tripleOf } from './exercise/groups.ts';
import { judgeRun } from './exercise/judge-run.ts';
import {
  type Criteria,
  checkCriteria,
  DEFAULT_TOLERANCE,
  hearWitness,
  type Measurement,
  shares,
  type Verdict,
  vacuousNotes,
} from './exercise/verdict.ts';
import { type GroupTimes, readF1Dump } from './f1/dumps.ts';

export type { Measurement };

const EXERCISE_RATIO: Triple = [5, 2, 1];

function judgeDump(dump: Record<Group, GroupTimes>, criteria: Criteria): Measurement {
  const { expect = EXERCISE_RATIO, tolerance = DEFAULT_TOLERANCE } = criteria;
  const judged = tripleOf((group) => dump[group].processes > 0);
  const ticks = tripleOf((group) => dump[group].ticks);
  if (!judged.includes(true)) throw new InputError('the F1 dump has no command whose name starts with int, cal or io');
  if (sum(ticks) === 0) throw new InputError('in the F1 dump the test programs have not run yet; press F1 again later');
  const { witness, failures } = hearWitness('the summed times', ticks, judged, { expect, tolerance });
  const groupShares = shares(ticks, judged, expect);
  const absent = GROUPS.filter((group) => dump[group].processes === 0);
  const verdict: Verdict = {
    ok: failures.length === 0,
    expected: expect,
    ...witness,
    tolerance,
    source: 'f1',
    policy: null,
    windowTicks: sum(ticks),
    rounds: null,
    idleTicks: null,
    loops: null,
    groups: byGroup((group, index) => ({
      ...dump[group],
      maxWaitTicks: null,
      maxWakeTicks: null,
      wanted: null,
      judged: judged[index],
      ...groupShares[index],
      load: null,
      work: null,
    })),
    failures,
    notes: [
      'These are the times since each process began, from the latest F1 dump; they settle as the run gets longer.',
      ...absent.map((group) => `The dump has no process in ${group}.`),
      ...vacuousNotes(judged),
    ],
  };
  return { verdict, spans: [], processes: [] };
}

/** Judges a serial log or pasted F1 dumps. A log that cannot be judged throws an InputError that says why. */
export function verify(log: string | Uint8Array, criteria: Criteria = {}): Measurement {
  checkCriteria(criteria);
  const lines = logLines(log);
  if (!lines.some((line) => line.trim())) throw new InputError('the log is empty');
  const run = lastRun(lines);
  if (run) return judgeRun(run, criteria);
  const dump = readF1Dump(lines);
  if (dump) return judgeDump(dump, criteria);
  throw new InputError('the log holds neither the output of schedstat nor an F1 dump');
}
