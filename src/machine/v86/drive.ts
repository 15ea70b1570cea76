// A disk image as the medium of v86's hard disk.
import { SECTOR_SIZE } from '../../disk/layout.ts';
import type { Done } from './internals.ts';

const CYLINDER_BYTES = 16 * 63 * SECTOR_SIZE;

/**
 * Guests size a disk by its whole cylinders, so the last one is filled up with blank sectors that are no part of
 * the image. The image is changed in place.
 */
export function medium(image: Uint8Array, whenReady: (action: () => void) => void): object {
  const byteLength = Math.ceil(image.length / CYLINDER_BYTES) * CYLINDER_BYTES;
  const filling = new Uint8Array(byteLength - image.length);

  function read(start: number, length: number): Uint8Array {
    const inImage = image.subarray(start, start + length);
    if (inImage.length === length) return inImage;
    const bytes = new Uint8Array(length);
    bytes.set(inImage);
    bytes.set(filling.subarray(Math.max(0, start - image.length), start + length - image.length), inImage.length);
    return bytes;
  }

  function write(start: number, bytes: Uint8Array): void {
    const inImage = Math.max(0, image.length - start);
    if (inImage > 0) image.set(bytes.subarray(0, inImage), start);
    if (inImage < bytes.length) filling.set(bytes.subarray(inImage), start + inImage - image.length);
  }

  return {
    byteLength,
    load(this: { onload(): void }): void {
      this.onload();
    },
    get_from_cache: () => read(0, SECTOR_SIZE),
    get_and_cache: (_start: number, _length: number, done: Done<void>) => done(),
    get: (start: number, length: number, done: Done<Uint8Array>) => whenReady(() => done(read(start, length))),
    set: (start: number, bytes: Uint8Array, done: Done<void>) => done(write(start, bytes)),
  };
}
