// What the scheduler patch adds to a system call, in guest instructions. These figures do not depend on the host.
import { fileURLToPath } from 'node:url';
import { buildImage, compileProgram, GuestShell, startMachine } from '../../dist/index.js';

const POLICIES = ['counter', 'smooth'];
const CALLS = ['getpid', 'write'];
const COUNTS = [14, 140];
const SECONDS = 30;
const MOST_PERCENT = 10;

/** Everything that the processor does counts: the callers' loops, the servers, clock ticks and scheduling. */
async function instructionsPerCall(disk, policy, call, processes) {
  const machine = await startMachine({ disk });
  const setUp = await new GuestShell(machine.serial).run(policy ? `setschedule -p ${policy}` : '');
  if (setUp.status !== 0) throw new Error(setUp.output);

  machine.serial.send(`callers ${call} ${processes} ${SECONDS} ${policy ? 'groups' : 'plain'}\n`);
  await machine.serial.readUntil(/^ready\r\n/m, 3 * SECONDS);
  const before = machine.instructions;
  const report = await machine.serial.readUntil(/^made \d+ calls/m, 3 * SECONDS);
  return (machine.instructions - before) / Number(/made (\d+)/.exec(report)[1]);
}

export default async function overhead(bench) {
  const program = await compileProgram([fileURLToPath(new URL('callers.c', import.meta.url))]);
  const files = [{ path: '/bin/callers', bytes: program, mode: 0o755 }];
  const [plain, patched] = [await buildImage({ files, groups: false }), await buildImage({ files })];

  const rows = [];
  const percents = [];
  for (const call of CALLS) {
    for (const processes of COUNTS) {
      const base = await instructionsPerCall(plain, undefined, call, processes);
      const row = [`\`${call}\``, processes, base.toFixed(0)];
      for (const policy of POLICIES) {
        const cost = await instructionsPerCall(patched, policy, call, processes);
        percents.push(100 * (cost / base - 1));
        row.push(`${cost < base ? '' : '+'}${percents.at(-1).toFixed(1)}%`);
      }
      rows.push(row);
    }
  }
  bench.table(
    'guest instructions per system call',
    ['Call', 'Processes', 'Unpatched', ...POLICIES.map((name) => `\`${name}\``)],
    rows,
  );
  bench.target('the largest increase, percent', Math.max(...percents), { most: MOST_PERCENT });
}
