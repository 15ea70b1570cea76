// Takes a disk image out of a gzip or zip file, known by its content, without holding more than a size limit.
import { crc32, createGunzip } from 'node:zlib';
import type { UnzipFileInfo } from 'fflate';
import { hasSignature } from '../disk/foreign-formats.ts';
import { InputError } from '../errors.ts';

const IMAGE_NAME = /\.(img|ima|raw|dsk|hdd?|vdi|vmdk|vhd|qcow2?)$/i;
const LARGEST_FLOPPY = 2880 * 1024;
const ZIP_RECORD = 'PK\x01\x02';
const ZIP_RECORD_CRC = 16;

export function tooLarge(what: string, limit: number): InputError {
  return new InputError(
    `${what} is larger than the limit of ${Number((limit / 2 ** 20).toFixed(2))} MB. ` +
      'If the disk is unused behind its MINIX partitions, shorten a raw copy with: qemu-img resize --shrink COPY SIZE',
  );
}

function inflated(packed: Uint8Array): AsyncIterable<Uint8Array> {
  return createGunzip({ chunkSize: 2 ** 20 }).end(packed);
}

/** The size that a gzip file declares is not binding, so a first pass measures it in constant memory. */
async function gunzip(packed: Uint8Array, name: string, limit: number): Promise<Uint8Array> {
  let size = 0;
  for await (const chunk of inflated(packed)) {
    size += chunk.length;
    if (size > limit) throw tooLarge(`${name}, unpacked,`, limit);
  }
  const image = new Uint8Array(size);
  let filled = 0;
  for await (const chunk of inflated(packed)) {
    image.set(chunk, filled);
    filled += chunk.length;
  }
  return image;
}

/** Course archives also hold notes, emulator settings and floppies. */
function chooseImage(entries: UnzipFileInfo[], name: string): UnzipFileInfo {
  const files = entries
    .filter((entry) => entry.originalSize > 0 && !entry.name.startsWith('__MACOSX/'))
    .sort((a, b) => b.originalSize - a.originalSize);
  const named = files.filter((file) => IMAGE_NAME.test(file.name));
  const disks = named.filter((file) => file.originalSize > LARGEST_FLOPPY);
  if (disks.length > 1) {
    const names = disks.map((file) => JSON.stringify(file.name)).join(', ');
    throw new InputError(`${name} holds several disk images: ${names}. Unpack it and choose one`);
  }
  const chosen = disks[0] ?? files.find((file) => file.originalSize > LARGEST_FLOPPY) ?? named[0] ?? files[0];
  if (!chosen) throw new InputError(`${name} holds no file`);
  return chosen;
}

/** fflate neither checks nor reports checksums, so look for this one in the archive's own directory. */
function listsChecksum(packed: Uint8Array, checksum: number): boolean {
  const archive = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  for (let at = archive.indexOf(ZIP_RECORD); at >= 0; at = archive.indexOf(ZIP_RECORD, at + 1)) {
    if (archive.readUInt32LE(at + ZIP_RECORD_CRC) === checksum) return true;
  }
  return false;
}

async function unzip(packed: Uint8Array, name: string, limit: number): Promise<Uint8Array> {
  const { unzipSync } = await import('fflate');
  const entries: UnzipFileInfo[] = [];
  unzipSync(packed, {
    filter: (entry) => {
      entries.push(entry);
      return false;
    },
  });
  const chosen = chooseImage(entries, name);
  if (chosen.originalSize > limit) throw tooLarge(`${name}, unpacked,`, limit);
  let index = 0;
  const image = unzipSync(packed, { filter: () => entries[index++] === chosen })[chosen.name];
  if (!image || !listsChecksum(packed, crc32(image))) throw new Error('wrong checksum');
  return image;
}

/** Any other file comes back as it is. */
export async function unpack(bytes: Uint8Array, name: string, limit: number): Promise<Uint8Array> {
  try {
    if (hasSignature(bytes, '\x1f\x8b')) return await gunzip(bytes, name, limit);
    if (hasSignature(bytes, 'PK\x03\x04') || hasSignature(bytes, 'PK\x05\x06')) return await unzip(bytes, name, limit);
    return bytes;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `cannot unpack ${name}: it is cut off, damaged or encrypted (${(error as Error).message}). ` +
        'Download it again, or unpack it with another program',
    );
  }
}
