// Leads from the guest compiler's errors to the line that the user has to change.
import { posix } from 'node:path';
import type { Compiled, CompilerMessage, SourceLine } from '../../guest/stock/compiler-output.ts';
import { filesRead } from '../reach.ts';
import { syntaxHint, withHint } from './hints.ts';
import { unfinishedIn } from './unfinished.ts';
import type { Written } from './written.ts';

/** The compiler says "table.c", and the kernel, MM and FS each have one. */
function pathOf({ sources: { tree, changed } }: Written, file: string, directory: string): string | undefined {
  const inDirectory = posix.resolve('/usr/src', directory, file).slice('/usr/'.length);
  if (tree.has(inDirectory)) return inDirectory;
  const ending = posix.resolve('/', file);
  const [only, other] = changed.filter((path) => `/usr/${path}`.endsWith(ending));
  return other === undefined ? only : undefined;
}

/** A new line counts before an old one, and a use before a mere declaration. */
function lineWith(written: Written, name: string, directory: string): SourceLine | undefined {
  const usesIn = (path: string): SourceLine[] => written.linesWith(path, name);
  const here = written.filesIn(`src/${directory}`).flatMap(usesIn);
  const lines = here.length > 0 ? here : written.changed.flatMap(usesIn);
  const isDeclaration = ({ text }: SourceLine): boolean => /_PROTOTYPE|\bextern\b|^PRIVATE|^static/.test(text);
  const rank = (line: SourceLine): number => (written.isNew(line) ? 0 : 2) + Number(isDeclaration(line));
  return lines.sort((a, b) => rank(a) - rank(b))[0];
}

/** The changed files that the compiler had open for this error. */
function suspects(written: Written, { unit }: CompilerMessage): readonly string[] {
  const read = filesRead(written.sources.tree).get(`src/${unit}`);
  return written.changed.filter((path) => read?.includes(path) ?? true);
}

/** Something left open in one of the files, to be shown in place of the error that it led to. */
function causeOf(written: Written, error: CompilerMessage, paths: readonly string[]): CompilerMessage | undefined {
  if (error.linked) return undefined;
  const { file, line, place } = error.source;
  const comesLater = (other: SourceLine): boolean =>
    other.place?.path === place?.path && (other.place?.line ?? 0) > (place?.line ?? 0);
  const cause = paths.map((path) => unfinishedIn(written, path)).find((found) => found && !comesLater(found.source));
  return cause && { ...cause, hint: `${cause.hint}\n  The compiler noticed it at ${file}:${line}: ${error.text}` };
}

function explain(written: Written, errors: readonly CompilerMessage[]): CompilerMessage[] {
  const hinted = errors.map((error) => withHint(written, error));
  const [first] = hinted;
  if (!first || first.linked) return hinted;
  const open = suspects(written, errors[0] ?? first);
  const cause = causeOf(written, first, open);
  if (cause) return [cause];

  const path = first.source.place?.path;
  if (first.hint || path === undefined || written.changed.includes(path) || open.length === 0) return hinted;
  const hint = `This file is unchanged, so look for the cause in what was read with it: ${open.join(', ')}.`;
  return [{ ...first, hint }, ...hinted.slice(1)];
}

/** For a user's program, all of whose files are new. */
export function explainProgram(written: Written, errors: readonly CompilerMessage[]): CompilerMessage[] {
  const cause = errors[0] && causeOf(written, errors[0], written.changed);
  return cause ? [cause] : errors.map((error) => ({ ...error, hint: syntaxHint(error) }));
}

export function asCompiled(written: Written): Compiled {
  return {
    lineAt(file, line, directory) {
      const path = pathOf(written, file, directory);
      return path === undefined ? undefined : written.line(path, line);
    },
    lineWith: (name, directory) => lineWith(written, name, directory),
    explain: (errors) => explain(written, errors),
  };
}
