// SeaBIOS clears a megabyte one byte at a time, which is four fifths of the instructions in a whole boot.

const MEMSET_OFFSET = 0x13009;
/** test edx,edx; jz done; dec edx; mov byte [eax+edx],0; jmp back; done: ret */
const SLOW_MEMSET = [0x85, 0xd2, 0x74, 0x07, 0x4a, 0xc6, 0x04, 0x10, 0x00, 0xeb, 0xf5, 0xc3];
/** pusha; xchg eax,edi; mov ecx,edx; xor eax,eax; rep stosb; popa; xor edx,edx; ret */
const FAST_MEMSET = [0x60, 0x97, 0x89, 0xd1, 0x31, 0xc0, 0xf3, 0xaa, 0x61, 0x31, 0xd2, 0xc3];

/** A copy of the BIOS with that loop replaced by one string instruction. Any other BIOS is copied as it is. */
export function quickBios(bios: Uint8Array): Uint8Array {
  const copy = new Uint8Array(bios);
  if (SLOW_MEMSET.every((byte, index) => copy[MEMSET_OFFSET + index] === byte)) copy.set(FAST_MEMSET, MEMSET_OFFSET);
  return copy;
}
