// DWARF 4's .debug_line: a program for each compiled file, whose run lists the source line of every instruction.
import { Reader } from './reader.ts';

const OP = { extended: 0, row: 1, addAddress: 2, addLine: 3, setFile: 4, addMost: 8, addFixed: 9 };
const EXTENDED = { end: 1, setAddress: 2 };

interface Row {
  readonly address: number;
  readonly file: number;
  readonly line: number;
}

export class LineTable {
  /** Numbered from 1. */
  readonly #files = [''];
  /** Each row holds up to the next in its sequence. */
  readonly #sequences: Row[][] = [];

  constructor(section: Uint8Array, offset: number) {
    const program = new Reader(section, offset).record();
    program.fixed(2);
    const header = program.record();
    header.fixed(3);
    const [lineBase, lineRange, firstSpecial] = [(header.byte() << 24) >> 24, header.byte(), header.byte()];
    const operandCounts = Array.from({ length: firstSpecial - 1 }, () => header.byte());
    this.#readFiles(header);

    let rows: Row[] = [];
    let row = { address: 0, file: 1, line: 1 };
    while (!program.done) {
      const op = program.byte();
      if (op >= firstSpecial) {
        row.address += Math.floor((op - firstSpecial) / lineRange);
        row.line += lineBase + ((op - firstSpecial) % lineRange);
        rows.push({ ...row });
      } else if (op === OP.extended) {
        const operands = program.part(program.unsigned());
        const kind = operands.byte();
        if (kind === EXTENDED.setAddress) row.address = operands.fixed(4);
        if (kind !== EXTENDED.end) continue;
        // Code that the linker dropped is left at address 0.
        if (rows[0]?.address) this.#sequences.push([...rows, row]);
        [rows, row] = [[], { address: 0, file: 1, line: 1 }];
      } else if (op === OP.row) rows.push({ ...row });
      else if (op === OP.addAddress) row.address += program.unsigned();
      else if (op === OP.addLine) row.line += program.signed();
      else if (op === OP.setFile) row.file = program.unsigned();
      else if (op === OP.addMost) row.address += Math.floor((255 - firstSpecial) / lineRange);
      else if (op === OP.addFixed) row.address += program.fixed(2);
      else for (let left = operandCounts[op - 1] ?? 0; left > 0; left--) program.unsigned();
    }
  }

  /** As FILE:LINE. Code that the optimiser has merged from several lines has none. */
  place(file: number | undefined, line: number | undefined): string | undefined {
    return file && line ? `${this.#files[file]}:${line}` : undefined;
  }

  placeAt(address: number): string | undefined {
    const rows = this.#sequences.find(
      (rows) => address >= (rows[0]?.address ?? 0) && address < (rows.at(-1)?.address ?? 0),
    );
    const row = rows?.findLast((row) => row.address <= address);
    return this.place(row?.file, row?.line);
  }

  #readFiles(header: Reader): void {
    const folders = [''];
    for (let folder = header.text(); folder !== ''; folder = header.text()) folders.push(folder.replace(/\/?$/, '/'));
    for (let name = header.text(); name !== ''; name = header.text()) {
      const [folder] = [header.unsigned(), header.unsigned(), header.unsigned()];
      this.#files.push(`${folders[folder]}${name}`.replace(/^(\.\/)+/, ''));
    }
  }
}
