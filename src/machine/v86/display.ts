// The VGA's text screen, and the moments at which it is worth reading.
import type { Screen } from '../types.ts';
import type { Drawing } from './changes.ts';
import type { Vga } from './internals.ts';

export class Display {
  readonly #vga: Vga;
  readonly #onChange: (cursorMoved: boolean) => void;
  #cursorMoved = false;
  #scrolled = false;
  #busy = false;

  /** `cursorMoved` says whether the cursor marks the end of the text. */
  constructor(vga: Vga, onChange: (cursorMoved: boolean) => void) {
    this.#vga = vga;
    this.#onChange = onChange;
  }

  /** Stands in for v86's own. */
  readonly drawing: Drawing = {
    update_cursor: () => {
      this.#cursorMoved = this.#busy = true;
    },
    update_layers: () => {
      this.#scrolled = this.#busy = true;
    },
    vga_memory_write_text_mode: (address, value) => {
      // A console that scrolls by copying starts at the top left.
      this.#scrolled ||= address === 2 * this.#vga.start_address;
      if (this.#scrolled) this.#report();
      this.#vga.vga_memory[address] = value;
    },
  };

  /** The video registers are written by halves, so a change is reported once they have rested for a step. */
  afterStep(isLast: boolean): void {
    if (!this.#busy || isLast) this.#report();
    this.#busy = false;
  }

  get hasUnreportedChange(): boolean {
    return this.#cursorMoved || this.#scrolled;
  }

  screen(): Screen {
    const { vga_memory: memory, start_address: origin, cursor_address, max_cols, max_rows } = this.#vga;
    const [width, height] = [max_cols || 80, max_rows || 25];
    const attributes = new Uint8Array(width * height);
    const codes = new Array<number>(width);
    const rows: string[] = [];
    for (let cell = 0; rows.length < height; rows.push(String.fromCharCode(...codes))) {
      for (let column = 0; column < width; column++, cell++) {
        codes[column] = memory[2 * (origin + cell)] || 0x20;
        attributes[cell] = memory[2 * (origin + cell) + 1] ?? 0;
      }
    }
    const offset = cursor_address - origin;
    const row = Math.floor(offset / width);
    return { rows, attributes, origin, cursor: { row, column: offset - row * width } };
  }

  #report(): void {
    if (this.hasUnreportedChange) this.#onChange(this.#cursorMoved);
    this.#cursorMoved = this.#scrolled = false;
  }
}
