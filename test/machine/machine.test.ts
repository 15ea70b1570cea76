import { describe, expect, test } from 'vitest';
import { GuestError } from '../../src/errors.ts';
import { startMachine } from '../../src/guest/start.ts';
import { bootSector } from './boot-sector.ts';

const SLEEP = '7: sti; hlt; jmp 7b';
const SPIN = '7: inc %ebx; jmp 7b';
const start = (body, options = {}) => startMachine({ disk: bootSector(body), ...options });

/** Sets the timer to 60 Hz and sends a dot for each tick. */
const ticking = (loop) => `
  cli
  movl $tick, 8 * 4
  mov $0x36, %al; out %al, $0x43
  mov $19886, %ax; out %al, $0x40; mov %ah, %al; out %al, $0x40
  say "go"
  sti
  ${loop}
tick:
  pusha
  mov $'.', %al; mov $0x3f8, %dx; out %al, %dx
  mov $0x20, %al; out %al, $0x20
  popa
  iret`;

describe('virtual time', () => {
  test.each([
    ['computes', SPIN],
    ['sleeps', SLEEP],
    ['masks interrupts for most of each tick', '7: cli; mov $40000, %cx; 6: loop 6b; sti; nop; hlt; jmp 7b'],
  ])('a guest that %s gets 60 ticks a second', async (_, loop) => {
    const machine = await start(ticking(loop));
    await machine.serial.readUntil(/go/, 5);
    const [ticks, seconds] = [machine.serial.transcript.length, machine.seconds];
    await machine.run(3);
    expect(Math.abs(machine.serial.transcript.length - ticks - 60 * (machine.seconds - seconds))).toBeLessThan(1.1);
  });

  test('sleep is skipped, not executed', async () => {
    const machine = await start(SLEEP);
    await machine.run(1);
    const instructions = machine.instructions;
    await machine.run(100);
    expect(machine.instructions - instructions).toBeLessThan(1e6);
  });

  test('machines that run side by side, one in real time, do exactly the same', async () => {
    const disk = bootSector(ticking(SPIN));
    const [date, now] = [Date, performance.now];
    const machines = await Promise.all([false, false, true].map((realTime) => startMachine({ disk, realTime })));
    const started = performance.now();
    await Promise.all(machines.map((machine) => machine.run(1.5)));
    expect(performance.now() - started).toBeGreaterThan(1400);
    expect(new Set(machines.map((machine) => `${machine.instructions} ${machine.serial.transcript}`)).size).toBe(1);
    expect([Date, performance.now]).toEqual([date, now]);
  });

  test('waits that begin together count from the same moment', async () => {
    const machine = await start(SPIN);
    const first = machine.run(0.5);
    expect(await Promise.resolve().then(() => machine.seconds)).toBe(0);
    await first;
  });

  test('the real-time clock starts where it is told to', async () => {
    const sendYear = 'mov $9, %al; out %al, $0x70; in $0x71, %al; call putc';
    const machine = await start(`${sendYear}; ${SLEEP}`, { time: Date.UTC(2031, 5) / 1000 });
    expect(await machine.serial.readUntil(/./, 5)).toBe('\x31');
  });

  test('progress is reported, and the host can end a wait', async () => {
    const machine = await start(ticking(SPIN), {
      onProgress: (seconds) => seconds > 2 && setTimeout(() => machine.close()),
    });
    await expect(machine.run(1e9)).rejects.toThrow('switched off');
  });
});

describe('terminals', () => {
  test('the serial line carries every byte both ways, with CTS raised', async () => {
    const machine = await start(`
      mov $0x3fe, %dx; 5: in %dx, %al; test $0x10, %al; jz 5b
      say "go"
      6: mov $0x3fd, %dx; in %dx, %al; test $1, %al; jz 6b
      mov $0x3f8, %dx; in %dx, %al; out %al, %dx; jmp 6b`);
    await machine.serial.readUntil(/go/, 5);
    const bytes = String.fromCharCode(...Array(256).keys());
    machine.serial.send(bytes);
    expect(await machine.serial.readUntil(/\xff/, 5)).toBe(bytes);
  });

  test("the firmware reads every typed character, and the console's text follows a scrolling screen", async () => {
    const machine = await start(String.raw`
      say "go\r\n"
      6: xor %ah, %ah; int $0x16; call putc
      cmp $13, %al; jne 6b
      mov $10, %al; call putc; jmp 6b`);
    await machine.console.readUntil(/go\n/, 5);
    const lines = Array.from({ length: 94 }, (_, index) => `key ${String.fromCharCode(33 + index)}\n`).join('');
    machine.console.send(lines);
    expect(await machine.console.readUntil(/~\n/, 20)).toBe(lines);
    expect(machine.screenText()).toMatch(/^key g\n.*key ~$/s);
    expect(() => machine.console.send('é')).toThrow('no key for "é"');
  });
});

describe('a guest that dies ends in a GuestError with its last lines', () => {
  const MASK_AND_SPIN = `mov $0xff, %al; out %al, $0x21; ${SPIN}`;
  const TRIPLE_FAULT = 'cli; lidt 5f; mov %cr0, %eax; or $1, %al; mov %eax, %cr0; int $3; 5: .quad 0';

  test.each([
    ['a panic that halts', 'Kernel panic: oops', 'cli; hlt', 'panic'],
    ['a panic that polls', 'Kernel panic: oops', MASK_AND_SPIN, 'panic'],
    ['a halt', 'bye', 'cli; hlt', 'halt'],
    ['a loop with interrupts off', 'stuck', `cli; ${SPIN}`, 'hang'],
    ['a triple fault', 'falling', TRIPLE_FAULT, 'crash'],
    ['a reset', 'again', `mov $0xfe, %al; out %al, $0x64; ${SPIN}`, 'reset'],
    ['only talk of a panic, at the time limit', 'Kernel panic: a joke', SPIN, undefined],
  ])('%s', async (_, words, ending, reason) => {
    const machine = await start(`say "${words}"; ${ending}`, { instructionsPerSecond: 300_000 });
    const error = await machine.serial.readUntil(/never/, 40).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(GuestError);
    expect(error.message).toContain(`  ${words}`);
    expect(machine.stopped).toBe(reason);
    if (reason === 'halt') expect(machine.console.transcript).toContain(words);
  });

  test.each([0, 100, 1 << 20])('a blank disk of %i bytes', async (size) => {
    const machine = await startMachine({ disk: new Uint8Array(size) });
    await expect(machine.run(20)).rejects.toThrow('not bootable');
  });
});
