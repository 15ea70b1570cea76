// Reads a patch file: its encoding, which of the two formats it has, and the steps of the `@@` format.
import { InputError } from '../errors.ts';
import { plainBytes } from '../text/decode.ts';
import { braceStep, opensConditional, preprocess } from './conditionals.ts';
import { withoutFences } from './fences.ts';
import { PLACES, REPLACE_BODY, type Step } from './places.ts';
import { errorAt, joinLines, type Line, originAt, splitLines, toText } from './text.ts';
import { isDirective, outline, type Span } from './tokens.ts';
import type { PatchFile } from './types.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: git diff --color writes these
const COLOURS = /\x1b\[[\d;]*m/g;
/** Text copied from a web page may be indented with these. */
const NO_BREAK_SPACES = /\xc2\xa0/g;

export function patchLines({ name, bytes }: PatchFile): Line[] {
  const text = toText(plainBytes(bytes)).replace(COLOURS, '').replace(NO_BREAK_SPACES, ' ');
  return withoutFences(splitLines(text, name));
}

export function isUnifiedDiff(lines: readonly Line[]): boolean {
  return /^@@ -\d/.test(lines.find(isHeading)?.text ?? '');
}

export function isHeading({ text }: Line): boolean {
  return text.startsWith('@@');
}

const NAME = '[A-Za-z_]\\w*';
const PATTERNS = PLACES.map((place) => {
  const names = place.path ? `(${NAME})` : `(${NAME}(?: ?\\| ?${NAME})*)(?:\\(\\))?`;
  return { place, pattern: new RegExp(`^${place.syntax.replace('VALUE', '(.+)').replace('NAME', names)}$`, 'i') };
});

/** The compiler would blame these mistakes on some later line of the patched file, so they are caught here. */
function checkBody(heading: string, body: readonly Line[], takesCode: boolean): void {
  const { items, comments } = outline(joinLines(body));
  const fail = ({ start }: Span, message: string): never => {
    throw errorAt(originAt(body, start), message);
  };
  const comment = comments.at(-1);
  if (comment?.text.startsWith('/*') && !comment.text.endsWith('*/')) fail(comment, 'this comment is never closed');
  if (!takesCode && items[0]) fail(items[0], `only a comment may follow "@@ ${heading}", written as /* ... */`);

  const checkPairs = <T extends Span>(all: T[], step: (item: T) => number, open: string, close: string): void => {
    const unclosed: T[] = [];
    for (const item of all) {
      if (step(item) > 0) unclosed.push(item);
      else if (step(item) < 0 && !unclosed.pop()) fail(item, `this ${close} has no ${open} below "@@ ${heading}"`);
    }
    if (unclosed[0]) fail(unclosed[0], `this ${open} has no ${close}`);
  };
  const directives = items.filter(isDirective);
  checkPairs(directives, (item) => Number(opensConditional(item)) - Number(item.name === 'endif'), '#if', '#endif');
  checkPairs(preprocess(items).tokens, braceStep, '{', '}');
}

/** With single spaces, except inside quotes. */
function headingOf({ text }: Line): string {
  return text
    .slice('@@'.length)
    .replace(/("[^"]*")|\s+/g, (_, quoted?: string) => quoted ?? ' ')
    .trim();
}

function parseStep(line: Line, heading: string, body: readonly Line[], target: string | undefined): Step {
  for (const { place, pattern } of PATTERNS) {
    const match = pattern.exec(heading);
    if (!match) continue;
    checkBody(heading, body, place.takesCode);
    if (place.takesCode && place !== REPLACE_BODY && body.length === 0) {
      throw errorAt(line.origin, `no C follows "@@ ${heading}"`);
    }
    const names = match[1]?.split(/ ?\| ?/) ?? [];
    return { place, heading, names, value: match[2] ?? '', body, origin: line.origin, target };
  }
  const known = ['in PATH', ...PLACES.map(({ syntax }) => syntax)].map((syntax) => `\n  @@ ${syntax}`);
  throw errorAt(line.origin, `"@@ ${heading}" is not a place. The places are:${known.join('')}`);
}

export function parseSteps(name: string, lines: readonly Line[]): Step[] {
  const steps: Step[] = [];
  const starts = lines.flatMap((line, index) => (isHeading(line) ? [{ line, index }] : []));
  let target: string | undefined;
  starts.forEach(({ line, index }, at) => {
    const heading = headingOf(line);
    const below = lines.slice(index + 1, starts[at + 1]?.index);
    const body = below.slice(0, below.findLastIndex(({ text }) => text.trim() !== '') + 1);
    if (/^in /i.test(heading)) {
      checkBody(heading, body, false);
      target = heading.slice('in '.length);
    } else steps.push(parseStep(line, heading, body, target));
  });
  if (steps.length > 0) return steps;
  throw new InputError(
    `${name} is not a patch: no line starts with a place such as "@@ replace body of sched", ` +
      'and it is not a unified diff (diff -u)',
  );
}
