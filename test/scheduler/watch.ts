// What the observer saw of each group, worked out apart from the judge so that a fault there cannot hide one here.
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { openSystem } from '../../src/guest/open.ts';
import { startMachine } from '../../src/guest/start.ts';
import { INSTRUCTIONS_PER_SECOND } from '../../src/machine/machine.ts';
import { Observer } from '../../src/observe/observer.ts';

export const TICK = INSTRUCTIONS_PER_SECOND / 60;
const SETPROCGROUP = 78;
const WARM_UP_TICKS = 300;

/** Types the commands at a root shell, and lets the guest run. The result covers the time after a warm-up. */
export async function watch(image, commands, seconds, afterwards = async () => {}) {
  const prepared = await openSystem(image).prepareForMeasuring(0);
  const machine = await startMachine({ disk: prepared.image, diskDelayMs: 10 });
  try {
    const observer = new Observer(machine);
    observer.addedCallLimit = Infinity;
    const { terminal, folder } = await prepared.serialShell(machine);
    const shell = new GuestShell(terminal);
    for (const command of folder ? [`cd ${folder}`, 'PATH=$PATH:.', ...commands] : commands) {
      const { status, output } = await shell.run(command, { seconds: 120 });
      if (status !== 0) throw new Error(`${command}: ${output}`);
    }
    const from = observer.tick + WARM_UP_TICKS;
    await machine.run(WARM_UP_TICKS / 60 + seconds);
    const groups = groupsIn(observer.timeline(), from);
    return { groups, later: await afterwards(shell, machine) };
  } finally {
    machine.close();
  }
}

/** By group number. `delays` has the ticks from each waking to the next run; `members` has instructions by process. */
export function groupsIn({ processes, events }, from) {
  const groups = [0, 1, 2, 3].map(() => ({ ticks: 0, instructions: 0, delays: [], members: new Map() }));
  const [groupOf, wokeAt, idOf] = [new Map(), new Map(), new Map()];
  for (const event of events) {
    const { kind, process, tick, clock } = event;
    const group = groups[groupOf.get(process) ?? 0];
    if (kind === 'fork') idOf.set(processes[process - 1].pid, process);
    if (kind === 'wake') wokeAt.set(process, clock);
    if (kind === 'call' && event.number === SETPROCGROUP && event.result === 0) {
      groupOf.set(idOf.get(event.words[0]) ?? process, event.words[1]);
    }
    if (kind !== 'run' || process === 0) continue;
    if (wokeAt.has(process) && tick >= from) group.delays.push((clock - wokeAt.get(process)) / TICK);
    wokeAt.delete(process);
    const ticks = Math.min(event.ticks, tick + event.ticks - from);
    if (ticks < 0) continue;
    const length = ticks < event.ticks ? (event.length * ticks) / event.ticks : event.length;
    group.ticks += ticks;
    group.instructions += length;
    group.members.set(process, (group.members.get(process) ?? 0) + length);
  }
  return groups;
}

/** The largest error among int, cal and io, as a part of the share. A weight of 0 leaves a group out. */
export function shareError(groups, measure, weights = [5, 2, 1]) {
  const judged = weights.flatMap((weight, index) => (weight > 0 ? [[groups[index + 1][measure], weight]] : []));
  const [total, whole] = [0, 1].map((column) => judged.reduce((sum, row) => sum + row[column], 0));
  return Math.max(...judged.map(([amount, weight]) => Math.abs(amount / total / (weight / whole) - 1)));
}
