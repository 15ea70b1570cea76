// A workload's steps and events in plain words.
import { counted, listed } from '../judge/numbers.ts';
import { FIELD_NAMES } from './join.ts';
import { type Action, type Call, type Step, stepList, type WorkloadEvent, type WorkloadProcess } from './workload.ts';

const WORDS = {
  spin: 'computes',
  pause: 'falls asleep',
  calls: 'makes system calls without pause',
  disk: 'keeps writing to the disk',
  wait: 'waits for its children',
  respawn: 'leaves the rest to a child',
  end: 'ends',
};
const SMALL_NUMBERS = ['no', 'one', 'two', 'three', 'four', 'five', 'six'];

export function callText(call: Call): string {
  const fields = Object.entries(call).filter(([key]) => FIELD_NAMES.includes(key));
  const name = typeof call.call === 'number' ? `call ${call.call}` : call.call;
  const to = call.server === 'FS' ? ' to FS' : '';
  return `${name}${to}${fields.length > 0 ? ` with ${fields.map((field) => field.join('=')).join(' ')}` : ''}`;
}

function actionText(action: Action): string {
  const { work, sleep, calls, disk, pipe, fork, group, join, run } = action;
  const where = group === undefined ? '' : group === null ? ' in no group' : ` in ${group}`;
  if (work !== undefined) return `computes for ${counted(work, 'tick')}`;
  if (sleep !== undefined) return `sleeps for ${sleep} s`;
  if (calls !== undefined) return `makes ${counted(calls, 'system call')}`;
  if (disk !== undefined) return 'writes to the disk';
  if (pipe !== undefined) return `talks through a pipe with a child${where}`;
  if (fork !== undefined) return `forks a child${where} (which ${stepsText(stepList(fork))})`;
  if (join !== undefined) return `joins ${join}`;
  return run === undefined ? `makes ${callText(action)}` : `runs ${run}`;
}

function stepsText(steps: readonly Step[]): string {
  const parts = steps.flatMap((step) =>
    step === 'repeat' ? [] : [typeof step === 'string' ? WORDS[step] : actionText(step)],
  );
  return listed(parts) + (steps.includes('repeat') ? ', again and again' : '');
}

/** Such as "two of A and one of B". Only those that do more than compute are explained. */
export function processesText(processes: readonly WorkloadProcess[]): string {
  const counts = new Map<string, number>();
  for (const { group, steps } of processes) {
    const text = `of ${group ?? 'no group'}${steps[0] === 'spin' ? '' : ` that ${stepsText(steps)}`}`;
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  const parts = [...counts].map(
    ([text, count]) =>
      `${SMALL_NUMBERS[count] ?? count} ${count > 1 ? text.replace(' that ', ', each of which ') : text}`,
  );
  const isPlain = parts.length < 2 || !parts.some((part) => /,| and /.test(part));
  return isPlain ? listed(parts) : `${parts.slice(0, -1).join('; ')}; and ${parts.at(-1)}`;
}

/** A clause that can follow "after". */
export function eventText(event: WorkloadEvent): string {
  const { starts, kill, tell, move, to, run, press, call, shares } = event;
  const ratio = shares && `the shares become ${Object.values(shares).join(':')}`;
  if (starts.length > 0) return `${processesText(starts)} ${starts.length > 1 ? 'start' : 'starts'}`;
  if (kill !== undefined) return `${kill} is killed`;
  if (press !== undefined) return `${press} is pressed`;
  if (move !== undefined) return `${move} is moved to ${to}`;
  if (tell !== undefined) {
    const steps = stepList(event.do);
    if (steps[0] === 'spin') return `${tell} starts to compute`;
    return `${tell} ${stepsText(steps.length > 1 && steps.at(-1) === 'spin' ? steps.slice(0, -1) : steps)}`;
  }
  return ratio ?? (call === undefined ? `"${run}" runs` : `${callText(event)} is made`);
}
