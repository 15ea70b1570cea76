// Runs commands at a root shell on any Terminal, as a person would type them.
import { InputError } from '../errors.ts';
import type { Terminal } from '../machine/types.ts';

const DEFAULT_SECONDS = 120;
/** After a command that failed, the stock shell shows a star instead. */
const PROMPT = /(?:#|(?<![^\r\n])\*) $/;

export interface CommandResult {
  /** What the terminal showed, with `\n` line ends: standard output and standard error together. */
  readonly output: string;
  readonly status: number;
}

/** One word for the guest's shell, whatever characters it holds. */
export function quoteWord(word: string): string {
  return /^[\w./:,+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** One element is a command line already. Several are words, which reach the program exactly as they are. */
export function commandLineOf(command: readonly string[]): string {
  return command.length === 1 ? (command[0] ?? '') : command.map(quoteWord).join(' ');
}

/** A pattern for literal text that a screen may have wrapped anywhere. */
function wrapped(text: string): string {
  return [...text].map((character) => `${character.replace(/\W/, '\\$&')}\\n?`).join('');
}

export class GuestShell {
  readonly #terminal: Terminal;
  #commands = 0;
  #ready = false;

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  /** Waits for the first prompt. `run` does so by itself. */
  async ready(seconds = DEFAULT_SECONDS): Promise<void> {
    if (!this.#ready && !PROMPT.test(this.#terminal.transcript)) await this.#terminal.readUntil(PROMPT, seconds);
    this.#ready = true;
  }

  /** Types one line and waits for its end. `seconds` limits the guest's time. */
  async run(command: string, { seconds = DEFAULT_SECONDS }: { seconds?: number } = {}): Promise<CommandResult> {
    if (/[\r\n]/.test(command)) throw new InputError('a typed command must be one line');
    await this.ready();
    const tag = `=${++this.#commands}=`;
    const report = `${wrapped(tag)}([\\d\\n]+)=\\r*\\n`;
    const line = command.trim().replace(/(?<!\\);$/, '');

    await this.#askStatus(line === '' || /(?<!\\)&$/.test(line) ? line : `${line};`, tag, seconds);
    let text = await this.#terminal.readUntil(new RegExp(`${report}|${PROMPT.source}`), seconds);
    if (PROMPT.test(text)) {
      // A syntax error, a comment or `exit` has dropped the rest of the line.
      text = text.replace(PROMPT, '') + (await this.#askStatus('', tag, seconds)).replace(/echo [^$]*\$\?=\r*\n$/, '');
      text += await this.#terminal.readUntil(new RegExp(report), seconds);
    }
    await this.#terminal.readUntil(/# /, seconds);

    const match = new RegExp(`${report}$`).exec(text);
    const output = text.slice(0, match?.index).replaceAll('\r\n', '\n');
    return { output, status: Number(match?.[1]?.replaceAll('\n', '')) };
  }

  /** Types a line that ends by printing its status, and reads past the terminal's echo of it. */
  #askStatus(before: string, tag: string, seconds: number): Promise<string> {
    this.#terminal.send(`${before}echo ${tag}$?=\n`);
    return this.#terminal.readUntil(new RegExp(`${wrapped(`${tag}$?`)}=\\r*\\n`), seconds);
  }
}
