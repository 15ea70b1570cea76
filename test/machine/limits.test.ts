// Segment limits, and the translator, with other emulators as the judges.
import { expect, test } from 'vitest';
import { startMachine } from '../../src/guest/start.ts';
import { HOT_RUNS } from '../../src/machine/v86/translator/translator.ts';
import { tool } from '../support/tools.ts';
import { bootSector, in32Bits } from './boot-sector.ts';
import { limitProgram } from './limit-program.ts';
import { inBochs, inQemu } from './other-emulators.ts';
import { readReports } from './trials.ts';

const SEEDS = Array.from({ length: Number(process.env.MINIX_SCHED_SEEDS ?? 1) }, (_, index) => index + 1);
const VECTOR = { stack: 12, protection: 13 };
/** Emulators differ on the debugger's and the virtual-8086 flags above these. */
const LOW_FLAGS = 0xffff;

async function inOurs(disk, options) {
  const machine = await startMachine({ disk, ...options });
  const bytes = [];
  machine.onDebugPort((byte) => bytes.push(byte));
  await expect(machine.run(20)).rejects.toThrow('halted');
  return Buffer.from(bytes);
}

/** Leaves out what processors are free to do in their own way. */
function outcomes(output, trials) {
  return readReports(output, trials.length).map((report, index) => {
    const { instruction, unsure } = trials[index];
    // One that writes several words may have written some of them when it faults.
    const isPartial = Object.values(VECTOR).includes(report.vector) && /pusha|enter|lcall|fstpt/.test(instruction);
    // v86 fills a nested frame, which no C compiler asks for, in a way of its own.
    const isNested = /^enter.*[1-9]$/.test(instruction);
    return { ...report, flags: report.flags & ~unsure & LOW_FLAGS, sum: isPartial || isNested ? 0 : report.sum };
  });
}

function differences(trials, ours, theirs) {
  const hex = (_, value) => (typeof value === 'number' ? (value >>> 0).toString(16) : value);
  const found = new Map();
  for (const [index, trial] of trials.entries()) {
    const fields = Object.keys(ours[index]).filter((name) => ours[index][name] !== theirs[index][name]);
    const values = Object.fromEntries(fields.map((name) => [name, [ours[index][name], theirs[index][name]]]));
    if (fields.length > 0) found.set(trial.instruction, JSON.stringify({ ...trial, oursAndTheirs: values }, hex));
  }
  return [...found.values()];
}

test.runIf(tool('bochs')).each(SEEDS)(
  'accesses around the limits end as in Bochs, hot and cold (seed %i)',
  async (seed) => {
    const { disk, trials } = limitProgram(seed, true);
    const theirs = outcomes(inBochs(disk), trials);
    const count = (vector) => theirs.filter((report) => report.vector === vector).length;
    for (const vector of [VECTOR.stack, VECTOR.protection, 33]) expect(count(vector)).toBeGreaterThan(500);
    for (const translateAfter of [0, 1, HOT_RUNS]) {
      const ours = outcomes(await inOurs(disk, { translateAfter }), trials);
      expect(differences(trials, ours, theirs), `translated after ${translateAfter}`).toEqual([]);
    }
  },
);

test.runIf(tool('qemu-system-i386')).each(SEEDS)(
  'without limits, translated code does as in QEMU (seed %i)',
  async (seed) => {
    const { disk, trials } = limitProgram(seed, false);
    const theirs = outcomes(inQemu(disk), trials);
    const ours = outcomes(await inOurs(disk, { translateAfter: 1, segmentLimits: false }), trials);
    expect(differences(trials, ours, theirs)).toEqual([]);
  },
);

/** Ring 0, with 64 bytes in ds, and in es a segment that reaches over the screen's memory. */
const LIMITED = (body) =>
  in32Bits(`
  lgdt 7f; lidt 8f; movl $0x80000 + 9f, 0x1000 + 8 * 13; movl $0x8e00, 0x1004 + 8 * 13
  mov $24, %eax; mov %eax, %ds; mov $32, %eax; mov %eax, %es
  ${body}
9: hlt
7: .word 39; .long 7b; .word 0; .quad 0xcf9b000000ffff, 0xcf93000000ffff, 0x4093010000003f, 0x4f93000000ffff
8: .word 0x7ff; .long 0x1000`);

test.each([
  ['movw %ax, 63', { segment: 'ds', offset: 63, size: 2, writing: true, limit: 63 }],
  ['mov $2, %esi; 1: lodsl; jmp 1b', { segment: 'ds', offset: 62, size: 4, writing: false, limit: 63 }],
  ['mov $8 * 20, %eax; mov %eax, %fs', undefined],
])('a listener hears which access a limit refused: %s', async (body, expected) => {
  const machine = await startMachine({ disk: bootSector(LIMITED(body)), translateAfter: 1 });
  const heard = [];
  machine.onInterrupt((kind) => kind === 'fault' && heard.push(machine.processor.limitFault));
  await expect(machine.run(10)).rejects.toThrow('halted');
  expect(heard).toEqual([expected]);
  expect(machine.processor.limitFault).toBeUndefined();
});

test('translated code reaches a device that lies within its segment', async () => {
  const body = 'mov $0xb8000, %edi; mov $0x0723, %ax; mov $80, %ecx; 1: stosw; loop 1b';
  const machine = await startMachine({ disk: bootSector(LIMITED(body)), translateAfter: 1 });
  await expect(machine.run(10)).rejects.toThrow('halted');
  expect(machine.screen().rows[0]).toBe('#'.repeat(80));
});
