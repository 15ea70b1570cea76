// A student's shell script, made fit for the guest's shell. Its lines keep their numbers wherever they can.
import { InputError } from '../errors.ts';
import { toText } from '../patch/text.ts';
import { plainBytes } from '../text/decode.ts';
import type { UserFile } from './user-files.ts';

const SCRIPT_NAME = /\.(ba)?sh$/i;
/** Blank lines before it, and `!#`, are slips that a shell on the host forgives. */
const FIRST_LINE = /^(\s*)(?:#!|!#)[ \t]*(?:\S*env[ \t]+(?:-S[ \t]+)?)?(\S*)[ \t]*(.*)/;
/** In UTF-8. Text copied from a PDF or a web page has it. */
const NO_BREAK_SPACE = '\xc2\xa0';
const IDLE_LINE = /^[ \t]*(#.*)?\n/;
const ANY_SHELL = /^$|(^|\/)(a|ba|da|k|z)?sh$/;
/** The options that every Bourne shell has. */
const SHELL_OPTIONS = /^-[efuvx]+$/;
const COMMENT = /(^|\s)#.*/g;
/** `./NAME`, or a name that ends in .c or .sh, where a word starts. */
const LOCAL_NAME = /(?<![^\s;&|(`"'=])(?:\.\/([\w.+-]+)|([\w.+-]+\.(?:c|sh)))(?![\w./+-])/g;
const COMPILATION = /(?<=(?:^|[;&|(])[ \t]*)g?cc((?:[ \t]+[\w./=+-]+)+)/gm;

/** By its name or its first line, or because it is text and its name has no ending. */
export function isScript({ path, bytes }: Pick<UserFile, 'path' | 'bytes'>): boolean {
  const plain = plainBytes(bytes);
  if (plain.includes(0)) return false;
  return SCRIPT_NAME.test(path) || !/\.[^./\\]+$/.test(path) || FIRST_LINE.test(toText(plain.subarray(0, 256)));
}

/** One character for each byte. `guestHas` says whether the guest has a program. */
export function scriptText({ path, bytes }: UserFile, guestHas: (path: string) => boolean): string {
  const forGuest = (line: string, blank: string, interpreter: string, options: string): string => {
    if (!ANY_SHELL.test(interpreter)) {
      if (interpreter.startsWith('/') && guestHas(interpreter)) return line;
      throw new InputError(`${path} is a script for ${interpreter}, which the guest lacks; write it for /bin/sh`);
    }
    const kept = SHELL_OPTIONS.test(options.trim()) ? ` ${options.trim()}` : '';
    return `#!/bin/sh${kept}${blank.replace(/[^\n]/g, '')}`;
  };
  const saved = toText(plainBytes(bytes)).replaceAll(NO_BREAK_SPACE, ' ');
  // MINIX 2.0.3 starts no script that lacks such a line.
  const text = FIRST_LINE.test(saved)
    ? saved.replace(FIRST_LINE, forGuest)
    : `#!/bin/sh\n${saved.replace(IDLE_LINE, '')}`;
  return text.endsWith('\n') ? text : `${text}\n`;
}

/** The files of its own folder that it may start or compile. */
export function namesIn(script: string): string[] {
  const found = script.replace(COMMENT, '').matchAll(LOCAL_NAME);
  return [...new Set(Array.from(found, ([, started, other = '']) => started ?? other))];
}

/**
 * For a guest that has no compiler. Each `cc` of one C file becomes a command that does nothing, and `compiled` gives
 * the source of each program that the script would have made.
 */
export function withoutCompiler(script: string): { text: string; compiled: Map<string, string> } {
  const compiled = new Map<string, string>();
  const text = script.replace(COMPILATION, (line, rest: string) => {
    const words = rest.trim().split(/\s+/);
    const [source, ...others] = words.filter((word) => /\.[co]$/.test(word));
    const program = (words.includes('-o') && words[words.indexOf('-o') + 1]) || 'a.out';
    const [from, to] = [source ?? '', program].map((name) => name.replace(/^\.\//, '')) as [string, string];
    if (!from.endsWith('.c') || others.length > 0 || words.includes('-c') || (compiled.get(to) ?? from) !== from) {
      return line;
    }
    compiled.set(to, from);
    return `:${rest}`;
  });
  return { text, compiled };
}

/** What to say about a script that is copied as it is, if the guest's shell will stumble over it. */
export function scriptWarning(file: Pick<UserFile, 'path' | 'bytes'>, onStock: boolean): string | undefined {
  const { path, bytes } = file;
  const isMarked = SCRIPT_NAME.test(path) || FIRST_LINE.test(toText(plainBytes(bytes.subarray(0, 256))));
  if (!isMarked || !isScript(file)) return undefined;
  const interpreter = FIRST_LINE.exec(toText(bytes))?.[2] ?? (onStock ? '' : '/bin/sh');
  const fits = plainBytes(bytes).length === bytes.length && (interpreter === '/bin/sh' || !ANY_SHELL.test(interpreter));
  return fits
    ? undefined
    : `--add copies ${path} as it is. --program would suit its line ends and first line to the guest`;
}
