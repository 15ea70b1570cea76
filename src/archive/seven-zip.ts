// Reads archives with 7-Zip, compiled to WebAssembly. It sees one file and prints to us: the host is out of its reach.
// Its RAR code may not be used to develop a RAR-compatible archiver.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { crc32 } from 'node:zlib';
import type { SevenZipModule } from '7z-wasm';
import { type Format, isCompressed } from './formats.ts';
import { nameDecoder } from './names.ts';
import { ENCRYPTED, type Member, Refusal, type Source } from './source.ts';

/** An archive names the size of its dictionary, and the strongest usual settings need half of this. */
const MOST_MEMORY = 512 * 2 ** 20;
const LONGEST_LISTING = 64 * 2 ** 20;
const WASM_PAGE = 2 ** 16;
const PADDED = /^ERROR: There are some data after the end of the payload data[^\n]*$/;

type Transfer = (stream: unknown, heap: Int8Array, at: number, length: number, position: number) => number;

/** The parts of Emscripten's files that the package's types leave out. */
interface VirtualFile {
  usedBytes: number;
  stream_ops: { read: Transfer; write: Transfer };
}

const require = createRequire(import.meta.url);
let compiled: WebAssembly.Module | undefined;

/** A new one for each command, so that no archive can affect the next. */
function start(onError: (text: string) => void): Promise<SevenZipModule> {
  compiled ??= new WebAssembly.Module(readFileSync(require.resolve('7z-wasm/7zz.wasm')));
  const module = compiled;
  return require('7z-wasm')({
    stdin: () => null,
    printErr: onError,
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) {
      const instance = new WebAssembly.Instance(module, imports);
      const memory = instance.exports.memory as WebAssembly.Memory;
      const grow = memory.grow.bind(memory);
      memory.grow = (pages) => {
        if (memory.buffer.byteLength + pages * WASM_PAGE > MOST_MEMORY) throw new RangeError('out of memory');
        return grow(pages);
      };
      receive(instance);
    },
  });
}

/** `onOutput` must copy what it keeps, and may throw to stop the command. Gives the length of the output. */
async function run(
  command: readonly string[],
  source: Source,
  format: Format,
  onOutput: (piece: Uint8Array, at: number) => void,
): Promise<number> {
  let complaints = '';
  const { FS, callMain } = await start((text) => {
    complaints = `${complaints}\n${text}`.slice(0, 1000);
  });
  FS.writeFile('/archive', '');
  const input = FS.lookupPath('/archive').node as unknown as VirtualFile;
  input.usedBytes = source.size;
  input.stream_ops = {
    ...input.stream_ops,
    read(_, heap, at, length, position) {
      const piece = source.read(position, length);
      heap.set(piece, at);
      return piece.length;
    },
  };
  const output = (FS as unknown as { getStream(descriptor: number): VirtualFile }).getStream(1);
  let written = 0;
  let stopped: unknown;
  output.stream_ops = {
    ...output.stream_ops,
    write(_, heap, at, length) {
      try {
        onOutput(new Uint8Array(heap.buffer, at, length), written);
      } catch (error) {
        stopped = error;
        throw error;
      }
      written += length;
      return length;
    },
  };
  let status: unknown;
  try {
    // With a password given, it asks for none. -bsp0 keeps its progress bar out of the output.
    status = callMain([...command, `-t${format}`, '-pnone', '-bsp0', '/archive']);
  } catch {
    // An exception of its C++, which this build cannot catch.
  }
  if (stopped) throw stopped;
  // A tar that compresses into a pipe pads its output.
  if (status === 0 || (isCompressed(format) && PADDED.test(complaints.trim()))) return written;
  if (/Wrong password/.test(complaints)) throw new Refusal(ENCRYPTED);
  throw new Error(/Unexpected end|CRC Failed|Data Error|Headers Error|Unsupported \w+/.exec(complaints)?.[0] ?? '');
}

export async function listMembers(source: Source, format: Format): Promise<Member[]> {
  let listing = '';
  await run(['l', '-slt', '-ba'], source, format, (piece, at) => {
    if (at > LONGEST_LISTING) throw new Refusal('it holds too many files');
    listing += Buffer.from(piece).toString('latin1');
  });
  // 7-Zip prints a line end within a name as "_", and passes on the bytes of a name that is not UTF-8.
  const records = listing.split('\n\n').filter(Boolean);
  if (!records.every((record) => record.startsWith('Path = '))) throw new Error('its list of files makes no sense');
  const field = (record: string, name: string): string =>
    new RegExp(`(?:^|\n)${name} = ([^\n]*)`).exec(record)?.[1] ?? '';
  const nameOf = (record: string): Buffer => Buffer.from(field(record, 'Path'), 'latin1');
  const decode = nameDecoder(records.map(nameOf));
  let end = 0;
  const members = records.flatMap((record) => {
    if (field(record, 'Encrypted') === '+') throw new Refusal(ENCRYPTED);
    if (/\nSplit \w+ = \+/.test(record)) throw new Refusal('it is one of several volumes; pack it as one file');
    const attributes = field(record, 'Attributes');
    if (field(record, 'Folder') === '+' || /^[A-Z]*D/.test(attributes)) return [];
    const [size, crc] = [Number(field(record, 'Size')), field(record, 'CRC')];
    const isLink = /\n(Symbolic|Hard) Link = [^\n]/.test(record) || /(^| )l[r-]/.test(attributes);
    end += size;
    const name = decode(nameOf(record));
    return { name, size, offset: end - size, crc: crc ? Number.parseInt(crc, 16) : undefined, isLink };
  });
  return members.map((member) => ({ ...member, rowSize: end }));
}

/** 7-Zip prints all files in a row, of which only these are kept. */
export async function readMembers(source: Source, format: Format, members: readonly Member[]): Promise<Uint8Array[]> {
  const wanted = members.map((member) => ({ ...member, bytes: new Uint8Array(member.size) }));
  const waiting = wanted.toSorted((one, other) => other.offset - one.offset);
  let begun: typeof wanted = [];
  const length = await run(['x', '-so'], source, format, (piece, at) => {
    const end = at + piece.length;
    while ((waiting.at(-1)?.offset ?? end) < end) begun.push(...waiting.splice(-1));
    for (const { offset, size, bytes } of begun) {
      bytes.set(piece.subarray(Math.max(0, offset - at), offset + size - at), Math.max(0, at - offset));
    }
    begun = begun.filter(({ offset, size }) => offset + size > end);
  });
  return wanted.map(({ rowSize, crc, bytes }) => {
    // A tar has no checksums, so only the row's size shows that each file was cut from the right place.
    if (length !== rowSize) throw new Error('its files have other sizes than it lists');
    if (crc !== undefined && crc !== crc32(bytes)) throw new Error('wrong checksum');
    return bytes;
  });
}

/** The size that such a file declares is not binding, so a first pass measures it in constant memory. */
export async function decompress(source: Source, format: Format, limit: number): Promise<Uint8Array> {
  const size = await run(['x', '-so'], source, format, (piece, at) => {
    if (at + piece.length > limit)
      throw new Refusal(`it is over the limit of ${Math.ceil(limit / 2 ** 20)} MB, unpacked`);
  });
  const bytes = new Uint8Array(size);
  await run(['x', '-so'], source, format, (piece, at) => bytes.set(piece, at));
  return bytes;
}
