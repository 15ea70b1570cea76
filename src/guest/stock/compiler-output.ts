// What the guest's compiler printed, retold with the files and lines that the user wrote.
import { posix } from 'node:path';
import { lastLines } from '../../machine/output.ts';
import type { Origin } from '../../patch/types.ts';

const MESSAGE = /^"([^"]+)", line (\d+): (.*)/;
const WARNING = /^\((warning|strict)\) /;
const UNDEFINED = /^Undefined:\n((?:[ \t]+\S+\n?)+)/m;
/** A makefile's echo of its step into another directory. */
const CHANGE_DIRECTORY = /\bcd +([^\s;&]+)/g;
const MOST_SHOWN = 10;

export interface SourceLine extends Origin {
  readonly text: string;
}

/** The sources as the compiler met them. */
export interface Compiled {
  /** A line of the file that the compiler called `file`, while it was last known to work in `directory`. */
  lineAt(file: string, line: number, directory: string): SourceLine | undefined;
  /** The lines that the user wrote. */
  ownLines(): Iterable<SourceLine>;
}

export interface CompilerMessage {
  readonly source: SourceLine;
  readonly text: string;
  readonly isWarning: boolean;
}

function undefinedNames(output: string, compiled: Compiled): CompilerMessage[] {
  const names = UNDEFINED.exec(output)?.[1]?.match(/(?<=\s_)\w+/g) ?? [];
  const lines = names.length > 0 ? [...compiled.ownLines()] : [];
  return names.flatMap((name) => {
    const source = lines.find(({ text }) => new RegExp(`\\b${name}\\b`).test(text));
    return source ? [{ source, text: `${name} is used, but defined nowhere`, isWarning: false }] : [];
  });
}

export function compilerMessages(output: string, compiled: Compiled): CompilerMessage[] {
  let directory = '';
  const messages = output.split('\n').flatMap((printed): CompilerMessage[] => {
    const [, file, number, text = ''] = MESSAGE.exec(printed) ?? [];
    if (file === undefined) {
      directory = posix.basename([...printed.matchAll(CHANGE_DIRECTORY)].at(-1)?.[1] ?? directory);
      return [];
    }
    const source = compiled.lineAt(file, Number(number), directory) ?? { file, line: Number(number), text: '' };
    return [{ source, text, isWarning: WARNING.test(text) }];
  });
  return [...messages, ...undefinedNames(output, compiled)];
}

/** A header's message comes once for every file that includes it, and is shown once. */
export function describeMessages(messages: readonly CompilerMessage[]): string {
  const described = messages.map(({ source: { file, line, text: code }, text, isWarning }) => {
    const hint = !isWarning && /(^|[\s;{}])\/\//.test(code) ? ' (this compiler has no // comments)' : '';
    return `${file}:${line}: ${text}${hint}\n  ${code.trim()}`.trimEnd().replace(/[^\n\P{Cc}]/gu, ' ');
  });
  const distinct = [...new Set(described)];
  const more = distinct.splice(MOST_SHOWN).length;
  return [...distinct, ...(more > 0 ? [`and ${more} more`] : [])].join('\n');
}

/** The errors if there are any, and otherwise the end of the output. */
export function describeFailure(output: string, compiled: Compiled): string {
  const errors = compilerMessages(output, compiled).filter(({ isWarning }) => !isWarning);
  if (errors.length > 0) return describeMessages(errors);
  return output.trim() === '' ? 'It printed nothing.' : `Its output ends with:\n${lastLines(output)}`;
}
