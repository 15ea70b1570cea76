// Reads zips with yauzl, which gives the names' own bytes and finds one file without reading the others.
import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { nameDecoder } from './names.ts';
import * as sevenZip from './seven-zip.ts';
import { ENCRYPTED, type Member, MOST_MEMBERS, Refusal, type Source } from './source.ts';

const [STORED, DEFLATED] = [0, 8];
const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;
const [FILE_TYPE, LINK] = [0o170000, 0o120000];
const END_RECORD = { signature: 'PK\x05\x06', size: 22, longestComment: 0xffff };
const PIECE = 2 ** 16;

class SourceReader extends yauzl.RandomAccessReader {
  constructor(readonly source: Source) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    const { source } = this;
    function* pieces(): Generator<Uint8Array> {
      for (let at = start; at < end; at += PIECE) yield source.read(at, Math.min(PIECE, end - at));
    }
    return Readable.from(pieces(), { objectMode: false });
  }

  override read(into: Buffer, at: number, length: number, start: number, done: (error: Error | null) => void): void {
    const piece = this.source.read(start, length);
    into.set(piece, at);
    setImmediate(done, piece.length < length ? new Error('unexpected end') : null);
  }
}

/** Some packers pad a zip, and yauzl would refuse the padding. */
function unpaddedSize(source: Source): number {
  const { signature, size, longestComment } = END_RECORD;
  const start = Math.max(0, source.size - size - longestComment);
  const tail = Buffer.from(source.read(start, size + longestComment));
  const at = tail.subarray(0, tail.length - size + signature.length).lastIndexOf(signature);
  if (at < 0 || at + size > tail.length) throw new Error('its list of files is missing');
  return Math.min(source.size, start + at + size + tail.readUInt16LE(at + size - 2));
}

function open(source: Source): Promise<yauzl.ZipFile> {
  const options = { decodeStrings: false, autoClose: false };
  return yauzl.fromRandomAccessReaderPromise(new SourceReader(source), unpaddedSize(source), options);
}

function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: yauzl.Entry): Buffer {
  if (!extraFields.some(({ id }) => id === UNICODE_PATH_FIELD)) return Buffer.from(fileNameRaw);
  // The field counts only if it belongs to this name. Otherwise yauzl falls back on the name's own bytes.
  const stated = yauzl.getFileNameLowLevel(generalPurposeBitFlag | UTF8_FLAG, fileNameRaw, extraFields, true);
  return Buffer.from(stated.includes('\ufffd') ? fileNameRaw : stated);
}

export async function listMembers(source: Source): Promise<Member[]> {
  const zip = await open(source);
  if (zip.entryCount > MOST_MEMBERS) throw new Refusal('it holds too many files');
  const found: (Omit<Member, 'name'> & { name: Buffer })[] = [];
  for await (const entry of zip.eachEntry()) {
    if (entry.isEncrypted()) throw new Refusal(ENCRYPTED);
    found.push({
      name: nameOf(entry),
      size: entry.uncompressedSize,
      offset: entry.relativeOffsetOfLocalHeader,
      crc: entry.crc32,
      isLink: ((entry.externalFileAttributes >>> 16) & FILE_TYPE) === LINK,
      packed: { size: entry.compressedSize, method: entry.compressionMethod },
    });
  }
  const decode = nameDecoder(found.map(({ name }) => name));
  return found.map((member) => ({ ...member, name: decode(member.name) })).filter(({ name }) => !/[\\/]$/.test(name));
}

async function inflate(zip: yauzl.ZipFile, { size, offset, crc, packed }: Member): Promise<Uint8Array> {
  // Some packers call an empty file deflated, and store nothing for it.
  if (size === 0 && crc === 0) return new Uint8Array();
  const entry = Object.assign(new yauzl.Entry(), {
    generalPurposeBitFlag: 0,
    relativeOffsetOfLocalHeader: offset,
    uncompressedSize: size,
    compressedSize: packed?.size,
    compressionMethod: packed?.method,
  });
  const bytes = new Uint8Array(size);
  let filled = 0;
  for await (const piece of await zip.openReadStreamPromise(entry)) {
    bytes.set(piece, filled);
    filled += piece.length;
  }
  if (crc32(bytes) !== crc) throw new Error('wrong checksum');
  return bytes;
}

/** Windows packs large files with Deflate64, and 7-Zip offers further methods. Only 7-Zip reads those. */
async function readBySevenZip(source: Source, members: readonly Member[]): Promise<Uint8Array[]> {
  const key = ({ size, crc = 0 }: Member): string => `${size} ${crc}`;
  const listed = new Map((await sevenZip.listMembers(source, 'zip')).map((member) => [key(member), member]));
  const twins = members.flatMap((member) => listed.get(key(member)) ?? []);
  if (twins.length < members.length) throw new Error('wrong checksum');
  return sevenZip.readMembers(source, 'zip', twins);
}

export async function readMembers(source: Source, members: readonly Member[]): Promise<Uint8Array[]> {
  const isUsual = ({ packed }: Member): boolean => packed?.method === STORED || packed?.method === DEFLATED;
  if (!members.every(isUsual)) return readBySevenZip(source, members);
  const zip = await open(source);
  const files: Uint8Array[] = [];
  for (const member of members) files.push(await inflate(zip, member));
  return files;
}
