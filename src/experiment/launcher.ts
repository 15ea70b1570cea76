// Puts the program that starts an experiment's commands on a disk, with its script. See images/programs/launch.c.
import { Builder } from '../build/builder.ts';
import { linkProgram } from '../build/minnow.ts';
import { baseSources, PROGRAMS_FOLDER } from '../build/sources.ts';
import { InputError } from '../errors.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { addFile } from '../guest/transfer.ts';
import type { Experiment } from './experiment.ts';

/** The call by which it reports, with the script's line and a status. */
export const TELL_HOST = 0x7000;
export const NO_PROCESS = -1;

/** A process that never gets as far as its command goes by this program's name. */
const PROGRAM = '/usr/.judge/starting';
const SCRIPT = '/usr/.judge/script';
const SCRIPT_BYTES = 32_767;
const PLAIN_WORDS = /^[\w./+-]+( +[\w./:,+@%=-]+)*$/;

export interface Step {
  readonly kind: 'run' | 'start' | 'phase';
  readonly line: string;
  readonly after?: number;
}

export function stepsOf({ commands, phases }: Experiment): Step[] {
  return phases.flatMap(({ run }, index): Step[] => [
    ...run.map((line): Step => ({ kind: 'run', line })),
    ...(index === 0 ? commands : []).map((command): Step => ({ kind: 'start', ...command })),
    { kind: 'phase', line: '' },
  ]);
}

function scriptLine({ kind, line, after = 0 }: Step): string {
  const letter = kind.charAt(0);
  return `${kind === 'phase' || PLAIN_WORDS.test(line) ? letter : letter.toUpperCase()} ${after} ${line}\n`;
}

/** An earlier command may make the program, so only those that none precedes are checked. */
function refuseMissingPrograms(disk: GuestDisk, steps: readonly Step[]): void {
  const firstRun = steps.findIndex(({ kind }) => kind === 'run');
  for (const { line } of firstRun < 0 ? steps : steps.slice(0, firstRun + 1)) {
    const name = /^\.\/([\w.+-]{1,14})(?=\s|$)/.exec(line)?.[1];
    if (name === undefined || disk.stat(`${disk.home}/${name}`)) continue;
    const file = name.includes('.') ? name : `${name}.c`;
    throw new InputError(`"${line}" cannot start, because the guest has no ./${name}. Add it with --program ${file}`);
  }
}

/** Returns the line that starts it. */
export async function installLauncher(disk: GuestDisk, steps: readonly Step[]): Promise<string> {
  refuseMissingPrograms(disk, steps);
  const script = new TextEncoder().encode(steps.map(scriptLine).join(''));
  if (script.length > SCRIPT_BYTES) throw new InputError(`the commands take more than ${SCRIPT_BYTES} bytes together`);
  const source = `${PROGRAMS_FOLDER}/launch.c`;
  addFile(disk, PROGRAM, await Builder.use(baseSources(), {}, (builder) => linkProgram(builder, 'launch', [source])));
  addFile(disk, SCRIPT, script);
  return `${PROGRAM} ${SCRIPT}\n`;
}
