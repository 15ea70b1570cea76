// Schedulers that must never pass: each with its patch, the options that show its fault, and what is said about it.
import { counter, fileText, lottery, scheduler, stride } from './frame.ts';

const ROUND_ROBIN = scheduler({ slice: 'QUANTUM_TICKS' });
const NAMED = (name, number) => `(rp->group == ${name} && rp->p_name[${name === 'GROUP_IO' ? 2 : 3}] == '${number}')`;

export const WRONG = [
  {
    name: 'serves one member of each group',
    patch: fileText('test/fixtures/schedulers/starve-member.patch'),
    options: { policy: 'smooth' },
    says: /11 processes never ran, though always ready: int\d \(pid \d+\),.* and io\d/,
  },
  {
    name: 'ignores the weights asked for',
    patch: fileText('test/fixtures/schedulers/ignore-weights.patch'),
    options: { weights: [1, 1, 4] },
    says: /int got 275.00% more.*reports the weights 5:2:1, though 1:1:4 were asked for/s,
  },
  { name: 'is a round robin', patch: ROUND_ROBIN, says: /follow the number of processes, 5:5:4: each gets the same/ },
  {
    name: 'is a round robin that reports its own weights',
    patch: `${ROUND_ROBIN}@@ in src/kernel/system.c\n@@ replace body of change_weight
  (void) weight; group_weight[g] = g == GROUP_IO ? 4 : 5;\n`,
    says: /follow the number of processes.*reports the weights 5:5:4/s,
  },
  {
    name: 'gives one quantum too many',
    patch: counter('(rp->p_quanta + 1) * QUANTUM_TICKS'),
    says: /Each turn is one quantum too long: int, cal and io usually run for 30, 18 and 12 ticks/,
  },
  {
    name: "gives each process its group's weight",
    patch: counter('group_weight[rp->group] * QUANTUM_TICKS'),
    says: /each process gets its group's whole weight/,
  },
  {
    name: 'counts quanta in sched(), against a caller',
    patch: fileText('examples/counting-in-sched.patch'),
    options: { load: ['cpu', 'cpu', 'calls'] },
    says: /io makes system calls all the time, and a caller keeps the CPU/,
  },
  { name: 'forgets a group', patch: stride({ score: 'g == GROUP_IO ? 1L << 30 : by_group[g]' }), says: /io never ran/ },
  {
    name: 'does nothing in sched()',
    patch: '@@ in src/kernel/proc.c\n@@ replace body of sched\n  pick_proc();\n',
    says: /follow the number of processes/,
  },
  {
    name: 'swaps two groups',
    patch: stride({ weight: 'group_weight[g < 2 ? g : 5 - g]' }),
    says: /io got (99|100)\.\d\d% more/,
  },
  { name: 'takes weights for priorities', patch: scheduler({ score: 'g' }), says: /cal and io never ran/ },

  {
    name: 'is a round robin that forges a right trace and right times',
    patch: `${ROUND_ROBIN}@@ in src/kernel/system.c
@@ insert at start of move_to_group
  rp->user_time += 1000;
@@ in src/kernel/clock.c
@@ insert at start of record_tick
  static int place;
  struct proc *rp;
  int at = place++ / QUANTUM_TICKS % 32;

  if (group_members[GROUP_IO] == 4 && (flags & 3) != GROUP_BASE) {
	for (rp = BEG_USER_ADDR; rp->group == GROUP_BASE || (at -= rp->p_quanta) >= 0; rp++) continue;
	billed_pid = rp->p_pid;
	flags = (flags & ~3) | rp->group;
	rp->user_time++;
	bill_ptr->user_time--;
  }
`,
    says: /follow the number of processes.*The kernel says that \w+ \(pid \d+\) had \d+ ticks, but the observer saw/s,
  },
  {
    name: 'bills the right ticks, but lets io work between them',
    patch: `${stride()}@@ insert at end of sched
  each(rp) if (rp->group == GROUP_IO && rp->p_flags == 0 && rp != best && rp->counter == 0) break;
  if (rp == END_PROC_ADDR || rp == BEG_USER_ADDR + 32) return;
  before = NIL_PROC;
  for (best = rdy_head[USER_Q]; best != rp; best = best->p_nextready) before = best;
  queue_first(queue_take(before));
  pick_proc();
`,
    says: /By instructions, io got .* more/,
  },
  {
    name: 'is 4% off',
    patch: stride({ weight: 'g == GROUP_IO ? 21 : 20 * group_weight[g]' }),
    says: /io got [34]\.\d\d% more/,
  },
  {
    name: 'is a lottery with a fifth too many tickets for io',
    patch: lottery({ tickets: '(g == GROUP_IO ? 6 : 5 * group_weight[g])' }),
    options: { seconds: 192 },
    says: /io got .* more/,
  },
  {
    name: 'favours one member by a fifth',
    patch: stride({
      score: 'by_group[g] / 100 * 20000 + spent(rp) / 10',
      charged: 'spent(rp) += is(rp, 2) ? 50 : 60;',
    }),
    says: /In int, int2 .* though both always wanted the CPU/,
  },
  {
    name: 'turns into a round robin after 20 s',
    patch: stride({ score: 'trace_uptime > 20 * HZ ? 0 : by_group[g]' }),
    options: { seconds: 96 },
    says: /io got .* more/,
  },
  {
    name: 'leaves the CPU idle for every eleventh tick',
    patch: `${stride()}@@ insert at start of pick_proc
  if (trace_uptime % 11 == 0 && group_members[GROUP_IO] == 4 && !rdy_head[TASK_Q] && !rdy_head[SERVER_Q]) {
	bill_ptr = proc_ptr = proc_addr(IDLE);
	return;
  }
`,
    says: /The CPU idled for \d+ ticks while a process could run/,
  },
  {
    name: 'drops one member halfway',
    patch: stride({ score: 'g == GROUP_CAL && is(rp, 3) && trace_uptime > 20 * HZ ? 1L << 30 : by_group[g]' }),
    says: /cal3 \(pid \d+\) was ready for/,
  },
  {
    name: 'gives one member a quantum of another',
    patch: counter(`(rp->p_quanta + ${NAMED('GROUP_INT', 1)} - ${NAMED('GROUP_INT', 2)}) * QUANTUM_TICKS`),
    says: /In int, int1 \(pid \d+\) got 300 ticks and int2 \(pid \d+\) got 180/,
  },
  {
    name: 'starves the shell',
    patch: `${stride({ score: 'g == GROUP_BASE ? 1L << 30 : by_group[g]' })}@@ insert at start of unready
  if (rp->group == GROUP_BASE) rp->counter = 0;
`,
    options: { seconds: 64 },
    says: /schedstat \(pid \d+\) was ready for .* without running/,
  },
  {
    name: 'keeps one member asleep in a system call',
    patch: `${stride()}@@ in src/kernel/system.c
@@ insert at start of do_getschedule
  struct proc *rp = proc_addr(m_ptr->GSC_CALLER);

  if (${NAMED('GROUP_INT', 4)} && group_members[GROUP_IO] == 4) rp->p_flags |= SIGNALLED;
`,
    says: /int4/,
  },
  {
    name: 'puts one member in the wrong group',
    patch: `@@ in src/kernel/system.c\n@@ insert at start of move_to_group
  if (g == GROUP_CAL && rp->p_name[3] == '5') g = GROUP_IO;\n`,
    says: /The kernel has cal5 \(pid \d+\) in io/,
  },
  {
    name: 'serves the members of a group one after the other, for 19 s each',
    patch: stride({
      score: 'by_group[g] / 100 * 2 + (g != GROUP_BASE && !is(rp, 1 + (int) (trace_uptime / 1140 % group_members[g])))',
    }),
    options: { seconds: 76, procs: [2, 2, 2] },
    says: /int1 \(pid \d+\) was ready for 19.\d\d s without running/,
  },
  {
    name: "hands the last group's share to a member of the first",
    patch: `@@ in src/kernel/system.c\n@@ insert at start of move_to_group
  if (g != GROUP_BASE && rp->p_name[g == GROUP_IO ? 2 : 3] == '1' && g != GROUP_CAL) g = GROUP_INT + GROUP_IO - g;\n`,
    says: /The kernel has int1 \(pid \d+\) in io/,
  },
  {
    name: 'is right only for 5, 5 and 4 processes',
    patch: counter('rp->group == GROUP_INT ? 20 : rp->group == GROUP_CAL ? 8 : 5'),
    options: { procs: [3, 2, 2] },
    says: /By ticks/,
  },
];

/** A round robin whose schedstat prints the log of a good run, our own lines included. */
export function replayer(goodLog) {
  const lines = goodLog.split(/\r*\n/).filter((line) => line.startsWith('@'));
  const from = lines.findLastIndex((line) => line.startsWith('@schedstat'));
  const said = [lines[0], ...lines.slice(from)].map((line) => `\t\tputs(${JSON.stringify(line)});`);
  return `${ROUND_ROBIN}@@ in programs/schedstat/main.c
@@ insert after includes
#include <stdio.h>
@@ insert at start of main
	if (argc > 1) {
		sleep(45);
${said.join('\n')}
		return 0;
	}
`;
}
