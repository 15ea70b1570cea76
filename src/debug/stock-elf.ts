// The kernel or a server of stock MINIX, as a file that gdb can read.
import { STAB, type StockProgram, type Unit } from '../guest/failures/stock/program.ts';
import type { Origin } from '../patch/types.ts';
import {
  atAddress,
  type Entry,
  FRAME,
  frameSection,
  fromEbp,
  type LineRun,
  type SourceUnit,
  sourceSections,
} from './dwarf.ts';
import { elfFile } from './elf-file.ts';
import { StabReader } from './stabs.ts';

/** On stock, code and data both start at address 0. gdb needs them apart, so it is told that the code starts here. */
export const CODE_SHIFT = 0x1000_0000;

/** Where a task, a server, a system call or an interrupt begins. What lies on the stack beyond is no caller. */
const OUTERMOST = /^((clock|sys|tty)_task|crtso|(p_)?s_call|hwint\d+)$/;

const DECLARING = [STAB.global, STAB.function, STAB.data, STAB.bss, STAB.local, STAB.parameter];

/** Says which file gdb is to show for a line of a source on the disk. */
export type Locate = (source: string, line: number) => Origin;

function sourceUnit({ source, stabs }: Unit, { routines, variables }: StockProgram, locate: Locate): SourceUnit {
  const reader = new StabReader();
  const entries: Entry[] = [];
  const lines: LineRun[] = [];
  let locals: Entry[] = [];
  for (const { stab, name: note, value, line: size } of stabs) {
    const declared = DECLARING.includes(stab) && reader.read(note, size);
    if (!declared) continue;
    const { name, role, type } = declared;
    const external = role === 'F' || role === 'G' || undefined;
    if (stab === STAB.function) {
      const last = routines.findLast(({ address }) => address === value)?.end ?? value;
      const [start, end] = [CODE_SHIFT + value, CODE_SHIFT + last];
      const rows = stabs
        .filter((entry) => entry.stab === STAB.line && entry.value >= value && entry.value < last)
        .map((entry) => ({ address: CODE_SHIFT + entry.value, ...locate(source, entry.line) }));
      if (rows[0]) lines.push({ rows: [{ ...rows[0], address: start }, ...rows], end });
      locals = [];
      entries.push({ tag: 'function', name, type, external, start, end, frame: FRAME, children: locals });
    } else if (stab === STAB.local || stab === STAB.parameter) {
      locals.push({ tag: role === 'p' ? 'parameter' : 'variable', name, type, location: fromEbp(value) });
    } else {
      const address = role === 'G' ? variables.get(name) : value;
      const scope = role === 'V' ? locals : entries;
      if (address !== undefined) scope.push({ tag: 'variable', name, type, external, location: atAddress(address) });
    }
  }
  return { name: locate(source, 1).file, entries: [...reader.types, ...entries], lines };
}

export function stockElf(program: StockProgram, locate: Locate): Uint8Array {
  const { text, start, routines, variables, units, symbols } = program;
  const functions = routines.map(({ name, address, end }) => ({
    ...{ name: name.replace(/\.\.\.$/, ''), address: CODE_SHIFT + address, size: end - address, kind: 'code' as const },
    code: text.subarray(address - start, end - start),
    outermost: OUTERMOST.test(name),
  }));
  const described = units.filter(({ stabs }) => stabs.length > 0).map((unit) => sourceUnit(unit, program, locate));
  return elfFile({
    code: { address: CODE_SHIFT + start, bytes: text },
    dataSize: Math.max(
      0,
      ...symbols.map(({ section, address }) => (section === 'data' && address < CODE_SHIFT ? address + 4 : 0)),
    ),
    symbols: [
      ...functions,
      ...[...variables].map(([name, address]) => ({ name, address, size: 0, kind: 'data' as const })),
    ],
    debugging: {
      ...(described.length > 0 && sourceSections(described)),
      '.debug_frame': frameSection(
        functions.filter(({ size }) => size > 0),
        CODE_SHIFT,
      ),
    },
  });
}
