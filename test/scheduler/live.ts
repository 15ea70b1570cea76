import { compileProgram } from '../../src/build/compile-program.ts';
import { lastRun } from '../../src/exercise/log-reader.ts';
import { logLines } from '../../src/log/decode.ts';
import { guestSource } from '../minnow/harness.ts';

/** What `schedstat -t` shows now: the snapshot, and as much of the trace as the kernel has kept. */
export async function look(guest) {
  const { output } = await guest.run('schedstat -t', 120);
  const { snapshots, spans } = lastRun(logLines(output));
  return { ...snapshots[0], spans };
}

export async function wait(guest, seconds) {
  await (await guest.boot()).machine.run(seconds);
}

export const pidOf = ({ processes }, name) => processes.find((process) => process.name === name).pid;

/** Installs guest/scheduler/actor.c under each of the names. */
export const actors =
  (...names) =>
  async () => {
    const bytes = await compileProgram([guestSource('scheduler/actor')]);
    return names.map((name) => ({ path: `/bin/${name}`, bytes, mode: 0o755 }));
  };
