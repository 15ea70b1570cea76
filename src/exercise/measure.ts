// A scenario as the lines to type at a root shell in the guest.
import { workerName } from '../build/program-names.ts';
import { GuestError, InputError } from '../errors.ts';
import { type ScriptLine, typeScript } from '../experiment/script.ts';
import { quoteWord } from '../guest/guest-shell.ts';
import type { SerialShell } from '../guest/types.ts';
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

type GuestSetup = Omit<SerialShell, 'terminal'>;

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

export function scriptOf(scenario: Scenario, { folder, noScheduler }: GuestSetup): ScriptLine[] {
  const { ticks, roundTicks } = planWindow(scenario);
  const { procs, weights, policy } = scenario;
  // A kernel that never starts a round of its own makes each end of the window up to two rounds late.
  const seconds = COMMAND_SECONDS + Math.ceil((ticks + 5 * roundTicks) / TICKS_PER_SECOND);
  const short = (command: string, check?: ScriptLine['check']): ScriptLine => ({
    command,
    seconds: COMMAND_SECONDS,
    check,
  });
  const tools = folder ? './' : '';
  return [
    ...(folder ? [short(`cd ${quoteWord(folder)}`)] : []),
    short(`${tools}setschedule -w ${weights.join(':')} -p ${policy}`, (output, status) => {
      const cure = 'build the image without --no-groups, or use judge';
      if (output.includes(NO_SCHEDULER)) throw noScheduler ?? new InputError(`this kernel ${NO_SCHEDULER}: ${cure}`);
      if (status !== 0 && !POLICIES.some((known) => known === policy)) throw unknownPolicy(policy, output.trim());
    }),
    short(`${tools}schedstat`, (output, status) => status === 0 && checkRoom(output, sum(procs))),
    // Schedstat goes first: once the last program has joined its group, the shell may wait a whole round for each turn.
    short(`${tools}schedstat -w ${ticks} -m ${sum(procs)}&s=$!;sleep 1`),
    ...startLines(scenario, ticks).map((line, at, { length }) => ({
      command: at + 1 < length ? line : `${line}wait $s`,
      seconds,
    })),
  ];
}

/** Returns everything that the terminal printed: the log to give to `verify`. */
export async function measure(
  terminal: Terminal,
  given: Partial<Scenario> = {},
  setup: GuestSetup = {},
): Promise<string> {
  await typeScript(terminal, scriptOf(completeScenario(given), setup));
  return terminal.transcript;
}
