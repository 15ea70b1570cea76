// Patches the sources of a stock MINIX 2.0.x. Pure: the caller reads and writes the folder or the disk image.
import { InputError } from '../errors.ts';
import { addedCalls, patchWorkspace, resultOf } from './apply.ts';
import { CALL_NUMBERS } from './calls.ts';
import { findClashes } from './clashes.ts';
import { setMacro } from './file-level.ts';
import { CONFIGURATION, inspectTree } from './inspect.ts';
import { findMissingNames } from './missing.ts';
import { originAt } from './text.ts';
import type { Change, LineOrigins, PatchFile, PatchResult, SourceTree } from './types.ts';
import { Workspace } from './workspace.ts';

const LANDMARKS = [CALL_NUMBERS, CONFIGURATION, 'src/kernel/proc.c', 'src/mm/table.c', 'src/fs/table.c'];
/** Programs that an earlier build may have left among the sources. */
const BUILT_PROGRAMS = ['src/kernel/kernel', 'src/mm/mm', 'src/fs/fs'];

function is8086Program([first, second, , cpu]: Uint8Array): boolean {
  return first === 0x01 && second === 0x03 && cpu === 0x04;
}

/** Why this is not a tree for the i386, if it is not. */
function otherProcessor(workspace: Workspace, tree: SourceTree): string | undefined {
  const { macros } = workspace.parse(CONFIGURATION);
  const settingOf = (name: string): string | undefined => {
    const values = macros.filter((macro) => macro.name.text === name).map(({ value }) => value.map(({ text }) => text));
    const [only, other] = new Set(values.map((value) => value.join('').replace(/[()]/g, '')));
    return other === undefined ? only : undefined;
  };
  if (settingOf('_WORD_SIZE') === '2') return `${CONFIGURATION} sets _WORD_SIZE to 2, for the 16-bit 8086`;
  const machine = settingOf('MACHINE');
  if (machine && !['IBM_PC', '1'].includes(machine)) return `${CONFIGURATION} sets MACHINE to ${machine}`;
  const program = BUILT_PROGRAMS.find((path) => is8086Program(tree.get(path) ?? new Uint8Array()));
  return program && `${program} was built for the 16-bit 8086`;
}

function turnOnSerialLine(workspace: Workspace): Change[] {
  const file = workspace.parse(CONFIGURATION);
  if (file.constant('NR_RS_LINES') !== 0) return [];
  const macro = file.macro(['NR_RS_LINES']);
  workspace.edit(CONFIGURATION, [setMacro(macro, '1')]);
  const origin = originAt(file.lines, macro.name.start);
  return [{ path: CONFIGURATION, description: 'set NR_RS_LINES to 1, which turns on the first serial line', origin }];
}

/** `name` is the tree as the user knows it. */
export function checkStockTree(tree: SourceTree, name: string): void {
  const { version } = inspectTree(tree);
  if (version && !version.startsWith('2.0')) {
    throw new InputError(`${name} holds the sources of MINIX ${version}, and only 2.0.x is supported`);
  }
  const missing = LANDMARKS.filter((path) => !tree.has(path));
  if (missing.length > 0) {
    throw new InputError(`${name} does not hold the sources of MINIX 2.0.x: it has no ${missing.join(', ')}`);
  }
  const reason = otherProcessor(new Workspace(tree), tree);
  if (reason) throw new InputError(`${name} is not for the i386: ${reason}. Use the sources of the i386 version`);
}

export interface StockPatchResult extends PatchResult {
  readonly origins: LineOrigins;
}

export function patchStockTree(
  tree: SourceTree,
  patches: readonly PatchFile[],
  name = 'the tree',
  { serialLine = true } = {},
): StockPatchResult {
  checkStockTree(tree, name);
  const workspace = new Workspace(tree);
  const { patched, calls } = inspectTree(tree);
  const wanted = addedCalls(patches);
  if (patched && wanted.some((call) => call in calls)) {
    const numbers = wanted.filter((call) => call in calls).map((call) => `${call} is call ${calls[call]}`);
    throw new InputError(
      `${name} is already patched (${numbers.join(', ')}). To change the patch, start from the original`,
    );
  }

  const { changes, numbers } = patchWorkspace(workspace, patches);
  const clashes = changes.length > 0 ? findClashes(workspace) : [];
  if (clashes.length > 0) {
    throw new InputError(
      `the patch brings names that ${name} already uses:\n  ${clashes.join('\n  ')}\n` +
        'Rename yours, or rename those of the patch in a copy made by "npx minix-sched init" and pass that with --patch',
    );
  }
  const missing = findMissingNames(workspace);
  if (missing.length > 0) {
    throw new InputError(
      `the patch uses names that ${name} lacks:\n  ${missing.join('\n  ')}\n` +
        'If the sources have renamed them, use the new names in your patch; "npx minix-sched init" makes a copy of ours',
    );
  }
  if (serialLine) changes.push(...turnOnSerialLine(workspace));
  return { tree: resultOf(workspace, tree), changes, numbers, origins: workspace.origins() };
}
