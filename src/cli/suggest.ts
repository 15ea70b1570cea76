// "Did you mean" for a mistyped flag.
import { distance } from 'fastest-levenshtein';

const MOST_EDITS = 2;

/** yargs has this method, but its published types do not. */
interface KnowsOptions {
  getOptions(): { key: Record<string, boolean> };
}

/** The known word that is closest to the typed one, if any is close. A word's beginning counts as close. */
function closest(typed: string, known: readonly string[]): string | undefined {
  const edits = (word: string): number =>
    typed.length > 2 && (word.startsWith(typed) || typed.startsWith(word)) ? 1 : distance(typed, word);
  const [best] = known.toSorted((one, other) => edits(one) - edits(other));
  return best !== undefined && edits(best) <= Math.min(MOST_EDITS, typed.length - 1) ? best : undefined;
}

export function explainUsageError(message: string, parser: object): string {
  if (message.startsWith('Did you mean')) return `unknown command. ${message}`;
  const typed = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1];
  if (typed === undefined) return message;
  const flags = Object.keys((parser as KnowsOptions).getOptions().key).filter((name) => name.length > 1);
  const flag = closest(typed, flags);
  return `unknown argument "${typed}". ${flag ? `Did you mean --${flag}?` : '--help lists the known ones.'}`;
}
