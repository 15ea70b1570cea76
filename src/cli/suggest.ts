// "Did you mean" for a mistyped flag or command.
import { distance } from 'fastest-levenshtein';

const MOST_EDITS = 2;

/** The known word that is closest to the typed one, if any is close. */
export function closest(typed: string, known: readonly string[]): string | undefined {
  const edits = (word: string): number =>
    typed.length > 2 && (word.startsWith(typed) || typed.startsWith(word)) ? 1 : distance(typed, word);
  const [best] = known.toSorted((one, other) => edits(one) - edits(other));
  return best !== undefined && edits(best) <= Math.min(MOST_EDITS, typed.length - 1) ? best : undefined;
}
