// "Did you mean" for a mistyped flag.
import { closest } from '../text/closest.ts';

/** yargs has this method, but its published types do not. */
interface KnowsOptions {
  getOptions(): { key: Record<string, boolean> };
}

export function explainUsageError(message: string, parser: object): string {
  if (message.startsWith('Did you mean')) return `unknown command. ${message}`;
  const typed = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1];
  if (typed === undefined) return message;
  const flags = Object.keys((parser as KnowsOptions).getOptions().key).filter((name) => name.length > 1);
  const flag = closest(typed, flags);
  return `unknown argument "${typed}". ${flag ? `Did you mean --${flag}?` : '--help lists the known ones.'}`;
}
