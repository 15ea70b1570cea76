// A source tree while it is being patched.
import { CFile, PlaceError } from './c-file.ts';
import { applyEdit, type Edit, joinLines, type Line, splitLines, toBytes, toText } from './text.ts';
import type { LineOrigins, SourceTree } from './types.ts';

export class Workspace {
  readonly #tree: SourceTree;
  readonly #original = new Map<string, readonly Line[]>();
  readonly #parsed = new WeakMap<readonly Line[], CFile>();
  /** The files that differ from the input. A deleted one has no lines. */
  readonly changed = new Map<string, readonly Line[] | undefined>();

  constructor(tree: SourceTree) {
    this.#tree = tree;
  }

  has(path: string): boolean {
    return this.changed.has(path) ? this.changed.get(path) !== undefined : this.#tree.has(path);
  }

  paths(): string[] {
    const created = Array.from(this.changed.keys()).filter((path) => !this.#tree.has(path));
    return Array.from(this.#tree.keys())
      .concat(created)
      .filter((path) => this.has(path));
  }

  /** The file before any patch. */
  original(path: string): readonly Line[] {
    const lines = this.#original.get(path) ?? splitLines(toText(this.#tree.get(path) ?? new Uint8Array()), path);
    this.#original.set(path, lines);
    return lines;
  }

  lines(path: string): readonly Line[] {
    if (!this.has(path)) throw new PlaceError(`there is no file ${path}`);
    return this.changed.get(path) ?? this.original(path);
  }

  /** Empty if there is no such file. */
  bytes(path: string): Uint8Array {
    if (this.changed.has(path)) return toBytes(joinLines(this.changed.get(path) ?? []));
    return this.#tree.get(path) ?? new Uint8Array();
  }

  parse(path: string): CFile {
    const lines = this.lines(path);
    const file = this.#parsed.get(lines) ?? new CFile(lines);
    this.#parsed.set(lines, file);
    return file;
  }

  origins(): LineOrigins {
    return new Map([...this.changed].map(([path, lines = []]) => [path, lines.map(({ origin }) => origin)]));
  }

  /** The edits must come last in the file first, so that the offsets of the later ones stay true. */
  edit(path: string, edits: readonly Edit[]): void {
    this.changed.set(path, edits.reduce(applyEdit, this.lines(path)));
  }
}
