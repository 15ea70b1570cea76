// Takes a patch out of the Markdown that it was copied with.
import { joinLines, type Line } from './text.ts';
import { outline } from './tokens.ts';

const FENCE = /^(\s*)(```|~~~)[`~]*[^`]*$/;
const PATCH_LINE = /^(@@|diff |Index: |--- \S)/;

function endsInComment(lines: readonly Line[]): boolean {
  const comment = outline(joinLines(lines)).comments.at(-1)?.text ?? '';
  return comment.startsWith('/*') && !comment.endsWith('*/');
}

/** A fence in a list item is indented, and so is the patch in it. */
function dedented(lines: readonly Line[]): readonly Line[] {
  if (lines.some(({ text }) => text.startsWith('@@'))) return lines;
  const indent = lines.map(({ text }) => FENCE.exec(text)?.[1]).find(Boolean);
  if (!indent) return lines;
  return lines.map((line) => (line.text.startsWith(indent) ? { ...line, text: line.text.slice(indent.length) } : line));
}

/**
 * Drops the fences, and what follows a closing one until the patch goes on. Backquotes in a C comment or in a diff's
 * own lines are not fences.
 */
export function withoutFences(all: readonly Line[]): Line[] {
  const kept: Line[] = [];
  let heading: number | undefined;
  let isOpen = false;
  let isProse = false;
  const isFence = ({ text }: Line): boolean => {
    if (!FENCE.test(text)) return false;
    if (isProse || heading === undefined) return true;
    return /^@@ -\d/.test(kept[heading]?.text ?? '') ? /^\S/.test(text) : !endsInComment(kept.slice(heading + 1));
  };
  for (const line of dedented(all)) {
    if (isFence(line)) {
      const below = heading === undefined ? undefined : kept.slice(heading + 1);
      const opensBody: boolean = !isOpen && !isProse && below?.every(({ text }) => text.trim() === '') === true;
      isProse = heading !== undefined && !opensBody;
      isOpen = !isOpen;
      continue;
    }
    if (PATCH_LINE.test(line.text)) isProse = false;
    if (line.text.startsWith('@@')) heading = kept.length;
    if (!isProse) kept.push(line);
  }
  return kept;
}
