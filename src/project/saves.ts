// Notices when a file that a run depends on is saved.
import { type Dirent, type FSWatcher, readdirSync, watch } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isFolder, stampOf } from '../host.ts';

/** In a folder only these count, so logs, reports and editors' swap files start no run. */
const SOURCE = /(\.([chs]|sh|patch|diff)(\.txt)?|^makefile)$/i;
/** An editor saves in several steps, and "save all" writes several files. */
const SETTLE_MS = 40;
/** Network drives and folders shared with a virtual machine send no events. */
const POLL_MS = 1500;

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !/^[.#]|^node_modules$/.test(name));
  } catch {
    return [];
  }
}

export interface Inputs {
  /** Files, and folders whose sources count at any depth. */
  readonly paths: readonly string[];
  /** The sources beside these files count too: a program's headers, or a program that is yet to be written. */
  readonly neighbours: readonly string[];
  /** What the run itself writes. */
  readonly outputs: readonly string[];
}

/** The state of the inputs at one moment. */
export class Snapshot {
  readonly #inputs: Inputs;
  readonly #stamps = new Map<string, string>();
  readonly #folders = new Set<string>();

  constructor(inputs: Inputs) {
    this.#inputs = inputs;
    for (const path of inputs.paths.map((given) => resolve(given))) {
      if (isFolder(path)) this.#addFolder(path, true);
      else this.#addFile(path);
    }
    for (const path of inputs.neighbours) this.#addFolder(dirname(resolve(path)), false);
    for (const path of inputs.outputs) this.#stamps.delete(resolve(path));
  }

  #addFile(path: string): void {
    this.#folders.add(dirname(path));
    try {
      this.#stamps.set(path, stampOf([path]));
    } catch {
      // The run will say why it cannot be read.
    }
  }

  #addFolder(folder: string, isDeep: boolean): void {
    this.#folders.add(folder);
    for (const entry of entriesOf(folder)) {
      if (entry.isDirectory() && isDeep) this.#addFolder(join(folder, entry.name), true);
      else if (SOURCE.test(entry.name)) this.#addFile(join(folder, entry.name));
    }
  }

  #changed(): string[] {
    const now = new Snapshot(this.#inputs).#stamps;
    return [...new Set([...this.#stamps.keys(), ...now.keys()])].filter(
      (path) => now.get(path) !== this.#stamps.get(path),
    );
  }

  /** Waits until files differ from this snapshot, and gives their paths. */
  async nextSave(): Promise<string[]> {
    let wake = (): void => {};
    const names = new Set(this.#inputs.paths.map((path) => resolve(path)));
    // Folders are watched, not files, because most editors save by renaming a new file over the old one.
    const watchers = [...this.#folders].flatMap((folder): FSWatcher[] => {
      try {
        const hear = (_: string, name: string | null): void => {
          if (name === null || SOURCE.test(name) || names.has(join(folder, name))) wake();
        };
        return [watch(folder, hear).on('error', () => {})];
      } catch {
        return [];
      }
    });
    const poll = setInterval(() => wake(), POLL_MS);
    try {
      for (;;) {
        const changed = this.#changed();
        if (changed.length > 0) return changed;
        await new Promise<void>((done) => {
          wake = done;
        });
        await sleep(SETTLE_MS);
      }
    } finally {
      clearInterval(poll);
      for (const watcher of watchers) watcher.close();
    }
  }
}
