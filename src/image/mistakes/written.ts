// The changed sources as text, and the way back from each of their lines to where it was written.
import { existsSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import type { CompilerMessage, SourceLine } from '../../guest/stock/compiler-output.ts';
import { isFolder } from '../../host.ts';
import type { CFile } from '../../patch/c-file.ts';
import { originAt } from '../../patch/text.ts';
import type { Span } from '../../patch/tokens.ts';
import { Workspace } from '../../patch/workspace.ts';
import { decodeText } from '../../text/decode.ts';
import type { ChangedSources } from '../changed-sources.ts';

const linesIn = (bytes: Uint8Array | undefined): string[] => decodeText(bytes ?? new Uint8Array()).split('\n');

export class Written {
  /** The C files and headers that are new or different. */
  readonly changed: readonly string[];
  readonly #workspace: Workspace;
  readonly #hostPaths = new Map<string, string | undefined>();
  readonly #lines = new Map<string, { now: string[]; before: Set<string> }>();

  constructor(readonly sources: ChangedSources) {
    this.changed = sources.changed.filter((path) => /\.[ch]$/.test(path));
    this.#workspace = new Workspace(sources.tree);
  }

  parse(path: string): CFile {
    return this.#workspace.parse(path);
  }

  /** The C files and headers in one folder, those that changed first. */
  filesIn(folder: string): string[] {
    const all = new Set([...this.changed, ...this.sources.tree.keys()]);
    return [...all].filter((path) => posix.dirname(path) === folder && /\.[ch]$/.test(path));
  }

  line(path: string, line: number): SourceLine | undefined {
    const text = this.#linesOf(path).now[line - 1];
    if (text === undefined) return undefined;
    const { origins, solution } = this.sources;
    const origin = origins.get(path)?.[line - 1] ?? { file: path, line };
    const isOwn = origin.file !== path || solution?.placed.some(({ from }) => from === path) === true;
    if (!this.#hostPaths.has(origin.file)) this.#hostPaths.set(origin.file, this.#onHost(origin.file));
    const file = this.#hostPaths.get(origin.file) ?? (isOwn ? origin.file : `/usr/${path}`);
    return { file, line: origin.line, text, isOwn, place: { path, line } };
  }

  /** The line on which a piece of the parsed file starts. */
  at(path: string, { start }: Span): SourceLine {
    const { line } = originAt(this.parse(path).lines, start);
    return this.line(path, line) ?? { file: path, line, text: '' };
  }

  /** The lines whose code or macros have this name. */
  linesWith(path: string, name: string): SourceLine[] {
    const { tokens, macros } = this.parse(path);
    const uses = [...tokens, ...macros.flatMap(({ value }) => value)].filter(({ text }) => text === name);
    return uses.map((token) => this.at(path, token));
  }

  /** Whether the disk's own file has no such line. */
  isNew({ place, text }: SourceLine): boolean {
    return place !== undefined && !this.#linesOf(place.path).before.has(text.trim());
  }

  error(path: string, span: Span, text: string, hint: string): CompilerMessage {
    return { source: this.at(path, span), text, hint, isWarning: false };
  }

  #linesOf(path: string): { now: string[]; before: Set<string> } {
    const { tree, original } = this.sources;
    const lines = this.#lines.get(path) ?? {
      now: linesIn(tree.get(path)),
      before: new Set(linesIn(original.get(path)).map((line) => line.trim())),
    };
    this.#lines.set(path, lines);
    return lines;
  }

  /** The path by which an editor opens a file of the solution. One in an archive has none. */
  #onHost(file: string): string | undefined {
    const { given } = this.sources;
    if (given === undefined) return undefined;
    if (!isFolder(given)) return basename(given) === file ? given : undefined;
    return existsSync(join(given, file)) ? join(given, file) : undefined;
  }
}
