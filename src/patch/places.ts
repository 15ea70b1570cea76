// Every `@@` place: how it is written and what it does.
import type { Block, CFile } from './c-file.ts';
import { CALL_NUMBERS, type Calls, isCallTable, TASK_NUMBERS } from './calls.ts';
import { afterIncludes, atEndOfFile, setMacro } from './file-level.ts';
import { beforeToken, insertAt } from './positions.ts';
import { addCase, atEnd, atStart, beforeLastReturn, replaceBody } from './statements.ts';
import { appendToTable } from './tables.ts';
import { type Edit, type Line, toBytes } from './text.ts';
import type { Change, Origin } from './types.ts';
import type { Workspace } from './workspace.ts';

/** One `@@` line with the C below it. */
export interface Step {
  readonly place: Place;
  /** The line without its `@@`. */
  readonly heading: string;
  /** The name in the heading, and its alternatives after `|`. */
  readonly names: readonly string[];
  readonly value: string;
  readonly body: readonly Line[];
  readonly origin: Origin;
  /** The path in the latest `@@ in`. */
  readonly target: string | undefined;
}

interface Context {
  readonly workspace: Workspace;
  readonly calls: Calls;
  readonly path: string;
  readonly file: CFile;
}

export interface Place {
  /** The heading, with NAME and VALUE standing for what the patch fills in. */
  readonly syntax: string;
  /** The file that this place is always in. */
  readonly path?: string;
  /** Otherwise only a comment may stand below the heading. */
  readonly takesCode: boolean;
  /** Makes the change and says what it was. */
  readonly apply: (step: Step, context: Context) => Pick<Change, 'description' | 'removed'>;
}

type BlockEdits = (block: Block, body: readonly Line[], context: Context) => Edit[];

function inBlock(syntax: string, kind: Block['kind'], did: string, edits: BlockEdits): Place {
  const apply: Place['apply'] = ({ names, body }, context) => {
    const block = context.file.block(kind, names);
    context.workspace.edit(context.path, edits(block, body, context));
    return { description: `${did} ${block.name.text}` };
  };
  return { syntax, takesCode: true, apply };
}

function inserting(position: (file: CFile, block: Block) => number): BlockEdits {
  return (block, body, { file }) => [insertAt(position(file, block), body)];
}

function inFile(syntax: string, did: string, position: (file: CFile) => number): Place {
  const apply: Place['apply'] = ({ body }, { workspace, path, file }) => {
    workspace.edit(path, [insertAt(position(file), body)]);
    return { description: did };
  };
  return { syntax, takesCode: true, apply };
}

/** A call's comment shares the line of its #define. */
function commentOf({ body, origin }: Step): Line {
  return {
    text: body
      .map((line) => line.text.trim())
      .join(' ')
      .trim(),
    origin,
  };
}

export const ADD_SYSTEM_CALL: Place = {
  syntax: 'add system call NAME',
  path: CALL_NUMBERS,
  takesCode: false,
  apply: (step, { calls }) => {
    const [name = ''] = step.names;
    return { description: `added system call ${name} as number ${calls.addSystemCall(name, commentOf(step))}` };
  },
};

const ADD_TASK_CALL: Place = {
  syntax: 'add task call NAME',
  path: TASK_NUMBERS,
  takesCode: false,
  apply: (step, { calls }) => {
    const [name = ''] = step.names;
    return { description: `added task call ${name} as number ${calls.addTaskCall(name, commentOf(step))}` };
  },
};

export const REPLACE_BODY: Place = {
  syntax: 'replace body of NAME',
  takesCode: true,
  apply: ({ names, body }, { workspace, path, file }) => {
    const block = file.block('function', names);
    const edit = replaceBody(file, block, body);
    workspace.edit(path, [edit]);
    const removed = new TextDecoder().decode(toBytes(file.text.slice(edit.start, edit.end))).trimEnd();
    return { description: `replaced the body of ${block.name.text}`, removed };
  },
};

export const PLACES: readonly Place[] = [
  inBlock(
    'append to struct NAME',
    'struct',
    'added fields to struct',
    inserting((file, block) => beforeToken(file, block, block.close)),
  ),
  inBlock('append to table NAME', 'table', 'added entries to', (table, body, { calls, path, file }) =>
    appendToTable(file, table, isCallTable(path, table) ? calls.tableEntries(path, table, body) : body),
  ),
  inBlock('add case to NAME', 'function', 'added cases to', (block, body, { file }) => [addCase(file, block, body)]),
  inBlock('insert at start of NAME', 'function', 'added code at the start of', inserting(atStart)),
  inBlock(
    'insert before last return of NAME',
    'function',
    'added code before the last return of',
    inserting(beforeLastReturn),
  ),
  inBlock('insert at end of NAME', 'function', 'added code at the end of', inserting(atEnd)),
  REPLACE_BODY,
  inFile('insert after includes', 'added code after the includes', afterIncludes),
  inFile('append to file', 'added code at the end', atEndOfFile),
  {
    syntax: 'set define NAME VALUE',
    takesCode: false,
    apply: ({ names, value, origin }, { workspace, path, file }) => {
      const macro = file.macro(names);
      workspace.edit(path, [{ ...setMacro(macro, value), origin }]);
      return { description: `set ${macro.name.text} to ${value}` };
    },
  },
  ADD_SYSTEM_CALL,
  ADD_TASK_CALL,
];
