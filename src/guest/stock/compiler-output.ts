// What the guest's compiler and linker printed, told with the files and lines that the user wrote.
import { posix } from 'node:path';
import { lastLines } from '../../machine/output.ts';
import type { Origin } from '../../patch/types.ts';

const MESSAGE = /^"([^"]+)", line (\d+): (.*)/;
const WARNING = /^\((warning|strict)\) /;
/** The linker lists one name a line, each with an underscore in front. */
const UNDEFINED_NAME = /^[ \t]+_(\w+)\s*$/;
const DEFINED_TWICE = /\b_(\w+): multiply defined/;
/** A makefile's echo of its step into another directory, and of a compilation. */
const CHANGE_DIRECTORY = /\bcd +([^\s;&]+)/g;
const COMPILATION = /\s([\w.+-]+\.[cs])\s*$/;
/** After such an error the compiler has lost its place, and what it says next means little. */
const SYNTAX_ERROR = /not expected$|^making function body|formal illegal$/;
const MOST_SHOWN = 5;

export interface SourceLine extends Origin {
  readonly text: string;
  /** Whether it is in a file that the user gave. */
  readonly isOwn?: boolean;
  /** Where the compiler met it, if that is among the system's sources. */
  readonly place?: { readonly path: string; readonly line: number };
}

export interface CompilerMessage {
  readonly source: SourceLine;
  readonly text: string;
  readonly isWarning: boolean;
  /** What to do about it, in a sentence. */
  readonly hint?: string | undefined;
  /** The file that was being compiled, such as `mm/table.c`, as far as the output tells. */
  readonly unit?: string | undefined;
  /** What the linker found no definition of, or more than one. */
  readonly linked?: { readonly name: string; readonly problem: 'missing' | 'twice' };
}

/** The sources as the compiler met them. */
export interface Compiled {
  /** A line of the file that the compiler called `file`, while it was last known to work in `directory`. */
  lineAt(file: string, line: number, directory: string): SourceLine | undefined;
  /** The line to blame for a name that the linker complains of. */
  lineWith(name: string, directory: string): SourceLine | undefined;
  /** Puts the cause in front of the errors, or gives them hints. */
  explain?(errors: readonly CompilerMessage[]): readonly CompilerMessage[];
}

export function compilerMessages(output: string, compiled: Compiled): CompilerMessage[] {
  let directory = '';
  let unit: string | undefined;
  let inUndefined = false;
  const fromLinker = (name: string, problem: 'missing' | 'twice'): CompilerMessage[] => {
    const source = compiled.lineWith(name, directory);
    const text = `${name} is ${problem === 'twice' ? 'defined more than once' : 'used, but defined nowhere'}`;
    return source ? [{ source, text, isWarning: false, linked: { name, problem } }] : [];
  };
  return output.split(/\r?\n/).flatMap((printed): CompilerMessage[] => {
    const missing = inUndefined ? UNDEFINED_NAME.exec(printed)?.[1] : undefined;
    inUndefined = printed === 'Undefined:' || (inUndefined && /^\s/.test(printed));
    if (missing) return fromLinker(missing, 'missing');
    const twice = DEFINED_TWICE.exec(printed)?.[1];
    if (twice) return fromLinker(twice, 'twice');

    const [, file, number, text = ''] = MESSAGE.exec(printed) ?? [];
    if (file === undefined) {
      directory = posix.basename([...printed.matchAll(CHANGE_DIRECTORY)].at(-1)?.[1] ?? directory);
      const compiling = COMPILATION.exec(printed)?.[1];
      unit = compiling && posix.join(directory, compiling);
      return [];
    }
    const source = compiled.lineAt(file, Number(number), directory) ?? { file, line: Number(number), text: '' };
    return [{ source, text, isWarning: WARNING.test(text), unit }];
  });
}

function describeMessage({ source: { file, line, text: code }, text, isWarning, hint }: CompilerMessage): string {
  const aside = !isWarning && /(^|[\s;{}])\/\//.test(code) ? ' (this compiler has no // comments)' : '';
  const below = [code.trim(), hint ?? ''].filter((part) => part !== '').map((part) => `\n  ${part}`);
  return `${file}:${line}: ${text}${aside}${below.join('')}`.replace(/[^\n\P{Cc}]/gu, ' ');
}

/** A header's message comes once for every file that includes it, and is shown once. */
export function describeMessages(messages: readonly CompilerMessage[]): string {
  const distinct = [...new Set(messages.map(describeMessage))];
  const more = distinct.splice(2 * MOST_SHOWN).length;
  return [...distinct, ...(more > 0 ? [`and ${more} more`] : [])].join('\n');
}

/** The first errors, each wording once, and none that a syntax error may have caused. */
function firstErrors(errors: readonly CompilerMessage[]): CompilerMessage[] {
  const lost = errors.findIndex(({ text }) => SYNTAX_ERROR.test(text));
  const sound = lost < 0 ? errors : errors.slice(0, lost + 1);
  return sound.filter((error) => error === sound.find(({ text }) => text === error.text)).slice(0, MOST_SHOWN);
}

/** The first errors if there are any, and otherwise the end of the output. */
export function describeFailure(output: string, compiled: Compiled): string {
  const errors = compilerMessages(output, compiled).filter(({ isWarning }) => !isWarning);
  if (errors.length === 0) {
    return output.trim() === '' ? 'It printed nothing.' : `Its output ends with:\n${lastLines(output)}`;
  }
  const first = firstErrors(errors);
  const more = errors.length - first.length;
  const rest = more === 1 ? '1 more error, which may follow' : `${more} more errors, which may follow`;
  const shown = describeMessages(compiled.explain?.(first) ?? first);
  return more > 0 ? `${shown}\nThe compiler printed ${rest} from this.` : shown;
}
