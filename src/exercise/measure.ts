// Runs a scenario by typing at a root shell in the guest.
import { workerName } from '../build/program-names.ts';
import { GuestError, InputError } from '../errors.ts';
import { GuestShell, quoteWord } from '../guest/guest-shell.ts';
import { sum } from '../judge/numbers.ts';
import { logLines } from '../log/decode.ts';
import type { Terminal } from '../machine/types.ts';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { POLICIES, tripleOf } from './groups.ts';
import { lastRun } from './log-reader.ts';
import { completeScenario, planWindow, type Scenario, unknownPolicy } from './scenario.ts';

/** So that a typed line fits a terminal's input queue. */
const STARTS_PER_LINE = 7;
const COMMAND_SECONDS = 60;
const NO_SCHEDULER = 'has no group scheduler';

export interface GuestSetup {
  /** Where the test programs and tools are, on a system that does not come with them. */
  readonly folder?: string;
  /** What to throw when the kernel lacks the scheduler's calls. */
  readonly noScheduler?: InputError;
}

function startLines({ procs, load }: Scenario, windowTicks: number): string[] {
  const starts = tripleOf((group, index) =>
    Array.from({ length: procs[index] }, (_, count) => {
      return `./${workerName(group, count)} ${load[index]} ${sum(procs)} ${windowTicks}&`;
    }),
  ).flat();
  return Array.from({ length: Math.ceil(starts.length / STARTS_PER_LINE) }, (_, line) =>
    starts.slice(line * STARTS_PER_LINE, (line + 1) * STARTS_PER_LINE).join(''),
  );
}

/** The schedstat that gave this output has since left its slot to the one that will measure. */
function checkRoom(schedstatOutput: string, wanted: number): void {
  const snapshot = lastRun(logLines(schedstatOutput))?.snapshots.at(-1);
  if (!snapshot) throw new GuestError(`schedstat printed no snapshot:\n${schedstatOutput}`);
  const room = snapshot.slots - snapshot.processes.length;
  if (wanted > room) {
    throw new InputError(
      `more processes than slots: ${wanted} were asked for, and this kernel has room for ${room}; ` +
        'ask for fewer with --procs, or raise NR_PROCS in include/minix/config.h and rebuild',
    );
  }
}

/** Returns everything that the terminal printed: the log to give to `verify`. */
export async function measure(
  terminal: Terminal,
  given: Partial<Scenario> = {},
  { folder, noScheduler }: GuestSetup = {},
): Promise<string> {
  const scenario = completeScenario(given);
  const { ticks, roundTicks } = planWindow(scenario);
  // A kernel that never starts a round of its own makes each end of the window up to two rounds late.
  const seconds = COMMAND_SECONDS + Math.ceil((ticks + 5 * roundTicks) / TICKS_PER_SECOND);
  const shell = new GuestShell(terminal);
  const type = async (command: string, limit: number): Promise<string> => {
    const { output, status } = await shell.run(command, { seconds: limit });
    if (status === 0) return output;
    if (output.includes(NO_SCHEDULER)) {
      throw (
        noScheduler ?? new InputError(`this kernel ${NO_SCHEDULER}: build the image without --no-groups, or use judge`)
      );
    }
    if (command.includes('setschedule') && !POLICIES.some((policy) => policy === scenario.policy)) {
      throw unknownPolicy(scenario.policy, output.trim());
    }
    throw new GuestError(`"${command}" ended with ${status}:\n${output.trim()}`);
  };

  const tools = folder ? './' : '';
  if (folder) await type(`cd ${quoteWord(folder)}`, COMMAND_SECONDS);
  await type(`${tools}setschedule -w ${scenario.weights.join(':')} -p ${scenario.policy}`, COMMAND_SECONDS);
  checkRoom(await type(`${tools}schedstat`, COMMAND_SECONDS), sum(scenario.procs));
  // Schedstat goes first: once the last program has joined its group, the shell may wait a whole round for each turn.
  await type(`${tools}schedstat -w ${ticks} -m ${sum(scenario.procs)}&s=$!;sleep 1`, COMMAND_SECONDS);
  const lines = startLines(scenario, ticks);
  for (const line of lines.slice(0, -1)) await type(line, seconds);
  await type(`${lines.at(-1)}wait $s`, seconds);
  return terminal.transcript;
}
