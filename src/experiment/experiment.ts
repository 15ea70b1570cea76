// An experiment as data: what to start, how to tell the groups apart, and what to expect in each phase.
import { basename } from 'node:path';
import { InputError } from '../errors.ts';
import { quoteWord } from '../guest/guest-shell.ts';
import type { GroupRule } from '../judge/membership.ts';
import type { Expectation } from '../judge/phases.ts';
import type { Join } from '../workload/join.ts';
import type { Workload } from '../workload/workload.ts';
import type { ExperimentSpec } from './schema.ts';

export interface Command {
  /** A line for the guest's shell. */
  readonly line: string;
  /** The seconds that it waits before it starts. */
  readonly after: number;
}

export interface Phase extends Expectation {
  /** Commands that run to their end before the phase. */
  readonly run: readonly string[];
  /** Without it, 96, and more if that is too short to tell. A phase ends early when all its programs have. */
  readonly seconds: number | undefined;
}

export interface Experiment {
  readonly name: string;
  /** What a pass is worth to `grade`. */
  readonly points: number;
  /** C files that the image must have been prepared with. */
  readonly programs: readonly string[];
  /** In percent. */
  readonly tolerance: number | undefined;
  /** All start together, as the first phase begins. */
  readonly commands: readonly Command[];
  readonly groups: readonly GroupRule[];
  readonly phases: readonly Phase[];
  readonly strict?: boolean | undefined;
  /** Whether `grade` should stress a submission that passes. */
  readonly stress?: boolean | undefined;
  readonly join?: Join | undefined;
  /** It takes the place of `commands`, and has a single phase. */
  readonly workload?: Workload | undefined;
  /** As it was written. `stress` makes its own experiments from that. */
  readonly spec?: ExperimentSpec | undefined;
}

/** A command is put in the background for the user, so their own `&` is dropped. */
export function commandLine(typed: string): string {
  const line = typed.replace(/(?<![\\&])&[\s;]*$/, '').trim();
  if (line === '' || /[\r\n\0]/.test(line))
    throw new InputError(`a command is one line of text, not ${JSON.stringify(typed)}`);
  const unquoted = line.replace(/"[^"]*"|'[^']*'|\becho\b[^;&|]*/g, '');
  if (/(^|\s)[“”„‘’‚]/.test(unquoted)) {
    throw new InputError(`${line} has curly quotes, as a word processor makes them. Type straight ones, or none`);
  }
  return line;
}

/** The one to start when no command is given: the only program, the only script, or else the only C file. */
export function mainProgram(programs: readonly string[]): string | undefined {
  const [only, other] =
    [/\.(ba)?sh$/i, /\.c$/i].map((kind) => programs.filter((path) => kind.test(path))).find(({ length }) => length) ??
    programs;
  return other === undefined ? only : undefined;
}

export function commandsOr(commands: readonly Command[], programs: readonly string[]): readonly Command[] {
  if (commands.length > 0) return commands;
  const name = basename(mainProgram(programs) ?? '').replace(/\.c$/i, '');
  if (name) return [{ line: quoteWord(`./${name}`), after: 0 }];
  throw new InputError(
    'there is nothing to start. Give each group a command, as in --group "A=./spin 0", or name one with --start',
  );
}
