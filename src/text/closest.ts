// "Did you mean" for a mistyped word.
import { distance } from 'fastest-levenshtein';

const MOST_EDITS = 2;

/** The known word that is closest to the typed one, if any is close. A word's beginning counts as close. */
export function closest(typed: string, known: readonly string[]): string | undefined {
  const edits = (word: string): number => {
    if (word.toLowerCase() === typed.toLowerCase()) return 0;
    return typed.length > 2 && (word.startsWith(typed) || typed.startsWith(word)) ? 1 : distance(typed, word);
  };
  const [best] = known.toSorted((one, other) => edits(one) - edits(other));
  return best !== undefined && edits(best) <= Math.min(MOST_EDITS, typed.length - 1) ? best : undefined;
}
