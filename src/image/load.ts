// From a file name or URL to the bytes of a raw image that is known to be usable.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { refuseForeignFormat } from '../disk/foreign-formats.ts';
import { SECTOR_SIZE } from '../disk/layout.ts';
import { InputError } from '../errors.ts';
import { openDisk } from '../guest/open.ts';
import { cachePath, fileError, writeWhole } from '../host.ts';
import { type DownloadOptions, download } from './download.ts';
import { tooLarge, unpack } from './unpack.ts';

export interface LoadOptions extends Partial<DownloadOptions> {
  /** The checksum, in hexadecimal, of the file as it is published: before unpacking. */
  readonly sha256?: string;
}

/** The whole image is held in memory, and the emulator works on a further copy. */
const MAX_BYTES = 2 ** 30;

function isUrl(source: string): boolean {
  return /^https?:\/\//i.test(source);
}

function digest(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

async function readOpened(file: FileHandle, path: string, maxBytes: number): Promise<Uint8Array> {
  const { size } = await file.stat();
  if (size > maxBytes) {
    refuseForeignFormat((await file.read(Buffer.alloc(SECTOR_SIZE))).buffer, path);
    throw tooLarge(path, maxBytes);
  }
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; ) {
    const { bytesRead } = await file.read(bytes, at, size - at);
    if (bytesRead === 0) return bytes.slice(0, at);
    at += bytesRead;
  }
  return bytes;
}

async function readLocal(source: string, maxBytes: number): Promise<Uint8Array> {
  let file: FileHandle | undefined;
  try {
    file = await open(source.startsWith('file://') ? fileURLToPath(source) : source);
    return await readOpened(file, source, maxBytes);
  } catch (error) {
    throw fileError('read', source, error);
  } finally {
    await file?.close();
  }
}

async function accept(bytes: Uint8Array, name: string, maxBytes: number, sha256?: string): Promise<Uint8Array> {
  const actual = sha256 && digest(bytes);
  if (actual !== sha256) {
    throw new InputError(`${name} has the SHA-256 ${actual}, not ${sha256}. It is damaged, or it is another file`);
  }
  const image = await unpack(bytes, name, maxBytes);
  openDisk(image, name);
  // A plain array with a buffer of its own.
  return image.length === image.buffer.byteLength ? new Uint8Array(image.buffer) : new Uint8Array(image);
}

/**
 * Reads or downloads an image, unpacks it if it is gzip or zip, and refuses what is not a usable MINIX 2 disk.
 * The bytes are the caller's own copy. A download enters the cache only after it has passed every check.
 */
export async function loadImage(source: string, options: LoadOptions = {}): Promise<Uint8Array> {
  const { maxBytes = MAX_BYTES } = options;
  const sha256 = options.sha256?.trim().toLowerCase();
  if (sha256 !== undefined && !/^[0-9a-f]{64}$/.test(sha256)) {
    throw new InputError(`a SHA-256 checksum has 64 hexadecimal digits, and "${options.sha256}" does not`);
  }
  if (!isUrl(source)) {
    if (/^(?!file:)[a-z][a-z\d+]+:\/\//i.test(source)) {
      throw new InputError(
        `cannot download ${source}: only http and https work. Download it yourself and give the file`,
      );
    }
    return accept(await readLocal(source, maxBytes), source, maxBytes, sha256);
  }

  const cached = cachePath('downloads', digest(Buffer.from(source)));
  if (existsSync(cached)) {
    try {
      return await accept(await readLocal(cached, maxBytes), source, maxBytes, sha256);
    } catch (error) {
      // A damaged or outdated copy is fetched again.
      if (!(error instanceof InputError)) throw error;
    }
  }
  const bytes = await download(source, { ...options, maxBytes });
  const image = await accept(bytes, source, maxBytes, sha256);
  writeWhole(cached, bytes);
  return image;
}
