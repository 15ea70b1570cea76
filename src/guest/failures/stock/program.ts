// The kernel, MM or FS of a stock disk. Its boot image has no symbols, but the files that a rebuild leaves have.
import type { PartName } from '../../../build/debug-area.ts';
import { viewOf } from '../../../disk/layout.ts';
import type { GuestDisk } from '../../guest-disk.ts';
import { cutName, type Executable, type ObjectName, readExecutable, readObject } from './formats.ts';

export const STAB = {
  ...{ global: 0x20, function: 0x24, data: 0x26, bss: 0x28, register: 0x40, line: 0x44 },
  ...{ file: 0x64, local: 0x80, includedFile: 0x84, parameter: 0xa0 },
};
const IN_DATA = [STAB.global, STAB.data, STAB.bss];

/** One object file. */
export interface Unit {
  /** The C file of the same name, which may be missing. */
  readonly source: string;
  /** Those that have an address have the final one as their value. Empty unless it was compiled with -g. */
  readonly stabs: readonly ObjectName[];
}

export interface Routine {
  /** It ends in ... if only its first letters are known. */
  readonly name: string;
  readonly address: number;
  readonly end: number;
  readonly unit: Unit | undefined;
}

export interface StockProgram extends Executable {
  /** In order of address. */
  readonly routines: readonly Routine[];
  readonly units: readonly Unit[];
  /** The address of each global variable that some code uses, by its full name. */
  readonly variables: ReadonlyMap<string, number>;
}

const isPlain = ({ name }: { readonly name: string }): boolean => /^[\w.]+$/.test(name);

/** Each as its name and its address. */
function symbolsIn({ symbols }: Executable, wanted: 'text' | 'data'): Set<string> {
  return new Set(symbols.flatMap(({ name, address, section }) => (section === wanted ? `${name} ${address}` : [])));
}

/** Where the linker has put an object's code: the one place at which all of its names are found. */
function textBase(
  names: readonly ObjectName[],
  { symbols }: Executable,
  known: ReadonlySet<string>,
): number | undefined {
  const [first] = names;
  const [base, other] = symbols
    .filter(({ name, section }) => section === 'text' && first && name === cutName(first.name))
    .map(({ address }) => address - (first?.value ?? 0))
    .filter((start) => names.every(({ name, value }) => known.has(`${cutName(name)} ${start + value}`)));
  return other === undefined ? base : undefined;
}

/** The linked file repeats an object's local names in a row, cut short but with their final addresses. */
function linkedStabs(names: readonly ObjectName[], base: number, { symbols }: Executable): ObjectName[] {
  const locals = names.filter(({ isLocal }) => isLocal);
  if (!locals.some(({ stab }) => stab !== 0)) return [];
  const first = symbols.findIndex((_, at) =>
    locals.every(({ name }, index) => symbols[at + index]?.name === cutName(name)),
  );
  if (first < 0) return [];
  return locals.flatMap((entry, index) => {
    if (entry.stab === 0) return [];
    if (entry.inText) return { ...entry, value: base + entry.value };
    return IN_DATA.includes(entry.stab) ? { ...entry, value: symbols[first + index]?.address ?? 0 } : entry;
  });
}

export function readProgram(disk: GuestDisk, part: PartName): StockProgram | undefined {
  const folder = `/usr/src/${part}`;
  const linked = disk.stat(`${folder}/${part}`)?.kind === 'file' && readExecutable(disk.readFile(`${folder}/${part}`));
  if (!linked) return undefined;

  const [inText, inData] = [symbolsIn(linked, 'text'), symbolsIn(linked, 'data')];
  const units: Unit[] = [];
  const inFull = new Map<string, Pick<Routine, 'name' | 'unit'>>();
  const variables = new Map<string, number>();
  const notes = new Set<string>();
  for (const [file, { kind }] of disk.walk(folder)) {
    const object = kind === 'file' && file.endsWith('.o') && readObject(disk.readFile(`${folder}/${file}`));
    if (!object) continue;
    const { names, references } = object;
    const labels = names.filter((entry) => entry.inText && entry.stab === 0 && isPlain(entry));
    const base = labels.length > 0 ? textBase(labels, linked, inText) : 0;
    if (base === undefined) continue;
    const unit = { source: `${folder}/${file.replace(/o$/, 'c')}`, stabs: linkedStabs(names, base, linked) };
    units.push(unit);
    for (const { name, value } of labels) inFull.set(`${cutName(name)} ${base + value}`, { name, unit });
    for (const { name, value } of unit.stabs) notes.add(`${cutName(name)} ${value}`);
    const used = references.flatMap(({ name, place, added }) => {
      const at = base + place - linked.start;
      return name && at + 4 <= linked.text.length
        ? [[name.name, viewOf(linked.text).getInt32(at, true) - added] as const]
        : [];
    });
    const defined = unit.stabs.map(({ name, value }) => [`_${name.split(':G')[0]}`, value] as const);
    for (const [name, address] of [...used, ...defined]) {
      if (inData.has(`${cutName(name)} ${address}`)) variables.set(name.replace(/^_/, ''), address);
    }
  }

  const labels = linked.symbols
    .filter((symbol) => symbol.section === 'text' && isPlain(symbol) && !notes.has(`${symbol.name} ${symbol.address}`))
    .sort((a, b) => a.address - b.address);
  const routines = labels.map(({ name: cut, address }, index): Routine => {
    const { name, unit } = inFull.get(`${cut} ${address}`) ?? { name: cutName(`${cut}_`) === cut ? `${cut}...` : cut };
    const end = labels[index + 1]?.address ?? linked.start + linked.text.length;
    return { name: name.replace(/^_/, ''), address, end, unit };
  });
  return { ...linked, routines, units, variables };
}

/** The address of a variable that no other resembles in its first letters, and the room up to the next one. */
export function variableIn({ symbols }: Executable, name: string): { address: number; size: number } | undefined {
  const data = symbols.filter((symbol) => symbol.section === 'data');
  const [found, other] = data.filter((symbol) => symbol.name === cutName(`_${name}`));
  if (!found || other) return undefined;
  const next = Math.min(...data.map(({ address }) => address).filter((address) => address > found.address));
  return { address: found.address, size: next - found.address };
}
