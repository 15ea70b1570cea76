import { expect, test } from 'vitest';
import { scriptSuite } from './scripts.ts';

const guest = scriptSuite(['commands']);

test.each(['shutdown -h now', 'halt'])('%s saves files and stops the machine', async (command) => {
  await guest.close();
  const { machine } = await guest.boot();
  machine.serial.send(`echo written just before $((6 * 7)) >f; ${command}\n`);
  await machine.runUntil(() => machine.stopped !== undefined, 10).catch(() => undefined);
  expect(machine.screenText()).toContain('System Halted');
  expect(Buffer.from(machine.disk).includes('written just before 42')).toBe(true);
});
