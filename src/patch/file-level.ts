// Places outside any function: after the includes, at the end of the file, and macros.
import { type CFile, type Macro, PlaceError } from './c-file.ts';
import { before, conditionalsAround } from './positions.ts';
import type { Edit } from './text.ts';
import type { Directive } from './tokens.ts';

/** The start of the first line after a directive that is outside every conditional. */
export function afterDirective(file: CFile, directive: Directive): number {
  return (conditionalsAround(file, directive.start)[0] ?? directive).end;
}

/** An #include further down, among the definitions, does not count. */
export function afterIncludes(file: CFile): number {
  const firstBlock = file.blocks[0]?.name.start ?? file.text.length;
  const position = file.directives
    .filter(({ name }) => name === 'include')
    .map((directive) => afterDirective(file, directive))
    .findLast((offset) => offset <= firstBlock);
  if (position === undefined) throw new PlaceError('there is no #include before the first definition');
  return position;
}

/** Inside the include guard, and before the Ctrl-Z with which DOS editors end a file. */
export function atEndOfFile(file: CFile): number {
  if (file.guardEnd !== undefined) return before(file, file.guardEnd);
  return file.text.length - Number(file.text.endsWith('\x1a'));
}

/** Changes the value alone, so the spacing and the comment stay. */
export function setMacro({ name, value, takesArguments }: Macro, text: string): Edit {
  const [first] = value;
  if (takesArguments) throw new PlaceError(`${name.text} takes arguments`);
  return { start: first?.start ?? name.end, end: (value.at(-1) ?? name).end, insert: first ? text : ` ${text}` };
}
