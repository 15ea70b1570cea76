// The guest's screen on the host: mirrored on a terminal, or as a stream of text for a pipe.
import { CODE_PAGE_437 } from '../machine/code-page.ts';
import type { Screen } from '../machine/types.ts';

export interface Display {
  /** Text that the guest has just printed. */
  print(text: string): void;
  draw(screen: Screen): void;
  /** A message from us, not from the guest. */
  notice(message: string): void;
  /** Gives the terminal back. It is synchronous, so that it can run as the process exits. */
  close(): void;
}

const CSI = '\x1b[';
const PLAIN = 0x07;
/** VGA numbers its colours with blue in the lowest bit, ANSI with red. */
const ANSI_COLOURS = [0, 4, 2, 6, 1, 5, 3, 7];

/** The guest's bytes as characters that cannot act on the host's terminal. */
function printable(text: string): string {
  return text.replace(/[^\n -~]/g, (byte) => CODE_PAGE_437[byte.charCodeAt(0) - 0x80] ?? '?');
}

function style(attribute: number, colours: boolean): string {
  const [foreground, background] = [attribute & 7, (attribute >> 4) & 7];
  if (attribute === PLAIN) return `${CSI}m`;
  if (!colours) return `${CSI}0${background === 0 ? '' : ';7'}m`;
  return `${CSI}0;${attribute & 8 ? 9 : 3}${ANSI_COLOURS[foreground]};4${ANSI_COLOURS[background]}m`;
}

function styledRow({ rows, attributes }: Screen, index: number, columns: number, colours: boolean): string {
  const row = rows[index] ?? '';
  let current = PLAIN;
  let text = '';
  for (const [column, character] of [...printable(row.slice(0, columns).replaceAll('\n', '?'))].entries()) {
    // Blank video memory is often black on black.
    const attribute = attributes[index * row.length + column] || PLAIN;
    text += attribute === current ? character : style(attribute, colours) + character;
    current = attribute;
  }
  return text;
}

function mirror(out: NodeJS.WriteStream): Display {
  const colours = out.hasColors();
  let shown: string[] = [];
  let shownCursor = '';
  let status = '';
  let last: Screen | undefined;
  const forget = (): void => {
    shown = [];
  };
  out.write(`${CSI}?1049h`);
  out.on('resize', forget);

  return {
    print: () => {},
    notice(message) {
      status = message;
    },
    draw(screen) {
      last = screen;
      const columns = out.columns || 80;
      // The usual terminal is shorter than the guest's screen, so the view follows the cursor.
      const height = Math.min(screen.rows.length, (out.rows || 26) - 1);
      const top = Math.max(0, Math.min(screen.cursor.row + 1, screen.rows.length) - height);
      const lines = Array.from({ length: height }, (_, index) => styledRow(screen, top + index, columns, colours));
      lines.push(`${CSI}7m${` ${status}`.padEnd(80).slice(0, columns)}`);

      const changes = lines.map((line, row) => (line === shown[row] ? '' : `${CSI}${row + 1}H${CSI}2K${line}${CSI}m`));
      const text = (shown.length === 0 ? `${CSI}2J` : '') + changes.join('');
      const cursor = `${CSI}${Math.max(0, screen.cursor.row - top) + 1};${screen.cursor.column + 1}H`;
      if (text !== '' || cursor !== shownCursor) out.write(text + cursor);
      [shown, shownCursor] = [lines, cursor];
    },
    close() {
      out.off('resize', forget);
      // The last screen stays behind, to be read or copied.
      const text = printable(last?.rows.map((row) => row.trimEnd()).join('\n') ?? '').trimEnd();
      out.write(`${CSI}m${CSI}?1049l${text}\n`);
    },
  };
}

function stream(out: NodeJS.WriteStream): Display {
  let lineOpen = false;
  return {
    print(text) {
      out.write(printable(text));
      lineOpen = !text.endsWith('\n');
    },
    draw: () => {},
    notice: (message) => console.error(message),
    close() {
      if (lineOpen) out.write('\n');
    },
  };
}

export function openDisplay(out: NodeJS.WriteStream): Display {
  return out.isTTY && process.env.TERM !== 'dumb' ? mirror(out) : stream(out);
}
