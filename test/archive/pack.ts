// Makes archives for the tests. `files` is an object of contents by name, or a list of members.
import { createRequire } from 'node:module';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';

const raw = (contents) => (typeof contents === 'string' ? Buffer.from(contents, 'latin1') : Buffer.from(contents));

/** A member's name is text, which is stored as UTF-8, or bytes. */
function membersOf(files) {
  const members = Array.isArray(files) ? files : Object.entries(files).map(([name, contents]) => ({ name, contents }));
  return members.map(({ name, contents = '', ...rest }) => ({
    name: Buffer.from(name),
    bytes: raw(contents),
    ...rest,
  }));
}

/** Little-endian numbers, with one digit of `sizes` for each. */
function numbers(sizes, ...values) {
  const pieces = values.map((value, index) => {
    const piece = Buffer.alloc(Number(sizes[index]));
    piece.writeUIntLE(value, 0, piece.length);
    return piece;
  });
  return Buffer.concat(pieces);
}

/** A member may have `flags`, a Unix `mode`, an `extra` field, and a `size` that is not true. */
export function zip(files, { stored = false } = {}) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const { name, bytes, flags = 0, mode = 0o100644, extra = Buffer.of(), size } of membersOf(files)) {
    const packed = stored ? bytes : deflateRawSync(bytes);
    const fields = [20, flags, stored ? 0 : 8, 0, 33, crc32(bytes), packed.length, size ?? bytes.length];
    const common = numbers('2222244422', ...fields, name.length, extra.length);
    const body = Buffer.concat([raw('PK\x03\x04'), common, name, extra, packed]);
    directory.push(raw('PK\x01\x02\x14\x03'), common, numbers('222224', 0, 0, 0, 0, mode, offset), name, extra);
    bodies.push(body);
    offset += body.length;
  }
  const listing = Buffer.concat(directory);
  const end = numbers('2222442', 0, 0, bodies.length, bodies.length, listing.length, offset, 0);
  return Buffer.concat([...bodies, listing, raw('PK\x05\x06'), end]);
}

/** The field in which some packers repeat a name as UTF-8. */
export function unicodePath(name, text) {
  const utf8 = Buffer.from(text);
  return Buffer.concat([numbers('2214', 0x7075, 5 + utf8.length, 1, crc32(name)), utf8]);
}

/** Gives the 512-byte header at `at` its checksum. */
export function sealTarHeader(bytes, at = 0) {
  const header = bytes.subarray(at, at + 512).fill(' ', 148, 156);
  const sum = header.reduce((total, byte) => total + byte, 0);
  header.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
}

/** A member may have a `type` and a `link`. Without `magic`, this is the format of the oldest tars. */
export function tar(files, { magic = 'ustar\x0000' } = {}) {
  const record = ({ name, bytes, type = '0', link = '' }) => {
    const block = Buffer.alloc(512 + Math.ceil(bytes.length / 512) * 512);
    block.set(name.subarray(0, 100));
    const size = bytes.length.toString(8).padStart(11, '0');
    block.write(['0000644', '0000000', '0000000', size, '07300000000'].join('\0'), 100);
    block.write(type + link, 156);
    block.write(magic, 257);
    block.set(bytes, 512);
    sealTarHeader(block);
    const longName = { name: raw('././@LongLink'), bytes: Buffer.concat([name, Buffer.of(0)]), type: 'L' };
    return name.length > 100 ? [...record(longName), block] : [block];
  };
  return Buffer.concat([...membersOf(files).flatMap(record), Buffer.alloc(1024)]);
}

/** The container of RAR 2 to 4, with nothing compressed. */
export function rar4(files, { flags = 0 } = {}) {
  const block = (type, own, ...parts) => {
    const body = Buffer.concat(parts);
    const header = Buffer.concat([numbers('122', type, own, body.length + 7), body]);
    return Buffer.concat([numbers('2', crc32(header) & 0xffff), header]);
  };
  const members = membersOf(files).flatMap(({ name, bytes }) => {
    const fields = [bytes.length, bytes.length, 3, crc32(bytes), 33 << 16, 20, 0x30, name.length, 0o100644];
    return [block(0x74, 0x8000 | flags, numbers('441441124', ...fields), name), bytes];
  });
  return Buffer.concat([raw('Rar!\x1a\x07\0'), block(0x73, 0, Buffer.alloc(6)), ...members, block(0x7b, 0x4000)]);
}

/** The container of RAR 5, with nothing compressed. A member may be a `copyOf` another. */
export function rar5(files) {
  const short = (value) => (value < 128 ? [value] : [128 + (value % 128), ...short(Math.floor(value / 128))]);
  const varying = (...values) => Buffer.from(values.flatMap(short));
  const sized = (...parts) => Buffer.concat([varying(Buffer.concat(parts).length), ...parts]);
  const block = (...parts) => [numbers('4', crc32(sized(...parts))), sized(...parts)];
  const members = membersOf(files).flatMap(({ name, bytes, copyOf }) => {
    const [data, extra] = copyOf ? [Buffer.of(), sized(varying(5, 5, 0), sized(raw(copyOf)))] : [bytes, Buffer.of()];
    const start = varying(2, 3, extra.length, data.length, 4, bytes.length, 0o100644);
    return [...block(start, numbers('4', crc32(bytes)), varying(0, 1), sized(name), extra), data];
  });
  return Buffer.concat([raw('Rar!\x1a\x07\x01\0'), ...block(varying(1, 0, 0)), ...members, ...block(varying(5, 0, 0))]);
}

/** What 7-Zip itself packs. `switches` are its own, such as -t7z. */
export async function sevenZip(files, ...switches) {
  const { FS, callMain } = await createRequire(import.meta.url)('7z-wasm')({ print() {} });
  FS.mkdirTree('/in');
  FS.chdir('/in');
  for (const { name, bytes } of membersOf(files)) {
    FS.mkdirTree(`/in/${name.toString().replace(/[^/]*$/, '')}`);
    FS.writeFile(name.toString(), bytes);
    FS.utime(name.toString(), 1e12, 1e12);
  }
  callMain(['a', '-mx1', ...(switches[0] === '-t7z' ? ['-mtm=off'] : []), ...switches, '/out.x', '*']);
  return Buffer.from(FS.readFile('/out.x'));
}

/** The format of `compress`, with each byte as a 9-bit code. Clearing the table often keeps the codes that short. */
export function compress(bytes) {
  const CLEAR = 256;
  const codes = [...bytes].flatMap((byte, index) => (index % 127 === 126 ? [byte, CLEAR] : [byte]));
  const packed = Buffer.alloc(Math.ceil((codes.length * 9) / 8));
  for (const [index, code] of codes.entries()) {
    const [at, shift] = [(index * 9) >> 3, (index * 9) & 7];
    packed.writeUInt16LE(packed[at] | (code << shift), at);
  }
  return Buffer.concat([raw('\x1f\x9d\x8d'), packed]);
}

/** A Zstandard frame with nothing compressed. */
function zstd(bytes) {
  const BLOCK = 2 ** 16;
  const blocks = Array.from({ length: Math.ceil(bytes.length / BLOCK) }, (_, index) => {
    const piece = bytes.subarray(index * BLOCK, (index + 1) * BLOCK);
    return [numbers('3', piece.length * 8 + Number((index + 1) * BLOCK >= bytes.length)), piece];
  });
  return Buffer.concat([raw('\x28\xb5\x2f\xfd\0\x38'), ...blocks.flat()]);
}

/** A packer for each format, by the name of what it makes. Some are asynchronous. */
export const PACKERS = {
  'lab.zip': zip,
  'deflate64.zip': (files) => sevenZip(files, '-tzip', '-mm=Deflate64'),
  'lab.tar': tar,
  'lab.tar.gz': (files) => gzipSync(tar(files)),
  'lab.tar.bz2': (files) => sevenZip({ 'lab.tar': tar(files) }, '-tbzip2'),
  'lab.txz': (files) => sevenZip({ 'lab.tar': tar(files) }, '-txz'),
  'lab.tar.zst': (files) => zstd(tar(files)),
  'lab.tar.Z': (files) => compress(tar(files, { magic: '' })),
  'lab.7z': (files) => sevenZip(files, '-t7z'),
  'rar4.rar': rar4,
  'rar5.rar': rar5,
};
