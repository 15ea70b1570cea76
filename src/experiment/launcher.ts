// Puts the program that acts out an experiment on a disk, with its script. See images/programs/launch.
import { Builder } from '../build/builder.ts';
import { linkProgram } from '../build/minnow.ts';
import { baseSources, PROGRAMS_FOLDER } from '../build/sources.ts';
import { InputError } from '../errors.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { addFile } from '../guest/transfer.ts';
import { assemble, type Cue, type Kernel } from '../workload/assemble.ts';
import { callNumber, fieldFor } from '../workload/join.ts';
import type { Workload, WorkloadProcess } from '../workload/workload.ts';
import { commandLine, type Experiment } from './experiment.ts';

/** The call by which it reports, with the cue's index and a status. */
export const TELL_HOST = 0x7000;
export const NO_PROCESS = -1;

/** A process that never gets as far as a command goes by this program's name. */
export const LAUNCHER_NAME = 'starting';
const PROGRAM = `/usr/.judge/${LAUNCHER_NAME}`;
const SCRIPT = '/usr/.judge/script';

const runCue = (line: string): Cue => ({ kind: 'run', line });

function startCue(process: WorkloadProcess): Cue {
  const steps = process.steps.map((step) =>
    typeof step === 'object' && step.run ? { run: commandLine(step.run) } : step,
  );
  const last = steps.at(-1);
  return {
    kind: 'start',
    line: (typeof last === 'object' && last.run) || process.name,
    process: { ...process, steps },
  };
}

function workloadCues({ processes, events }: Workload): Cue[] {
  const starting = (some: readonly WorkloadProcess[]): Cue[] => [...some.map(startCue), { kind: 'release', line: '' }];
  return [
    { kind: 'begin', line: '' },
    ...starting(processes),
    ...events.flatMap((event): Cue[] => [
      { kind: 'event', line: '', event },
      ...(event.run === undefined ? [] : [runCue(commandLine(event.run))]),
      ...(event.starts.length > 0 ? starting(event.starts) : []),
    ]),
  ];
}

export function cuesOf({ commands, phases, workload }: Experiment): Cue[] {
  const starts = commands.map(({ line, after }) =>
    startCue({ name: '', group: null, steps: [...(after > 0 ? [{ sleep: after }] : []), { run: line }] }),
  );
  return phases.flatMap(({ run }, index): Cue[] => [
    ...run.map(runCue),
    ...(workload ? workloadCues(workload) : [...(index === 0 ? starts : []), { kind: 'phase', line: '' } as const]),
  ]);
}

/** What the experiment's names mean on this disk. */
export function kernelOn(disk: GuestDisk, { join, workload }: Experiment): Kernel {
  const values = new Map([...(workload?.values ?? []), ...Object.entries(join?.values ?? {})]);
  if (!join && values.size > 0) {
    throw new InputError(
      'the groups have values, but no "join" says which call takes them. Add a line such as\n' +
        '  join: { call: SETGROUP, m1_i1: pid, m1_i2: value }',
    );
  }
  if (join && !fieldFor(join, 'pid') && workload?.events.some(({ move }) => move !== undefined)) {
    throw new InputError('"move" needs a "join" with a field for the pid. Tell the process to join instead');
  }
  return { join, values, numberOf: (call) => callNumber(disk, call) };
}

/** An earlier command may make the program, so only those that none precedes are checked. */
function refuseMissingPrograms(disk: GuestDisk, cues: readonly Cue[]): void {
  const firstRun = cues.findIndex(({ kind }) => kind === 'run');
  for (const { line } of firstRun < 0 ? cues : cues.slice(0, firstRun + 1)) {
    const name = /^\.\/([\w.+-]{1,14})(?=\s|$)/.exec(line)?.[1];
    if (name === undefined || disk.stat(`${disk.home}/${name}`)) continue;
    const file = name.includes('.') ? name : `${name}.c`;
    throw new InputError(`"${line}" cannot start, because the guest has no ./${name}. Add it with --program ${file}`);
  }
}

let linked: Uint8Array | undefined;

async function launcher(): Promise<Uint8Array> {
  linked ??= await Builder.use(baseSources(), {}, (builder) =>
    linkProgram(builder, 'launch', builder.sourcesIn(`${PROGRAMS_FOLDER}/launch`)),
  );
  return linked;
}

/** Returns the line that starts it. */
export async function installLauncher(disk: GuestDisk, cues: readonly Cue[], kernel: Kernel): Promise<string> {
  refuseMissingPrograms(disk, cues);
  const script = assemble(cues, kernel);
  addFile(disk, PROGRAM, await launcher());
  addFile(disk, SCRIPT, script);
  return `${PROGRAM} ${SCRIPT}\n`;
}
