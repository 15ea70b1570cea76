// What a guest does depends on its disk and its input: not on the translator, and not on the cache.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { digest } from '../../src/build/cache.ts';
import { measure } from '../../src/exercise/measure.ts';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { startMachine } from '../../src/guest/start.ts';
import { cachePath } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { cli, scratchFolder } from '../support/cli.ts';
import { bootSector } from './boot-sector.ts';

const disk = await buildImage();
const TICK = 99_999;

test('with cpu loads, no tick is taken a tenth of a tick late, and none is lost', async () => {
  const machine = await startMachine({ disk });
  await machine.serial.readUntil(/# $/, 10);
  const offsets = [];
  machine.onInterrupt((kind) => kind === 'timer' && offsets.push(machine.processor.clock - offsets.length * TICK));
  await measure(machine.serial, { procs: [1, 1, 12], policy: 'smooth', seconds: 10 });
  expect(offsets.length).toBeGreaterThan(600);
  expect(Math.max(...offsets) - Math.min(...offsets)).toBeLessThan(TICK / 10);
});

test('Minnow takes every interrupt at the same instruction, and leaves the same memory, translated or not', async () => {
  async function history(translateAfter) {
    const machine = await startMachine({ disk, translateAfter });
    const { processor } = machine;
    const interrupts = [];
    machine.onInterrupt((_, vector) => interrupts.push(vector, processor.clock, processor.eip));
    await new GuestShell(machine.serial).run('./int1 calls& ./cal1 cpu& ./io1 disk& ls -l /bin | sort | wc; sleep 2');
    expect(interrupts.length).toBeGreaterThan(30_000);
    return [machine.serial.transcript, digest(interrupts.join()), digest(processor.readPhysical(0, 16 << 20))];
  }
  expect(await history(undefined)).toEqual(await history(0));
});

test('a jump to itself is passed over in few steps, and ends on the same instruction as any other loop', async () => {
  async function spin(loop) {
    const machine = await startMachine({ disk: bootSector(`say ready; sti; 1: ${loop}`) });
    await machine.serial.readUntil(/ready$/, 5);
    const clocks = [];
    machine.onInterrupt(() => clocks.push(machine.processor.clock));
    let asked = 0;
    await machine.runUntil(() => ++asked < 0, 2.345);
    return { asked, seen: [...clocks, machine.instructions] };
  }
  const [short, other] = [await spin('jmp 1b'), await spin('jmp 2f; 2: jmp 1b')];
  expect(short.seen.length).toBeGreaterThan(40);
  expect(short.seen).toEqual(other.seen);
  expect(short.asked).toBeLessThan(other.asked / 5);
});

test('a machine starts with the translations of an earlier one, and runs just as that did', async () => {
  let kept: Uint8Array | undefined;
  const sizes = [];
  async function run(room) {
    const write = (bytes) => {
      kept = bytes;
      sizes.push(bytes.length);
    };
    const machine = await startMachine({ disk, translations: { room, read: () => kept, write } });
    const log = await measure(machine.serial, { procs: [1, 1, 1], load: ['cpu', 'calls', 'disk'], seconds: 1 });
    machine.close();
    return [log, machine.instructions];
  }
  const cold = await run(50_000);
  expect(sizes[0]).toBeLessThanOrEqual(50_000);
  for (let again = 0; again < 4; again++) expect(await run(4 << 20)).toEqual(cold);
  // In the end there is nothing new to keep.
  expect(sizes[1]).toBeGreaterThan(100_000);
  expect(sizes.length).toBeLessThan(5);
});

test('the log is the same whether the default image is missing, known, outdated, or the cache is damaged', async () => {
  const cwd = scratchFolder();
  const image = join(cwd, 'images/minnow.img');
  const logs = new Set();
  async function boot() {
    const { status, stderr } = await cli(['boot', '--procs', '1,1,1', '--seconds', '16'], { cwd });
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/^((Guest time|Building).*\n)*$/) });
    logs.add(readFileSync(join(cwd, 'serial.log'), 'latin1'));
  }
  await boot();
  await boot();

  const outdated = new Uint8Array(disk).fill(0, 0, 512);
  writeFileSync(image, outdated);
  writeFileSync(`${image}.json`, JSON.stringify({ patches: [], groups: true, hash: digest(outdated) }));
  await boot();

  for (const shelf of ['images', 'translations']) {
    expect(readdirSync(cachePath(shelf))).not.toEqual([]);
    for (const name of readdirSync(cachePath(shelf))) writeFileSync(cachePath(shelf, name), 'damaged');
  }
  await boot();
  expect(logs.size).toBe(1);
});
