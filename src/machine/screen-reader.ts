// Turns successive views of a text screen back into the text that was printed on it.
import type { Screen } from './types.ts';

type Position = Screen['cursor'];

/**
 * Each row becomes a line without its trailing blanks, so wrapped lines stay wrapped and tabs become spaces.
 * That is enough to hold a dialogue; exact output has to travel another way.
 */
export class ScreenReader {
  #previous: Screen | undefined;
  /** Everything before this place on the previous screen has been returned. */
  #done: Position = { row: 0, column: 0 };

  /** The text that is new since the last call. */
  read(screen: Screen, cursorMoved: boolean): string {
    const { rows } = screen;
    let text = '';
    let { row, column } = this.#done;
    const seen = this.#previous?.rows[row]?.slice(0, column) ?? '';
    row -= this.#scrolledRows(screen, seen);
    if (!rows[row]?.startsWith(seen)) {
      text = '\n';
      column = 0;
    }

    const cursorCounts = cursorMoved && rows[screen.cursor.row] !== undefined;
    const end = cursorCounts ? screen.cursor : { row: rows.findLastIndex((line) => line.trim() !== ''), column: 0 };
    for (; row < end.row; row++, column = 0) text += `${rows[row]?.slice(column).replace(/ +$/, '')}\n`;
    if (row === end.row) {
      text += rows[row]?.slice(column, end.column);
      // A carriage return moves the cursor back over text that is still there.
      column = Math.max(column, end.column);
    }

    this.#done = cursorCounts && end.row < row ? end : { row, column };
    this.#previous = screen;
    return text;
  }

  /** How far the finished rows have moved up. When none is left, the unfinished row counts as the top one. */
  #scrolledRows({ rows, origin }: Screen, seen: string): number {
    const { row } = this.#done;
    if (!this.#previous) return 0;
    const finished = this.#previous.rows.slice(0, row);
    const fits = (shift: number): boolean => finished.slice(shift).every((line, index) => line === rows[index]);
    const byOrigin = (origin - this.#previous.origin) / (rows[0]?.length ?? 1);
    const shifts = [byOrigin, ...finished.keys()].filter((shift) => finished[shift] !== undefined && fits(shift));
    return shifts.find((shift) => rows[row - shift]?.startsWith(seen)) ?? shifts[0] ?? row;
  }
}
