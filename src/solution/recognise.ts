// Tells changed files for stock MINIX from patches for Minnow, so that each can be sent the right way.
import { InputError } from '../errors.ts';
import { toText } from '../patch/text.ts';
import { plainBytes } from '../text/decode.ts';
import { isPatch } from './diffs.ts';
import { readSolution, type SolutionFile } from './files.ts';
import { sourceName } from './match.ts';

const SYSTEM_FILE = /(^|\/)(proc\.[ch]|clock\.c|system\.c|com\.h|callnr\.h|table\.c)$/i;
/** What a diff of stock's sources has, and one of Minnow's has not. */
const STOCK_DIFF = /^(\+\+\+ .*\bminix_usr\b|[ -](?!#).*(\b_PROTOTYPE\b|\bregister struct proc\b|\*={20}))/m;

/** Whole files of stock's with no patch beside them, a diff of stock's, or neither. */
export function stockShapeOf(files: readonly SolutionFile[]): 'files' | 'diff' | undefined {
  const plain = files.map(({ name, bytes }) => ({ name, bytes: plainBytes(bytes) }));
  const patches = plain.filter((file) => isPatch(file, files.length === 1)).map(({ bytes }) => toText(bytes));
  if (patches.length > 0)
    return patches.some((text) => /^@@ -\d/m.test(text) && STOCK_DIFF.test(text)) ? 'diff' : undefined;
  return files.some(({ name }) => SYSTEM_FILE.test(sourceName(name))) ? 'files' : undefined;
}

/** What cannot be read is neither: whoever reads it next will say why. */
function stockShapeAt(path: string): ReturnType<typeof stockShapeOf> {
  try {
    return stockShapeOf(readSolution(path).files);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function looksLikeStockSolution(path: string): boolean {
  return stockShapeAt(path) !== undefined;
}

/** For `--patch` on stock's sources, where a diff of them is welcome. */
export function refuseStockFiles(path: string): void {
  if (stockShapeAt(path) !== 'files') return;
  throw new InputError(`${path} holds whole changed files, not patches; give it as --solution, in place of --patch`);
}
