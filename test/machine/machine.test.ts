import { describe, expect, test } from 'vitest';
import { GuestError } from '../../src/errors.ts';
import { startMachine } from '../../src/guest/start.ts';
import { Machine } from '../../src/machine/machine.ts';
import { loadAssets } from '../../src/machine/node.ts';
import { bootSector, in32Bits } from './boot-sector.ts';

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

  test('each tick is taken on the instruction at which it is due', async () => {
    const machine = await start(ticking(SPIN));
    await machine.serial.readUntil(/go\.+/, 5);
    const times = [];
    machine.onInterrupt((kind) => kind === 'timer' && times.push(machine.processor.clock));
    await machine.run(0.5);
    // 19,886 counts of 1,193,182 a second are 99,998.2 instructions.
    expect(new Set(times.slice(1).map((time, index) => time - times[index]))).toEqual(new Set([99_998, 99_999]));
  });

  test('a tick waits for a kernel that takes interrupts to be left, but only for a hundredth of a tick', async () => {
    async function firstTick(rest) {
      const setTimer = 'mov $0x36, %al; out %al, $0x43; mov $19886, %ax; out %al, $0x40; mov %ah, %al; out %al, $0x40';
      const machine = await start(in32Bits(`${setTimer}; sti; ${rest}`));
      const times = [];
      const cpu = machine.processor;
      machine.onInterrupt((kind) => kind === 'timer' && !cpu.realMode && times.push(cpu.clock));
      // There is no handler.
      await expect(machine.run(5)).rejects.toThrow(GuestError);
      return times[0];
    }
    expect((await firstTick(SPIN)) - (await firstTick('hlt'))).toBe(1024);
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

test('a listener hears each interrupt before it is taken, and reads the processor as it is then', async () => {
  const machine = await start(`
    movl $3f, 4 * 0x60; movl $2f, 0; movl $0xcafe1234, 0x600
    mov $-7, %eax; xor %ebx, %ebx
    out %al, $0xe9; nop; nop; int $0x60; div %bl
  2: ${SLEEP}
  3: iret`);
  const cpu = machine.processor;
  let marked = Number.NaN;
  const heard = [];
  machine.onDebugPort(() => {
    marked = cpu.clock;
  });
  machine.onInterrupt((kind, vector) => {
    const code = cpu.readPhysical(cpu.codeBase + cpu.eip, 1)[0];
    if (marked) heard.push({ kind, vector, after: cpu.clock - marked, eax: cpu.eax, word: cpu.readWord(0x600), code });
  });
  await machine.run(1);
  machine.press('a');
  await machine.run(0.1);

  const DIV = 0xf6;
  expect(heard.slice(0, 3)).toMatchObject([
    { kind: 'software', vector: 0x60, after: 3, eax: 2 ** 32 - 7, word: 0xcafe1234, code: DIV },
    { kind: 'fault', vector: 0, after: 5, code: DIV },
    { kind: 'timer', vector: 8 },
  ]);
  expect(heard.find(({ kind }) => kind === 'device').vector).toBe(9);
});

test("a disk's last, partial cylinder can be read and written", async () => {
  // Of 2048 sectors, the last is sector 32 of cylinder 2. Each transfer takes the one after it too.
  const transfer = (ah) => `mov $0x0${ah}02, %ax; mov $0x0220, %cx; mov $0x80, %dx; mov $0x1000, %bx; int $0x13`;
  const disk = bootSector(`
    mov %ax, %es; ${transfer(2)}; mov 0x1000, %al; call putc
    incb 0x1000; movb $'z', 0x1200; ${transfer(3)}
    movb $0, 0x1200; ${transfer(2)}; mov 0x1200, %al; call putc; ${SLEEP}`);
  disk[disk.length - 512] = 'a'.charCodeAt(0);
  const machine = await startMachine({ disk });
  expect(await machine.serial.readUntil(/../s, 5)).toBe('az');
  expect(String.fromCharCode(machine.disk.at(-512))).toBe('b');
  expect(machine.disk).toHaveLength(disk.length);
});

test.each([
  ['wasm', 'v86.wasm'],
  ['script', 'libv86.js'],
  ['bios', 'seabios.bin'],
])('another version of the %s is refused by name', async (part, name) => {
  const assets = loadAssets();
  const other = part === 'script' ? assets.script.replace('read_data', 'read_dada') : Buffer.from(assets[part]);
  if (part !== 'script') other[70_000] ^= 1;
  const starting = Machine.start({ ...assets, [part]: other }, { disk: new Uint8Array(512), time: 0 });
  await expect(starting).rejects.toThrow(`${name} is not the version`);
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
    const machine = await startMachine({ disk: new Uint8Array(size), instructionsPerSecond: 300_000 });
    await expect(machine.run(20)).rejects.toThrow('not bootable');
  });
});
