// Damages submissions at random, and checks that each ends in a result or a clear refusal.
import { crc32, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect } from 'vitest';
import { baseSources } from '../../src/build/sources.ts';
import { InputError } from '../../src/errors.ts';
import { applyPatches } from '../../src/patch/apply.ts';
import { schedulerPatches } from '../../src/patch/load.ts';
import { patchStockTree } from '../../src/patch/stock.ts';
import { describeSolution } from '../../src/solution/describe.ts';
import { readSolution } from '../../src/solution/files.ts';
import { choosePatches } from '../../src/solution/patches.ts';
import { changeSources } from '../../src/solution/sources.ts';
import { PACKERS, sealTarHeader, sevenZip, tar, zip } from '../archive/pack.ts';
import { text } from '../patch/helpers.ts';
import { COURSE, DIFF, diskOf, FLAT, MAKEFILE, raw, SOLUTION, WHOLE } from './sample.ts';

const EXTREMES = [0, 1, 0x7f, 0xff, 0xffff, 0x3fffffff, 0x7fffffff, 0xffffffff];
const WORDS = [
  ...['\n', '\r', '\0', ' ', '\t', '"', "'", '\\', '/*', '*/', '(', ')', '{', '}', ',', ';', '../', '/', '\xff', 'x'],
  ...['#if 0\n', '#else\n', '#endif\n', '#define ', '#include "', '```\n', '@@ ', '@@ in ', '@@ -1,9 +1 @@\n'],
  ...['--- ', '+++ ', '/dev/null', '-', '+', '0', '99999999999', '\\ No newline at end of file\n', 'diff --git a b\n'],
];
/** Enough to show up work that grows with the square of a line's or a file's length. */
const STRETCHED_BYTES = 20_000;

const splice = (bytes, at, length, piece) => Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(at + length)]);
const overwrite = (bytes, at, piece) => splice(bytes, at, piece.length, piece).subarray(0, bytes.length);
const pieceOf = (bytes, at, value) => bytes.subarray(at, at + 1 + (value % 200));
const stretched = (piece) => Buffer.alloc(STRETCHED_BYTES - (STRETCHED_BYTES % piece.length), piece);
const word = (value) => raw(WORDS[value % WORDS.length]);

const IN_PLACE = {
  flip: (bytes, at, value) => overwrite(bytes, at, Buffer.of(bytes[at] ^ (1 << (value % 8)))),
  byte: (bytes, at, value) => overwrite(bytes, at, Buffer.of(value)),
  extreme(bytes, at, value) {
    const number = Buffer.from(Uint32Array.of(EXTREMES[value % EXTREMES.length]).buffer);
    return overwrite(bytes, at, number.subarray(0, value & 8 ? 4 : 2));
  },
  copy: (bytes, at, value) => overwrite(bytes, at, pieceOf(bytes, value % bytes.length, value >> 8)),
};
const MUTATIONS = {
  ...IN_PLACE,
  cut: (bytes, at) => bytes.subarray(0, at),
  remove: (bytes, at, value) => splice(bytes, at, 1 + (value % 200), Buffer.of()),
  insert: (bytes, at, value) => splice(bytes, at, 0, word(value)),
  repeat: (bytes, at, value) => splice(bytes, at, 0, pieceOf(bytes, at, value)),
  stretch: (bytes, at, value) => splice(bytes, at, 0, stretched(value & 64 ? word(value) : pieceOf(bytes, at, value))),
};

/** Disks and tars are mostly zeros, so each change goes at or just after a byte that is not. */
function mutate(sound, steps) {
  return steps.reduce((bytes, { name, place, value }) => {
    const used = [];
    for (let at = 0; at < bytes.length; at++) if (bytes[at] || bytes[at - 1] || bytes[at - 3]) used.push(at);
    return used.length > 0 ? MUTATIONS[name](bytes, used[place % used.length], value) : bytes;
  }, Buffer.from(sound));
}

/** With its checksums made right again, damage gets past them to the parser. */
function resealTar(bytes) {
  for (let at = 0; at + 512 <= bytes.length; at += 512)
    if (bytes.includes('ustar', at) && bytes[at + 257] === 0x75) sealTarHeader(bytes, at);
  return bytes;
}

function resealSevenZip(bytes) {
  const start = 32 + bytes.readUInt32LE(12);
  bytes.writeUInt32LE(crc32(bytes.subarray(start, start + bytes.readUInt32LE(20))), 28);
  bytes.writeUInt32LE(crc32(bytes.subarray(12, 32)), 8);
  return bytes;
}

const entriesOf = (files) => files.map(({ name, bytes }) => ({ name, size: bytes.length, place: { bytes } }));

/** `vouched` are the contents that the format's checksums stand for. */
function layOnStock(files, vouched) {
  const solution = readSolution(entriesOf(files));
  for (const { bytes } of vouched ? solution.files : []) expect([...vouched, '']).toContain(text(bytes));
  const report = changeSources(COURSE, 'usr', { solution });
  for (const path of report.tree.keys()) expect(path).toMatch(/^(src|include)(\/(?!\.\.?(\/|$))[^/]+)+$/);
  expect(describeSolution(report.solution)).not.toMatch(/[^\P{Cc}\n]/u);
}

const asFiles = (files) => Object.entries(files).map(([name, contents]) => ({ name, bytes: raw(contents) }));

/** Each has its sound `files`, of which one is damaged, and a way to `read` them. */
export async function targets() {
  const one = (name, bytes, rest = {}) => ({ files: [{ name, bytes }], read: layOnStock, ...rest });
  const checked = { read: (files) => layOnStock(files, Object.values(SOLUTION)) };
  const archives = {};
  for (const [name, pack] of Object.entries(PACKERS)) {
    archives[name] = one(name, await pack(SOLUTION), /\.(tar|zst|Z)$/.test(name) ? {} : checked);
  }
  const inPlace = { mutations: IN_PLACE };
  const small = Object.fromEntries(Object.keys(SOLUTION).map((name) => [name, `int ${name.replace(/\W/g, '_')};`]));
  const bare7z = await sevenZip(small, '-t7z', '-mhc=off');
  const inner = zip({ 'lab.tgz': gzipSync(tar(SOLUTION)) }, { stored: true });
  const ours = schedulerPatches().map(({ name, bytes }) => ({ name: name.replace(/^.*?patches\//, ''), bytes }));
  const minnow = baseSources();
  return {
    ...archives,
    'tar, resealed': one('lab.tar', tar(small), { ...inPlace, repair: resealTar }),
    '7z, resealed': one('lab.7z', bare7z, { ...inPlace, repair: resealSevenZip }),
    'archives within a tar': one('lab.tar', tar({ 'lab.zip': inner }), checked),
    disk: one('lab.img', diskOf({ ...WHOLE, ...SOLUTION })),
    "a disk's tables": one('lab.img', diskOf(small), inPlace),
    diff: one('lab.diff', raw(DIFF)),
    'changed files': { files: asFiles({ ...FLAT, Makefile: `${MAKEFILE}all: teams.o\n` }), read: layOnStock },
    'patches on stock': { files: ours, read: (files) => patchStockTree(COURSE, files) },
    'patches on Minnow': {
      files: ours,
      read: (files) => applyPatches(minnow, choosePatches(readSolution(entriesOf(files))).patches),
    },
  };
}

/** Words that only a slip of ours puts into a message, and the limit that stops a reader that hangs. */
const UNCLEAR = /undefined|\bNaN\b|\[object |Cannot read prop|is not a function|call stack|takes more than/;

function outcomeOf(read, files) {
  try {
    read(files);
    return 'result';
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const names = [...files.map(({ name }) => name), 'the submission'];
    expect(
      names.some((name) => error.message.includes(name)),
      error.message,
    ).toBe(true);
    expect(error.message).not.toMatch(UNCLEAR);
    return 'refusal';
  }
}

/** Counts the outcomes, and throws the smallest case that has neither. `around` may watch each case. */
export function campaign(target, parameters, around = (run) => run()) {
  const { files, read, repair = (bytes) => bytes, mutations = MUTATIONS } = target;
  const number = fc.noBias(fc.nat(2 ** 30));
  const step = fc.record({ name: fc.noBias(fc.constantFrom(...Object.keys(mutations))), place: number, value: number });
  const counts = { result: 0, refusal: 0 };
  read(files);
  fc.assert(
    fc.property(number, fc.array(step, { minLength: 1, maxLength: 3 }), (which, steps) => {
      const at = which % files.length;
      const damaged = files.with(at, { ...files[at], bytes: repair(mutate(files[at].bytes, steps)) });
      counts[around(() => outcomeOf(read, damaged), damaged[at], steps)]++;
    }),
    parameters,
  );
  return counts;
}
