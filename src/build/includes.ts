// Which files a compilation can read, found without running the compiler. It may name too many, never too few.
import { posix } from 'node:path';
import type { SourceTree } from '../patch/types.ts';

const INCLUDE = /(?:#[ \t]*include|\.include|\.incbin)\b[ \t]*(?:["<]([^">\n]+)[">])?/g;

export class IncludeGraph {
  private readonly direct = new Map<string, string[]>();

  constructor(private readonly tree: SourceTree) {}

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
      const text = Buffer.from(this.tree.get(path) ?? []).toString('latin1');
      files = [...text.matchAll(INCLUDE)].flatMap(([, name]) => this.candidates(path, name));
      this.direct.set(path, files);
    }
    return files;
  }

  private candidates(from: string, name: string | undefined): string[] {
    // A name that comes from a macro could be any file.
    if (name === undefined) return [...this.tree.keys()];
    return [posix.dirname(from), 'include', '.']
      .map((folder) => posix.join(folder, name))
      .filter((path) => this.tree.has(path));
  }
}
