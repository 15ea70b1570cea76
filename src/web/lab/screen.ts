// The VGA text screen as text in the page, so that an F1 dump can be selected and copied.
import { CODE_PAGE_437 } from '../../machine/code-page.ts';
import type { Screen } from '../../machine/types.ts';
import { element } from '../../report/charts/dom.ts';

const CP437_LOW = ' ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼';
const CP437_HIGH = `⌂${CODE_PAGE_437}`;
const FIRST_HIGH = 0x7f;
const CURSOR_MARGIN = 3;
const PALETTE = '000 00a 0a0 0aa a00 a0a a50 ccc 555 55f 5f5 5ff f55 f5f ff5 fff'.split(' ');

function glyph(character: string): string {
  const code = character.charCodeAt(0);
  return CP437_LOW[code] ?? CP437_HIGH[code - FIRST_HIGH] ?? character;
}

interface Run {
  text: string;
  readonly attribute: number;
  readonly isCursor: boolean;
}

function runsOf({ rows, attributes, cursor }: Screen): Run[] {
  const runs: Run[] = [];
  for (const [row, text] of rows.entries()) {
    for (const [column, character] of [...text].entries()) {
      const attribute = attributes[row * text.length + column] ?? 0;
      const isCursor = row === cursor.row && column === cursor.column;
      const last = runs.at(-1);
      const shown = glyph(character) + (column === text.length - 1 ? '\n' : '');
      if (last?.attribute === attribute && last.isCursor === isCursor) last.text += shown;
      else runs.push({ text: shown, attribute, isCursor });
    }
  }
  return runs;
}

function runElement({ text, attribute, isCursor }: Run): HTMLElement {
  const span = element('span', { className: isCursor ? 'cursor' : '' }, text);
  const background = (attribute >> 4) & 7;
  span.style.color = `#${PALETTE[attribute & 15]}`;
  if (background !== 0) span.style.background = `#${PALETTE[background]}`;
  return span;
}

/** A narrow screen shows only some of the columns. It follows the cursor, but stays where the user has pushed it. */
function revealCursor(box: HTMLElement, { rows, cursor }: Screen): void {
  const right = (box.scrollWidth * (cursor.column + CURSOR_MARGIN)) / (rows[0]?.length ?? 1);
  box.scrollLeft = Math.max(0, right - box.clientWidth);
}

/** Returns a function that shows a screen. An unchanged one is left alone, and with it the reader's selection. */
export function screenPainter(box: HTMLElement): (screen: Screen) => void {
  let [shown, column] = ['', 0];
  return (screen) => {
    const runs = runsOf(screen);
    const key = JSON.stringify(runs);
    if (key !== shown) box.replaceChildren(...runs.map(runElement));
    if (screen.cursor.column !== column) revealCursor(box, screen);
    [shown, column] = [key, screen.cursor.column];
  };
}
