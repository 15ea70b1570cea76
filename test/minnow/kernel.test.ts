import { describe, expect, onTestFinished, test } from 'vitest';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { startMachine } from '../../src/guest/start.ts';
import { guestSuite } from './harness.ts';

const guest = guestSuite({ groups: false });
const HEADER = '--pid --pc- ---sp- flag -user --sys-- -text- -data- -size- -recv- command';

/** Presses F1, and returns the lines that follow the header. */
async function dump(machine) {
  machine.press('F1');
  await machine.run(0.2);
  return machine.screenText().split(`${HEADER}\n`).at(-1).split('\n');
}

async function start(disk, options = {}) {
  const machine = await startMachine({ disk, ...options });
  onTestFinished(() => machine.close());
  return machine;
}

describe('F1', () => {
  test('lists tasks, servers and users, twenty to a page', async () => {
    const machine = await start(await guest.image());
    await new GuestShell(machine.serial).run('for i in 1 2 3 4 5 6 7 8 9 10 11 12; do sleep 100 & done; sleep 1');

    const first = await dump(machine);
    expect(first).toHaveLength(21);
    expect(first[0]).toMatch(/^\( -7\) +[0-9a-f]+ +[0-9a-f]+ +0 +\d+ +0 +0K +0K +0K {8}TTY$/);
    expect(first[9]).toMatch(/^ {4}1 +[0-9a-f]+ +[0-9a-f]+ +8 +\d+ +\d+ +\d+K +\d+K +\d+K MM {5}init$/);
    expect(first[20]).toBe('--more--');

    const second = await dump(machine);
    expect(second.map((row) => row.split(' ').at(-1))).toEqual(['sleep', 'sleep', 'sleep', 'sleep']);
    expect(new Set(second.map((row) => row.split(/ +/)[7])).size, 'their text is shared').toBe(1);
    expect((await dump(machine))[0]).toContain('TTY');
  });

  test('shows every tick billed to somebody, whatever is going on', async () => {
    const machine = await start(await guest.image());
    const billed = async () => {
      const rows = await dump(machine);
      return rows.reduce((sum, row) => sum + Number(row.slice(5).trim().split(/ +/)[3]), 0) - machine.seconds * 60;
    };
    await new GuestShell(machine.serial).run('while :; do echo text >/dev/tty00; echo x >/tmp/x; done >/dev/null &');
    const before = await billed();
    await machine.run(5);
    expect(Math.abs((await billed()) - before)).toBeLessThanOrEqual(1);
  });
});

test('an idle system halts the processor', async () => {
  const { machine } = await guest.boot();
  const before = machine.instructions;
  await machine.run(10);
  expect(machine.instructions - before).toBeLessThan(600 * 200);
});

test.each(['2000-01-01T00:00:00Z', '2024-02-29T23:59:00Z', '2024-03-01T12:00:00Z', '2037-12-31T01:02:00Z'])(
  'the clock starts at the time of the battery-backed one: %s',
  async (text) => {
    const time = Date.parse(text) / 1000;
    const machine = await start(await guest.image(), { time });
    const { output } = await new GuestShell(machine.serial).run('date');
    expect(Math.floor(Date.parse(output) / 60_000) * 60).toBe(time);
  },
);

test('halt says so on both terminals', async () => {
  const machine = await start(await guest.image());
  await expect(new GuestShell(machine.serial).run('halt')).rejects.toThrow('halted');
  expect(machine.serial.transcript).toContain('System Halted');
  expect(machine.screenText()).toContain('System Halted');
});

test('reboot resets the machine', async () => {
  const machine = await start(await guest.image());
  await expect(new GuestShell(machine.serial).run('shutdown -r now')).rejects.toThrow('reset');
});

test('a damaged system area is a panic', async () => {
  const disk = Buffer.from(await guest.image());
  const lastProgram = disk.lastIndexOf(Buffer.from([1, 3, 0x10, 0x10, 32]));
  disk[lastProgram] = 0;
  await expect((await start(disk)).run(5)).rejects.toThrow('Kernel panic: the system area is damaged');
});
