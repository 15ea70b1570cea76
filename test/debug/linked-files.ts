// Files in the formats that stock's compiler and linker leave in /usr/src, written from a description.
import { Builder } from '../../src/build/builder.ts';
import { Elf } from '../../src/build/elf.ts';
import { buildMinnow } from '../../src/build/minnow.ts';
import { baseSources } from '../../src/build/sources.ts';
import { AT, Entries, numberOf, TAG } from '../../src/guest/failures/dwarf/entries.ts';
import { packagePath } from '../../src/host.ts';
import { applyPatches } from '../../src/patch/apply.ts';
import { loadPatches } from '../../src/patch/load.ts';
import { latin1 } from '../support/disks.ts';

export const SECTION = { none: 0, text: 2, data: 4 };
export const GLOBAL = 0x80;

function record(size, fields) {
  const bytes = Buffer.alloc(size);
  for (const [at, length, value] of fields) bytes.writeUIntLE(value >>> 0, at, length);
  return bytes;
}

/** `symbols` are [name, address, section]. The format keeps eight characters of a name. */
export function executable(text, symbols, start = 0) {
  const header = record(32, [
    [0, 4, 0x10200301],
    [4, 1, 32],
    [8, 4, text.length],
    [20, 4, start],
    [28, 4, 16 * symbols.length],
  ]);
  const table = symbols.map(([name, address, section]) => {
    const entry = record(16, [
      [8, 4, address],
      [12, 1, section],
    ]);
    entry.write(name.slice(0, 8), 'latin1');
    return entry;
  });
  return Buffer.concat([header, text, ...table]);
}

/** `names` are [name, value, type, line]. `uses` are the [place, index of a name] of words that the linker fills in. */
export function objectFile(textBytes, names, uses = []) {
  const header = record(20, [
    [0, 2, 0x0201],
    [6, 2, 1],
    [8, 2, uses.length],
    [10, 2, names.length],
    [12, 4, textBytes],
  ]);
  const relocations = uses.map(([place, name]) =>
    record(8, [
      [0, 1, 4],
      [1, 1, SECTION.text],
      [2, 2, name],
      [4, 4, place],
    ]),
  );
  const front = Buffer.concat([header, record(20, [[8, 4, 40]]), Buffer.alloc(textBytes), ...relocations]);
  let next = front.length + 12 * names.length;
  const table = names.map(([name, value, type, line = 0]) => {
    next += name.length + 1;
    return record(12, [
      [0, 4, next - name.length - 1],
      [4, 2, type],
      [6, 2, line],
      [8, 4, value],
    ]);
  });
  return Buffer.concat([front, ...table, ...names.map(([name]) => latin1(`${name}\0`))]);
}

/** `struct proc` as C text, with stock's name for the field that marks a free slot. */
function processHeader(elf) {
  const entries = new Entries(elf);
  const struct = entries.units
    .flatMap(({ children }) => children)
    .find((entry) => entry.tag === TAG.struct && entry.children.length > 0 && entries.nameOf(entry) === 'proc');
  const offsets = [...struct.children.map((field) => numberOf(field, AT.offset)), numberOf(struct, AT.size)];
  const fields = struct.children.map((field, index) => {
    const [name, size] = [entries.nameOf(field).replace('p_kind', 'p_priority'), offsets[index + 1] - offsets[index]];
    return size === 4 ? `  int ${name};\n` : `  char ${name}[${size}];\n`;
  });
  return `struct proc {\n${fields.join('')}};\n`;
}

/** What a rebuild would leave of the stand-in's kernel with these patches, by path below /usr. */
export async function standInKernelFiles(patches) {
  const all = [...loadPatches(packagePath('test/support/stock-guest')), ...patches];
  const { parts } = await Builder.use(applyPatches(baseSources(), all, { lineDirectives: true }).tree, {}, buildMinnow);
  const elf = new Elf(parts.kernel);
  const text = elf.section('.text');
  const named = elf.symbols().filter(({ name, value, size }) => /^\w+$/.test(name) && value >= elf.entry && size > 0);
  const code = named.filter(({ value }) => value < elf.entry + text.length);
  const symbols = named.flatMap((symbol) =>
    code.includes(symbol)
      ? [[`_${symbol.name}`, symbol.value, SECTION.text]]
      : [
          [`_${symbol.name}`, symbol.value, SECTION.data],
          ['end', symbol.value + symbol.size, SECTION.data],
        ],
  );
  const labels = code.map(({ name, value }) => [`_${name}`, value - elf.entry, SECTION.text | GLOBAL]);
  return new Map([
    ['src/kernel/kernel', executable(text, symbols, elf.entry)],
    ['src/kernel/all.o', objectFile(0, labels)],
    ['src/kernel/proc.h', latin1(processHeader(elf))],
  ]);
}
