// What is left open in a file. The compiler reads on, and reports it in another place or even in another file.
import type { CompilerMessage } from '../../guest/stock/compiler-output.ts';
import type { Written } from './written.ts';

type Finder = (written: Written, path: string) => CompilerMessage | undefined;

/** A comment beside code that runs into the next one has lost its end. One on its own may be hiding code on purpose. */
const openComment: Finder = (written, path) => {
  const comment = written.parse(path).comments.find((candidate) => {
    const { text } = candidate;
    if (!text.startsWith('/*') || (text.endsWith('*/') && !/\n.*\/\*/.test(text))) return false;
    const line = written.at(path, candidate);
    return !text.endsWith('*/') || (written.isNew(line) && !line.text.trimStart().startsWith('/*'));
  });
  return comment && written.error(path, comment, 'this comment is not closed', 'End it with */.');
};

const openBrace: Finder = (written, path) => {
  const brace = written.parse(path).unclosedBrace;
  const hint = 'A } is missing somewhere between this line and the next function.';
  return brace && written.error(path, brace, 'this { is never closed', hint);
};

/** Something outside all functions that has not ended when an #include, a #define or the end of the file comes. */
const openDeclaration: Finder = (written, path) => {
  const file = written.parse(path);
  const bodies = new Set(file.blocks.filter(({ kind }) => kind === 'function').map(({ open }) => open));
  let length = 0;
  for (const index of file.outerTokens(0, file.tokens.length)) {
    length = file.token(index).text === ';' || bodies.has(index) ? 0 : length + 1;
    if (length === 0) continue;
    const [last, next] = [file.token(file.closer(index)), file.token(file.closer(index) + 1)];
    const isCut = next.text === '' || file.directives.some(({ start }) => start > last.start && start < next.start);
    if (!isCut || last.text === '}' || !written.isNew(written.at(path, last))) continue;
    if (length === 1) return written.error(path, last, `"${last.text}" is a stray word`, 'Delete it.');
    const hint = 'End it with one. If it is not meant as C, make it a comment.';
    return written.error(path, last, 'this line has no semicolon at its end', hint);
  }
  return undefined;
};

export function unfinishedIn(written: Written, path: string): CompilerMessage | undefined {
  return openComment(written, path) ?? openBrace(written, path) ?? openDeclaration(written, path);
}
