// The added system calls that the test programs made, and those that the kernel must refuse.
import { type AddedCall, family } from '../../observe/timeline.ts';
import { matches } from '../membership.ts';
import { counted } from '../numbers.ts';
import { named, type Tally } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type Check, type CheckOf, type Evidence, failedIf, passed, undecided } from './check.ts';

const CALLS_SHOWN = 8;
/** MINIX's own compiler tries this call, and does without it. */
const COMPILERS_CALL = 100;

/** By the experiment's processes, and by the commands that their launcher ran between the phases. */
function callsMade({ timeline, roster: { groupOf }, window }: Tally): AddedCall[] {
  const launchers = timeline.processes.flatMap(({ id, parent }) =>
    groupOf.has(id) && !groupOf.has(parent) ? parent : [],
  );
  const callers = family(timeline, launchers);
  for (const id of launchers) callers.delete(id);
  return timeline.events.filter(
    (event): event is AddedCall => event.kind === 'call' && callers.has(event.process) && event.tick < window.until,
  );
}

export const wasRefused = ({ result = 0 }: AddedCall): boolean => result < 0;

const ERRORS: Readonly<Record<number, string>> = {
  1: 'EPERM',
  3: 'ESRCH',
  14: 'EFAULT',
  22: 'EINVAL',
  38: 'ENOSYS: the kernel has no such call',
};

function errorText({ result = 0 }: AddedCall): string {
  return `error ${-result}${ERRORS[-result] ? ` (${ERRORS[-result]})` : ''}`;
}

function callText({ process, number, words: [i1, i2, i3] }: AddedCall, { timeline }: Tally): string {
  const caller = timeline.processes[process - 1];
  return `${caller ? named(caller) : 'A process'} made call ${number} with m1_i1=${i1} m1_i2=${i2} m1_i3=${i3}`;
}

export function checkRefused(check: CheckOf<'refused'>, { whole }: Evidence): Finding {
  const fields = Object.entries(check.where).map(([field, value]) => `${field}=${value}`);
  const call = `${check.number === undefined ? 'a call' : `call ${check.number}`}${fields[0] ? ` with ${fields.join(' ')}` : ''}`;
  const name = `${call} is refused`;
  const calls = callsMade(whole).filter((made) => matches(check, made));
  const accepted = calls.find(({ result = -1 }) => result >= 0);
  if (accepted) {
    return failedIf(name, [`${callText(accepted, whole)}, and it returned ${accepted.result} in place of an error.`]);
  }
  const unanswered = calls.find(({ result }) => result === undefined);
  if (unanswered) return undecided(name, `${callText(unanswered, whole)}, and got no answer.`);
  return calls.length > 0 ? passed(name) : undecided(name, `No process made ${call}. The test program must make it.`);
}

/** The calls to tell the processes apart by, while that is still to be done, and those that were refused by surprise. */
export function callNotes(shown: Tally, checks: readonly Check[]): string[] {
  const sorted = shown.groups.every(({ members }) => members.length > 0) && shown.processes.some(({ group }) => group);
  const unsorted = !sorted && (shown.groups.length > 0 || checks.length === 0);
  const meant = (call: AddedCall): boolean => checks.some((check) => check.kind === 'refused' && matches(check, call));
  const alike = new Map<unknown, [AddedCall, ...AddedCall[]]>();
  for (const call of callsMade(shown)) {
    if (wasRefused(call) ? call.number === COMPILERS_CALL || meant(call) : !unsorted) continue;
    const key = unsorted ? call : `${call.number} ${call.result}`;
    if (!alike.get(key)?.push(call)) alike.set(key, [call]);
  }
  return [...alike.values()].slice(0, CALLS_SHOWN).map(([call, ...others]) => {
    const fate = wasRefused(call) ? `, and the call was refused with ${errorText(call)}` : '';
    return `${callText(call, shown)}${fate}.${others[0] ? ` That happened ${counted(others.length + 1, 'time')}.` : ''}`;
  });
}
