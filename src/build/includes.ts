// Which files a compilation can read, found without running the compiler. The compiler is shown no others.
import { posix } from 'node:path';
import type { SourceTree } from '../patch/types.ts';

/** Blanks, with at most one short comment among them. */
const GAP = String.raw`[ \t]*(?:/\*[^]{0,200}?\*/[ \t]*)?`;
const DIRECTIVE = String.raw`(?:(?:#|%:)${GAP}|\.|__has_)(?:include|include_next|import|embed|incbin)\b`;
const INCLUDE = new RegExp(String.raw`${DIRECTIVE}${GAP}(?:\([ \t]*)?(?:["<]([^">\n]{1,300})[">])?`, 'gi');

/** Where a file that is named in another one is looked for, in order. */
export function placesOf(from: string, name: string): string[] {
  return [posix.dirname(from), 'include', '.'].map((folder) => posix.join(folder, name));
}

export class IncludeGraph {
  private readonly direct = new Map<string, string[]>();

  constructor(
    private readonly tree: SourceTree,
    private readonly places = placesOf,
  ) {}

  /** The file itself and all that it includes, at any depth. */
  closure(path: string): string[] {
    const found = new Set([path]);
    for (const file of found) {
      for (const included of this.includedBy(file)) found.add(included);
    }
    return [...found];
  }

  private includedBy(path: string): string[] {
    let files = this.direct.get(path);
    if (!files) {
      const text = Buffer.from(this.tree.get(path) ?? [])
        .toString('latin1')
        .replace(/\\\r?\n/g, '');
      const names = new Set(Array.from(text.matchAll(INCLUDE), ([, name]) => name));
      files = [...names].flatMap((name) => this.candidates(path, name));
      this.direct.set(path, files);
    }
    return files;
  }

  private candidates(from: string, name: string | undefined): string[] {
    // A name that comes from a macro could be any file.
    if (name === undefined) return [...this.tree.keys()];
    return this.places(from, Buffer.from(name, 'latin1').toString()).filter((path) => this.tree.has(path));
  }
}
