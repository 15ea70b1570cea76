// Adds #line directives, so that the compiler reports each line under the name and number it had where it was written.
import { endsBranch } from './conditionals.ts';
import { joinLines, type Line, lineEndOf, toText } from './text.ts';
import { isDirective, outline } from './tokens.ts';
import type { Origin } from './types.ts';

function directiveFor({ file, line }: Origin): string {
  const name = toText(Buffer.from(file))
    .replace(/["\\]/g, '\\$&')
    .replace(/[\r\n]/g, ' ');
  return `#line ${line} "${name}"`;
}

export function withLineDirectives(lines: readonly Line[], path: string): Line[] {
  const { items, comments } = outline(joinLines(lines));
  const branchEnds = new Set(
    items
      .filter(isDirective)
      .filter(endsBranch)
      .map(({ end }) => end),
  );
  const lineEnd = lineEndOf(lines);
  const result: Line[] = [];
  let believed: Origin | undefined = { file: path, line: 1 };
  let offset = 0;
  let comment = 0;
  for (const [index, line] of lines.entries()) {
    // A directive in a skipped branch was not obeyed, so after each branch the compiler has to be told again.
    if (branchEnds.has(offset) && result.length > index) believed = undefined;
    while ((comments[comment]?.end ?? Number.POSITIVE_INFINITY) <= offset) comment++;
    const inComment = (comments[comment]?.start ?? offset) < offset;
    const continued = /\\\r?\n$/.test(lines[index - 1]?.text ?? '');
    const { origin } = line;
    if (!inComment && !continued && (believed?.file !== origin.file || believed.line !== origin.line)) {
      result.push({ text: directiveFor(origin) + lineEnd, origin });
      believed = origin;
    }
    result.push(line);
    believed &&= { file: believed.file, line: believed.line + 1 };
    offset += line.text.length;
  }
  return result;
}
