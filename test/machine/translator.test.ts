import { expect, test } from 'vitest';
import { startMachine } from '../../src/guest/start.ts';
import { bootSector, in32Bits } from './boot-sector.ts';
import { FRAME, LAYOUTS, MEMORY, randomGuests } from './random-program.ts';

const SEEDS = Number(process.env.MINIX_SCHED_SEEDS ?? 1);

/** Every register and the clock at each interrupt, and then the memory. */
async function history(disk, translateAfter) {
  const machine = await startMachine({ disk, translateAfter });
  const { processor } = machine;
  const hex = (range) => Buffer.from(processor.readPhysical(...range)).toString('hex');
  const states = [];
  machine.onDebugPort(() => states.push(`${processor.clock} ${hex(FRAME)}`));
  await machine.runUntil(() => states.length > 4000, 10);
  return [...states, hex(MEMORY)];
}

test.each(LAYOUTS)('random code does the same, to the instruction, translated or interpreted: %j', async (layout) => {
  const guest = randomGuests(layout);
  for (let seed = 1; seed <= SEEDS; seed++) {
    const disk = guest(seed);
    const [interpreted, translated] = [await history(disk, 0), await history(disk, 2)];
    expect(interpreted.length).toBeGreaterThan(4000);
    const first = interpreted.findIndex((state, index) => state !== translated[index]);
    expect(translated[first], `seed ${seed}, after ${interpreted[first - 1]}`).toBe(interpreted[first]);
  }
});

async function wordsSentBy(body) {
  const machine = await startMachine({ disk: bootSector(in32Bits(body)), translateAfter: 2 });
  const bytes = [];
  machine.onDebugPort((byte) => bytes.push(byte));
  await expect(machine.run(10)).rejects.toThrow('halted');
  return [...new Uint32Array(Uint8Array.from(bytes).buffer)];
}

/** Adds up what ten calls of the code at ebp give. */
const SUM_TEN = 'xor %ebx, %ebx; mov $10, %ecx; 1: call *%ebp; add %eax, %ebx; loop 1b; mov %ebx, %eax';

test('code that changes is run as it is now, also where it lies across two pages', async () => {
  // nop; nop; nop; nop; mov $1, %eax; ret, with the constant in the second page
  const sent = await wordsSentBy(`
    mov $0x20ffb, %ebp; movl $0x90909090, (%ebp); movl $0x1b8, 4(%ebp); movw $0xc300, 8(%ebp)
    call 3f
    movb $2, 5(%ebp); call 3f
    lea 5(%ebp), %edi; mov $3, %al; mov $1, %ecx; rep stosb; call 3f
    movb $1, 5(%ebp); call 3f
    hlt
  3: ${SUM_TEN}; send; ret`);
  expect(sent).toEqual([10, 20, 30, 10]);
});

test('a write that changes code is noticed, also where it follows one that does not', async () => {
  // mov $1, %eax; ret, near the start of a line. The first write lies in the line before.
  const sent = await wordsSentBy(`
    mov $0x20088, %ebp; movl $0x1b8, (%ebp); movw $0xc300, 4(%ebp); mov $1, %esi
  2: movl $0, -32(%ebp); mov %esi, 1(%ebp); ${SUM_TEN}; send; inc %esi; cmp $9, %esi; jb 2b`);
  expect(sent).toEqual([10, 20, 30, 40, 50, 60, 70, 80]);
});

test('a guest may run more code than the translator has room for', async () => {
  // mov $n, %eax; jmp over 740 bytes; ret
  const sent = await wordsSentBy(`
    mov $0x20000, %ebp; movb $0xb8, (%ebp); movl $0xe9 + 256 * 740, 5(%ebp); movw $0xc3, 750(%ebp)
    xor %esi, %esi; mov $6000, %edi
  2: mov %edi, 1(%ebp); ${SUM_TEN}; add %eax, %esi; dec %edi; jnz 2b
    mov %esi, %eax; send`);
  expect(sent).toEqual([(10 * 6000 * 6001) / 2]);
});

test('instructions that are never translated still work', async () => {
  const sent = await wordsSentBy(`
    mov $0x01020304, %eax; bswap %eax; send
    movd %eax, %mm0; paddb %mm0, %mm0; movd %mm0, %eax; emms; send
    push $6; fildl (%esp); fmul %st(0); fistpl (%esp); pop %eax; send`);
  expect(sent).toEqual([0x04030201, 0x08060402, 36]);
});
