// What goes to standard error while work is under way.

const REDRAW_MS = 100;
/** A pipe or CI log gets a line only this often. */
const LOG_LINE_MS = 5000;
const CLEAR_LINE = '\r\u001b[K';

const redraws = process.stderr.isTTY && process.env.TERM !== 'dumb';
let shownAt = performance.now();
let onScreen = false;

/** Shows how far long work has got, in place of what it showed before. Cheap enough to call at any rate. */
export function progress(text: string): void {
  if (performance.now() - shownAt < (redraws ? REDRAW_MS : LOG_LINE_MS)) return;
  shownAt = performance.now();
  onScreen = redraws;
  process.stderr.write(redraws ? CLEAR_LINE + text.slice(0, (process.stderr.columns || 80) - 1) : `${text}\n`);
}

/** Call before writing anything else to the terminal. */
export function endProgress(): void {
  if (onScreen) process.stderr.write(CLEAR_LINE);
  onScreen = false;
}

/** A line that stays. */
export function note(text: string): void {
  endProgress();
  process.stderr.write(`${text}\n`);
}
