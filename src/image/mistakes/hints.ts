// A plain sentence for each error that students often meet, and the line to change where that is another one.
import { posix } from 'node:path';
import type { CompilerMessage } from '../../guest/stock/compiler-output.ts';
import type { Macro } from '../../patch/c-file.ts';
import { CALL_NUMBERS, concernsCalls, TASK_NUMBERS } from '../../patch/calls.ts';
import { type Declaration, declarationsOf } from '../../patch/declarations.ts';
import { closest } from '../../text/closest.ts';
import { partOf } from '../reach.ts';
import { sameTaskNumber, tableSlips } from './calls.ts';
import type { Written } from './written.ts';

const TYPE_WORD = /^(int|char|long|short|unsigned|struct|register|static|const|type_identifier) not expected$/i;

/** `path` is the file of the error, and `folder` that of the kernel, MM or FS. */
interface Context {
  readonly written: Written;
  readonly error: CompilerMessage;
  readonly path: string;
  readonly folder: string;
}

/** A sentence to add, a message to show instead, or nothing if the rule does not know the error. */
type Rule = (context: Context) => string | CompilerMessage | undefined;

function declaredIn(written: Written, folder: string): (Declaration & { path: string })[] {
  return written
    .filesIn(folder)
    .flatMap((path) => declarationsOf(written.parse(path)).map((declaration) => ({ ...declaration, path })))
    .filter(({ kind }) => kind !== 'local' && kind !== 'field');
}

function macrosUsed({ written, error }: Context, paths: readonly string[]): { path: string; macro: Macro }[] {
  const words: readonly string[] = error.source.text.match(/\w+/g) ?? [];
  return paths
    .filter((path) => written.sources.tree.has(path))
    .flatMap((path) => written.parse(path).macros.map((macro) => ({ path, macro })))
    .filter(({ macro }) => words.includes(macro.name.text));
}

const tableSize: Rule = ({ written, error, path }) => {
  if (!concernsCalls(path) || !/array size is negative|too many initializers/.test(error.text)) return undefined;
  const slips = tableSlips(written);
  return slips.find(({ source }) => source.place?.path === path) ?? slips[0];
};

const notLinked: Rule = ({ written, error: { linked }, path, folder }) => {
  if (!linked) return undefined;
  const { name, problem } = linked;
  if (problem === 'twice') {
    return path.endsWith('.h')
      ? 'Each file that includes this header defines it again. Declare it extern here, and define it in one .c file.'
      : 'Keep one definition, or make each one PRIVATE.';
  }
  const defined = declaredIn(written, folder).filter(({ kind }) => kind === 'function' || kind === 'variable');
  const same = defined.find((other) => other.name.text === name);
  const where = ({ path: file, name: token }: (typeof defined)[number]): string => {
    const source = written.at(file, token);
    return `${source.file}:${source.line}`;
  };
  if (same && !same.isPublic)
    return `It is PRIVATE at ${where(same)}, which hides it from other files. Make it PUBLIC.`;
  if (same) return `It is at ${where(same)}, but that is not compiled. Check the Makefile, and any #if around it.`;
  const added = defined.filter((other) => written.isNew(written.at(other.path, other.name)));
  const alike = closest(
    name,
    added.map((other) => other.name.text),
  );
  const meant = added.find((other) => other.name.text === alike);
  if (meant) return `${where(meant)} has ${alike}. Spell both the same.`;
  return `Write its definition in a .c file of ${folder}. The kernel, MM and FS cannot use each other's.`;
};

const undeclared: Rule = ({ written, error, path, folder }) => {
  const name = /^(\w+) undefined$/.exec(error.text)?.[1];
  if (!name) return undefined;
  const isNamed = (other: { name: { text: string } }): boolean => other.name.text === name;
  const has = (other: string): boolean => declaredIn(written, other).some(isNamed);
  const header = macrosUsed({ written, error, path, folder }, [TASK_NUMBERS, CALL_NUMBERS]).find(({ macro }) =>
    isNamed(macro),
  );
  if (header) return `Add #include <${posix.relative('include', header.path)}> after this file's other #include lines.`;
  if (name.startsWith('SYS_')) return `Give it a number in ${TASK_NUMBERS}, after the other SYS_ numbers.`;
  if (concernsCalls(path)) {
    if (folder === 'src/fs' && !has(folder) && has('src/mm'))
      return 'This handler is MM\'s. In FS\'s table, write "no_sys,".';
    const declare = `eclare it in ${folder}/proto.h: _PROTOTYPE( int ${name}, (void) );`;
    return has(folder) ? `D${declare}` : `Write this handler in a .c file of ${folder}, and d${declare}`;
  }
  if (folder === 'src/kernel' || has(folder) || !has('src/kernel')) return undefined;
  return "It is the kernel's, and a server cannot see it. Ask the system task with _taskcall(SYSTASK, ...).";
};

const taskNumberTwice: Rule = ({ written, error }) => {
  const number = Number(/^multiple case entry for value (\d+)/.exec(error.text)?.[1]);
  const calls = sameTaskNumber(written, number);
  const added = calls.findLast(({ isNew }) => isNew);
  const other = calls.find((call) => call !== added);
  if (!added || !other || !calls.some(({ name }) => error.source.text.includes(name))) return undefined;
  const text = `${added.name} is ${number}, and so is ${other.name}`;
  return written.error(TASK_NUMBERS, added.macro.name, text, 'Give it a number above all the other SYS_ numbers.');
};

/** The compiler reports what a macro holds where the macro is used. */
const insideMacro: Rule = (context) => {
  const { written, error, folder } = context;
  const [, token] = /^([;/.]) not expected$/.exec(error.text) ?? [];
  if (token === '.') {
    const [used] = macrosUsed(context, [`${folder}/param.h`]);
    return used && `${folder}/param.h makes "${used.macro.name.text}" a macro. Choose another name.`;
  }
  const used = macrosUsed(context, written.changed).find(({ path, macro }) =>
    token === ';' ? macro.value.at(-1)?.text === ';' : token && written.at(path, macro.name).text.includes('//'),
  );
  if (!used) return undefined;
  const [what, hint] = token === ';' ? ['the semicolon', 'Delete it.'] : ['the comment', 'Write it as /* ... */.'];
  return written.error(used.path, used.macro.name, `${what} becomes a part of ${used.macro.name.text}`, hint);
};

export function syntaxHint({ text, source }: CompilerMessage): string | undefined {
  if (text === 'identifier not expected' && concernsCalls(source.place?.path ?? ''))
    return 'The entry above this one needs a comma.';
  if (text === '} not expected') return 'The line above may lack its semicolon.';
  if (!TYPE_WORD.test(text) || !/^\s/.test(source.text)) return undefined;
  return 'This compiler takes declarations only at the start of a block, before any statement, and not in a for.';
}

const RULES: Rule[] = [
  tableSize,
  notLinked,
  undeclared,
  taskNumberTwice,
  insideMacro,
  ({ error }) => syntaxHint(error),
];

export function withHint(written: Written, error: CompilerMessage): CompilerMessage {
  const path = error.source.place?.path;
  if (path === undefined) return error;
  const context = { written, error, path, folder: partOf(path) ?? partOf(`src/${error.unit}`) ?? 'src/kernel' };
  for (const rule of RULES) {
    const found = rule(context);
    if (found) return typeof found === 'string' ? { ...error, hint: found } : found;
  }
  return error;
}
