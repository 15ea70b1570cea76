import { expect, test } from 'vitest';
import { startMachine } from '../../src/guest/start.ts';
import { FRAME, MEMORY, randomGuests } from './random-program.ts';

const SEEDS = Number(process.env.MINIX_SCHED_SEEDS ?? 6);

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

test('random code does the same, to the instruction, whether it is translated or interpreted', async () => {
  const guest = randomGuests();
  for (let seed = 1; seed <= SEEDS; seed++) {
    const disk = guest(seed);
    const [interpreted, translated] = [await history(disk, 0), await history(disk, 2)];
    expect(interpreted.length).toBeGreaterThan(4000);
    const first = interpreted.findIndex((state, index) => state !== translated[index]);
    expect(translated[first], `seed ${seed}, after ${interpreted[first - 1]}`).toBe(interpreted[first]);
  }
});
