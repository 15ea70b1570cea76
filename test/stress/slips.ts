// Wrong solutions, each one edit to the released patch, with a workload that shows the slip and owes nothing to stress.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildImage } from '../../src/image/minnow-image.ts';
import { RELEASED_PATCHES } from '../workload/released.ts';

const group = (value, own) => ({ value, ...(typeof own === 'number' ? { count: own } : own) });
const CALLER = { do: [{ work: 0.02 }, { calls: 1 }, 'repeat'] };
const weights = (int, cal, io) => ({
  call: 'SETSCHEDULE',
  m2_i1: int,
  m2_i2: cal,
  m2_i3: io,
  shares: { int, cal, io },
});

/** Each group is a count of processes that compute, or its keys. The events come 12 s apart. */
function lab([int, cal, io, base = 0], events = [], last = 24) {
  return {
    join: { call: 'SETPROCGROUP', m1_i1: 'pid', m1_i2: 'value' },
    groups: { base: group(0, base), int: group(1, int), cal: group(2, cal), io: group(3, io) },
    events: events.map((event, index) => ({ at: 12 * (index + 1), ...event })),
    seconds: 12 * events.length + last,
    expect: { shares: { int: 5, cal: 2, io: 1 } },
  };
}

export const SLIPS = {
  "io's weight is read from cal's field": {
    edit: ['include/minix/com.h', 'SSC_IO_WEIGHT     m2_i3', 'SSC_IO_WEIGHT     m2_i2'],
    shows: lab([1, 1, 1], [weights(3, 2, 1)]),
  },
  'a policy has a name and no code': {
    edit: ['include/minix/policies.h', '"counter", "smooth"', '"counter", "smooth", "fair"'],
    shows: lab([1, 1, 1], [{ call: 'SETSCHEDULE', m2_l1: 3, refused: true }]),
  },
  "FS's table has a null pointer for the call": {
    edit: ['src/fs/table.c', 'no_sys,\t\t/* SETPROCGROUP */', '0,'],
    shows: lab([1, 1, 1], [{ call: 'SETPROCGROUP', server: 'FS', refused: true }]),
  },
  "MM's table leaves SETSCHEDULE out": {
    edit: ['src/mm/table.c', 'do_setschedule,', 'no_sys,'],
    shows: lab([1, 1, 1], [weights(3, 2, 1)]),
  },
  'an unknown pid stands for the caller': {
    edit: ['src/mm/main.c', 'if (slot < 0) return ESRCH;', 'if (slot < 0) slot = who;'],
    shows: lab([1, 1, 2], [{ kill: 'io2' }, { call: 'SETPROCGROUP', m1_i1: 'io2', m1_i2: 1, refused: true }]),
  },
  'the caller is moved, whatever the pid': {
    edit: ['src/mm/main.c', 'order.SPG_PID = slot;', 'order.SPG_PID = who;'],
    shows: lab([2, 1, 1], [{ move: 'int1', to: 'io' }]),
  },
  'F1 divides by the members of an empty group': {
    edit: ['src/kernel/dmp.c', '(long) sum[g]);', '(long) sum[g] / group_members[g]);'],
    shows: lab([1, 0, 1], [{ press: 'F1' }]),
  },
  "a server's ticks are charged to nobody": {
    edit: ['src/kernel/clock.c', 'charge_tick(wanting);', 'if (proc_ptr == bill_ptr) charge_tick(wanting);'],
    shows: lab([1, 1, CALLER], [], 48),
  },
  'nothing is charged while one group is alone': {
    edit: [
      'src/kernel/clock.c',
      'charge_tick(wanting);',
      'if (wanting != group_bit(bill_ptr->group) || bill_ptr->group == GROUP_BASE) charge_tick(wanting);',
    ],
    shows: lab([2, 0, 1], [{ kill: 'io1' }]),
  },
  'the counter is a char': {
    edit: ['src/kernel/proc.h', '  int counter;', '  char counter;'],
    shows: lab([1, 1, 5], [], 48),
  },
  'the counter is unsigned, so a debt is a fortune': {
    edit: ['src/kernel/proc.h', '  int counter;', '  unsigned short counter;'],
    shows: lab([1, 1, { count: 3, do: [{ fork: 'end' }, { disk: 3 }, { calls: 500 }, 'repeat'] }], [], 96),
  },
  'only pids under 256 can join': {
    edit: [
      'src/kernel/system.c',
      'if (!isuserp(rp)) return ESRCH;',
      'if (!isuserp(rp) || rp->p_pid >= 256) return ESRCH;',
    ],
    shows: lab(
      [0, 0, 0, { do: [{ fork: { work: 1 } }, 'wait', 'repeat'] }],
      [{ kill: 'base1' }, { start: 'int' }, { start: 'io' }],
    ),
  },
  'whoever wakes without ticks gets new ones': {
    edit: [
      'src/kernel/proc.c',
      'group_policy == POLICY_COUNTER && rp == late_refill',
      'group_policy == POLICY_COUNTER',
    ],
    shows: lab([{ do: 'calls' }, { do: 'calls' }, 1], [], 96),
  },
  'new weights wait for the next join': {
    edit: ['src/kernel/system.c', '  compute_budgets();\n  unlock();', '  unlock();'],
    shows: lab([1, 1, 1], [weights(1, 1, 1)]),
  },
  'a member that ends without ticks stays counted': {
    edit: [
      'src/kernel/system.c',
      '  move_to_group(rc, GROUP_BASE);',
      '  if (rc->counter > 0) move_to_group(rc, GROUP_BASE);',
    ],
    shows: lab([3, 2, 1], [{ kill: 'int1' }, { kill: 'cal1' }, { kill: 'int2' }]),
  },
  'a move takes the member from the wrong count': {
    edit: [
      'src/kernel/system.c',
      'if (rp->group != GROUP_BASE) group_members[rp->group]--;',
      'if (rp->group != GROUP_BASE && g == GROUP_BASE) group_members[rp->group]--;',
    ],
    shows: lab([2, 1, 1], [{ move: 'int1', to: 'cal' }]),
  },
  "the unit ignores int's members": {
    edit: [
      'src/kernel/system.c',
      'for (g = GROUP_INT; g < NR_SCHED_GROUPS; g++) {\n\tneeded',
      'unit = 1;\n  for (g = GROUP_CAL; g < NR_SCHED_GROUPS; g++) {\n\tneeded',
    ],
    shows: lab([6, 1, 1], [], 48),
  },
  'fork takes the parent out of its group': {
    edit: [
      'src/kernel/system.c',
      '  rpc->group = GROUP_BASE;',
      '  rpc->group = GROUP_BASE;\n  move_to_group(rpp, GROUP_BASE);',
    ],
    shows: lab([1, 1, 1], [{ tell: 'int1', do: [{ fork: 'end', group: null }, 'spin'] }]),
  },
  'a group holds sixteen, and drops the rest in silence': {
    edit: [
      'src/kernel/system.c',
      'if (rp->group == g) return;',
      'if (rp->group == g || group_members[g] >= 16) return;',
    ],
    shows: lab([20, 1, 1], [], 64),
  },
  'nobody can go back to base': {
    edit: [
      'src/kernel/system.c',
      '  move_to_group(rp, m_ptr->SPG_GROUP);',
      '  if (m_ptr->SPG_GROUP != GROUP_BASE) move_to_group(rp, m_ptr->SPG_GROUP);',
    ],
    shows: lab([2, 1, 1], [{ move: 'int1', to: 'base' }]),
  },
};

export function imageWithSlip([file, right, wrong], folder) {
  cpSync(RELEASED_PATCHES, folder, { recursive: true });
  const path = join(folder, `${file}.patch`);
  const text = readFileSync(path, 'utf8');
  if (!text.includes(right)) throw new Error(`${file} has no ${right}`);
  writeFileSync(path, text.replace(right, wrong));
  return buildImage({ groups: false, patches: [folder] });
}
