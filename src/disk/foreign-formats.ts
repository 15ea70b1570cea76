// Files that people take for a raw disk image, known by their signatures, and what to do with each.
import { InputError } from '../errors.ts';

interface ForeignFormat {
  readonly what: string;
  readonly signature: string;
  readonly offset?: number;
  readonly cure: string;
}

const convert = (format: string): string => `Convert it with: qemu-img convert -f ${format} -O raw IMAGE raw.img`;
const UNPACK = 'Unpack it and use the disk image inside';

const FORMATS: readonly ForeignFormat[] = [
  { what: 'a qcow2 image', signature: 'QFI\xfb', cure: convert('qcow2') },
  { what: 'a VirtualBox VDI image', signature: '\x7f\x10\xda\xbe', offset: 64, cure: convert('vdi') },
  { what: 'a VMware VMDK image', signature: 'KDMV', cure: convert('vmdk') },
  { what: 'a VMware VMDK image', signature: 'COWD', cure: convert('vmdk') },
  { what: 'a VMware VMDK descriptor', signature: '# Disk DescriptorFile', cure: convert('vmdk') },
  { what: 'a Virtual PC VHD image', signature: 'conectix', cure: convert('vpc') },
  { what: 'a Hyper-V VHDX image', signature: 'vhdxfile', cure: convert('vhdx') },
  { what: 'a growing Bochs image', signature: 'Bochs Virtual HD Image', cure: convert('bochs') },
  { what: 'a gzip archive', signature: '\x1f\x8b\x08', cure: UNPACK },
  { what: 'a zip archive', signature: 'PK\x03\x04', cure: UNPACK },
  { what: 'a tar or OVA archive', signature: 'ustar', offset: 257, cure: UNPACK },
  { what: 'a bzip2 archive', signature: 'BZh', cure: UNPACK },
  { what: 'an xz archive', signature: '\xfd7zXZ\0', cure: UNPACK },
  { what: 'a 7-Zip archive', signature: '7z\xbc\xaf\x27\x1c', cure: UNPACK },
  { what: 'a RAR archive', signature: 'Rar!\x1a\x07', cure: UNPACK },
];

export function hasSignature(bytes: Uint8Array, signature: string, offset = 0): boolean {
  return [...signature].every((character, index) => bytes[offset + index] === character.charCodeAt(0));
}

/** Needs only the first sector of the file. */
export function refuseForeignFormat(bytes: Uint8Array, name: string): void {
  if (bytes.length === 0) throw new InputError(`${name} is empty. Copy or download the image again`);
  const format = FORMATS.find(({ signature, offset }) => hasSignature(bytes, signature, offset));
  if (format) throw new InputError(`${name} is ${format.what}, not a raw disk image. ${format.cure}`);
  if (/^\s*<(!doctype html|html)/i.test(new TextDecoder().decode(bytes.subarray(0, 256)))) {
    throw new InputError(`${name} is a web page, not a disk image. Download the image itself in a browser`);
  }
}
