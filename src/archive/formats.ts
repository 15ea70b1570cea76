// Tells archives and disks by their names, and archives by their first bytes.

export const ARCHIVE_ENDING = /\.(zip|7z|rar|tar|t[gabx]z|tbz2|(tar\.)?(gz|bz2|xz|zst|z))$/i;
export const DISK_ENDING = /\.(img|ima|raw|dsk|hdd?|flp|vdi|vmdk|vhdx?|qcow2?|ova)$/i;

/** These hold one nameless file, which is often a tar. */
const COMPRESSED = { gzip: '\x1f\x8b\x08', bzip2: 'BZh', xz: '\xfd7zXZ\0', zstd: '\x28\xb5\x2f\xfd', z: '\x1f\x9d' };
const SIGNATURES = [
  ['zip', 'PK\x03\x04'],
  ['zip', 'PK\x05\x06'],
  ['7z', '7z\xbc\xaf\x27\x1c'],
  ['rar', 'Rar!\x1a\x07\x00'],
  ['rar5', 'Rar!\x1a\x07\x01'],
  ...Object.entries(COMPRESSED),
] as const;

/** 7-Zip's name for it. */
export type Format = 'zip' | '7z' | 'rar' | 'rar5' | 'tar' | keyof typeof COMPRESSED;

export const HEADER_BYTES = 512;
const TAR_CHECKSUM = { start: 148, end: 156 };

/** Old tars have no signature, but every tar's header has a checksum. */
function isTar(header: Buffer): boolean {
  const { start, end } = TAR_CHECKSUM;
  const sum = header.reduce((total, byte, at) => total + (at >= start && at < end ? 0x20 : byte), 0);
  return header.length === HEADER_BYTES && sum === Number.parseInt(header.toString('latin1', start, end), 8);
}

export function formatOf(bytes: Uint8Array): Format | undefined {
  const header = Buffer.from(bytes.subarray(0, HEADER_BYTES));
  if (isTar(header)) return 'tar';
  const text = header.toString('latin1');
  return SIGNATURES.find(([, signature]) => text.startsWith(signature))?.[0] as Format | undefined;
}

export function isCompressed(format: Format): boolean {
  return format in COMPRESSED;
}
