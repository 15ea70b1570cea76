// A run that is typed at a root shell on the serial line, one command after another.
import { GuestError } from '../errors.ts';
import { GuestShell } from '../guest/guest-shell.ts';
import { openSystem } from '../guest/open.ts';
import type { SerialShell } from '../guest/types.ts';
import type { Plan, Result } from '../judge/verdict.ts';
import type { RunOptions } from '../log/plans.ts';
import type { Terminal } from '../machine/types.ts';
import { TICKS_PER_SECOND, type Timeline } from '../observe/timeline.ts';
import { type Logged, runSession } from './engine.ts';

export interface ScriptLine {
  readonly command: string;
  /** In guest time. */
  readonly seconds: number;
  /** Sees how it ended, and may throw an error that says more than its status does. */
  readonly check?: (output: string, status: number) => void;
}

export interface ScriptedRun<Judged extends Result> {
  /** How many of our test programs it starts. */
  readonly processes: number;
  readonly diskDelayMs: number;
  readonly observe: boolean;
  readonly plan: Plan;
  readonly script: (shell: SerialShell) => readonly ScriptLine[];
  /** Whether the test programs have started. From then on a silent shell is the scheduler's doing, and is judged. */
  readonly started: (timeline: Timeline) => boolean;
  readonly judge: (log: Uint8Array) => Judged;
}

export async function typeScript(terminal: Terminal, script: readonly ScriptLine[]): Promise<void> {
  const shell = new GuestShell(terminal);
  for (const { command, seconds, check } of script) {
    const { output, status } = await shell.run(command, { seconds });
    check?.(output, status);
    if (status !== 0) throw new GuestError(`"${command}" ended with ${status}:\n${output.trim()}`);
  }
}

export async function runScript<Judged extends Result>(
  image: Uint8Array,
  run: ScriptedRun<Judged>,
  options: RunOptions,
): Promise<Logged<Judged>> {
  const prepared = await openSystem(image, options.name).prepareForMeasuring(run.processes);
  return runSession(
    {
      machine: { disk: prepared.image, diskDelayMs: run.diskDelayMs },
      terminal: 'serial',
      async lead(machine, observe) {
        const observer = run.observe ? observe() : undefined;
        try {
          const shell = await prepared.serialShell(machine);
          await typeScript(shell.terminal, run.script(shell));
          return { ...run.plan, unanswered: false };
        } catch (error) {
          const runsOn = observer && !machine.stopped && observer.tick - observer.lastUserTick < TICKS_PER_SECOND;
          if (!(error instanceof GuestError && runsOn && run.started(observer.timeline()))) throw error;
          return { ...run.plan, unanswered: true };
        }
      },
      judge: (_, log) => run.judge(log()),
    },
    options,
  );
}
