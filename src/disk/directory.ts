// Directory contents: slots of a 16-bit inode number and 14 name bytes. Names have one character per byte.
import { ENTRY_SIZE, NAME_MAX, viewOf } from './layout.ts';

const NAME_OFFSET = 2;

export function encodeEntry(inode: number, name: string): Uint8Array {
  const entry = new Uint8Array(ENTRY_SIZE);
  viewOf(entry).setUint16(0, inode, true);
  for (let index = 0; index < name.length; index++) entry[NAME_OFFSET + index] = name.charCodeAt(index);
  return entry;
}

/** A decoded directory, so that a look-up does not scan it again. */
export class Directory {
  readonly entries = new Map<string, { readonly inode: number; readonly position: number }>();
  private readonly vacant: number[] = [];
  private end = 0;

  constructor(contents: Uint8Array) {
    const view = viewOf(contents);
    for (; this.end + ENTRY_SIZE <= contents.length; this.end += ENTRY_SIZE) {
      const inode = view.getUint16(this.end, true);
      if (inode === 0) {
        this.vacant.push(this.end);
        continue;
      }
      const padded = contents.subarray(this.end + NAME_OFFSET, this.end + NAME_OFFSET + NAME_MAX);
      const name = String.fromCharCode(...padded).split('\0', 1)[0] ?? '';
      if (!this.entries.has(name)) this.entries.set(name, { inode, position: this.end });
    }
  }

  /** Records a name, and returns the position at which to write its entry. */
  add(name: string, inode: number): number {
    const position = this.vacant.shift() ?? this.end;
    if (position === this.end) this.end += ENTRY_SIZE;
    this.entries.set(name, { inode, position });
    return position;
  }
}
