// The course's sources, indexed for finding the file that one of a solution's is a version of.
import { posix } from 'node:path';
import { toText } from '../patch/text.ts';
import type { SourceTree } from '../patch/types.ts';
import { plainBytes } from '../text/decode.ts';

/** MINIX cuts a longer file name short, wherever it meets one. */
const NAME_LENGTH = 14;

export function shortened(path: string): string {
  return path
    .split('/')
    .map((part) => part.slice(0, NAME_LENGTH))
    .join('/');
}

/** What goes into the boot image, and so what a scheduler's author edits. */
export function isSystemFile(path: string): boolean {
  return /^(src\/(kernel|mm|fs)|include)\//.test(path);
}

/** Comments do not count, since some students delete or translate them. Nor does layout. */
function namesIn(bytes: Uint8Array): Set<string> {
  const code = toText(bytes).replace(/\/\*[\s\S]*?(\*\/|$)/g, ' ');
  return new Set(code.match(/[A-Za-z_]\w*/g));
}

export class Course {
  readonly tree: SourceTree;
  readonly systemFiles: readonly string[];
  readonly #files = new Map<string, string>();
  readonly #folders = new Map<string, string>();
  readonly #byName = new Map<string, string[]>();
  readonly #names = new WeakMap<Uint8Array, Set<string>>();

  constructor(tree: SourceTree) {
    this.tree = tree;
    this.systemFiles = [...tree.keys()].filter(isSystemFile);
    for (const path of [...tree.keys()].sort()) {
      this.#files.set(path.toLowerCase(), path);
      for (let folder = posix.dirname(path); folder !== '.'; folder = posix.dirname(folder)) {
        this.#folders.set(folder.toLowerCase(), folder);
      }
      const name = posix.basename(path).toLowerCase();
      this.#byName.set(name, [...this.named(name), path]);
    }
  }

  /** The course's own spelling of a path. Windows and DOS do not keep the case of names. */
  file(path: string): string | undefined {
    return this.tree.has(path) ? path : this.#files.get(shortened(path).toLowerCase());
  }

  folder(path: string): string | undefined {
    return this.#folders.get(path.toLowerCase());
  }

  named(name: string): string[] {
    return this.#byName.get(name.toLowerCase()) ?? [];
  }

  /** Whether `bytes` is the course's file, apart from how it was saved. */
  isUnchanged(path: string, bytes: Uint8Array): boolean {
    const original = this.tree.get(path);
    return original !== undefined && toText(plainBytes(original)).trimEnd() === toText(bytes).trimEnd();
  }

  /** From 0 to 1: how many names the two files share (Dice's coefficient). */
  likeness(path: string, bytes: Uint8Array): number {
    const [ours, theirs] = [this.namesIn(this.tree.get(path) ?? new Uint8Array()), this.namesIn(bytes)];
    const shared = [...ours].filter((name) => theirs.has(name)).length;
    return (2 * shared) / (ours.size + theirs.size || 1);
  }

  /** Whether the kernel, the servers or the headers have this name in their C. */
  systemUses(name: string): boolean {
    return this.systemFiles.some((path) => this.namesIn(this.tree.get(path) ?? new Uint8Array()).has(name));
  }

  namesIn(bytes: Uint8Array): Set<string> {
    const names = this.#names.get(bytes) ?? namesIn(bytes);
    this.#names.set(bytes, names);
    return names;
  }
}
