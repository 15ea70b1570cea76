// Lets a test write a whole scheduler in a few lines of C, as a patch on top of ours.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../../src/host.ts';

export const fileText = (path) => readFileSync(packagePath(path), 'utf8');

/**
 * Whenever a turn ends, `prepare` runs, and then the process with the lowest `score` gets `slice` ticks; of equals, the
 * one that has waited longest. `charged` runs on each tick. They see the process `rp` and its group `g`; `ready` has a
 * bit for each group that can run, and `spent(rp)` and `by_group[]` are theirs to use.
 */
export function scheduler({ prepare = '', score = '0', slice = '1', charged = '' }) {
  return `@@ in src/kernel/proc.c
@@ insert after includes
#pragma clang diagnostic ignored "-Wunused-variable"
#pragma clang diagnostic ignored "-Wunused-but-set-variable"
#define can_run(p) (slot_in_use(p) && ((p)->p_flags == 0 || (p) == bill_ptr))
#define each(p) for (p = BEG_USER_ADDR; p < END_PROC_ADDR && p < BEG_USER_ADDR + 32; p++) if (can_run(p))
#define is(p, number) ((p)->p_name[(p)->group == GROUP_IO ? 2 : 3] == '0' + (number))
#define draw(below) ((long) (((seed = seed * 1664525 + 1013904223) >> 8) % (below)))
#define spent(p) notes[0][proc_number(p)]
#define last_ran(p) notes[1][proc_number(p)]
PRIVATE long by_group[NR_SCHED_GROUPS], notes[2][NR_PROCS], turn;
PRIVATE unsigned long seed;

@@ replace body of sched
  struct proc *rp, *best = NIL_PROC, *before = NIL_PROC;
  long best_score = 0, score;
  int g, ready = 0;

  if (rdy_head[USER_Q] == NIL_PROC || (isuserp(bill_ptr) && bill_ptr->counter > 0)) return;
  each(rp) ready |= group_bit(rp->group);
  { ${prepare} }
  each(rp) {
	g = rp->group;
	score = ${score};
	if (best != NIL_PROC && (score > best_score || (score == best_score && last_ran(rp) >= last_ran(best)))) continue;
	best = rp;
	best_score = score;
  }
  rp = best;
  g = rp->group;
  rp->counter = ${slice};
  if (rp->p_flags != 0) return;
  for (rp = rdy_head[USER_Q]; rp != best; rp = rp->p_nextready) before = rp;
  queue_first(queue_take(before));
  pick_proc();

@@ replace body of charge_tick
  struct proc *rp = bill_ptr;
  int g = rp->group, ready = wanting;

  if (rp->counter > 0) rp->counter--;
  last_ran(rp) = trace_uptime;
  { ${charged} }

@@ replace body of ready_without_ticks
  queue_last(rp);
`;
}

/** Stride scheduling between the groups. A group that sleeps does not save up. */
export function stride({ weight = 'group_weight[g]', score = 'by_group[g]', ...rest } = {}) {
  const charged = `int h; for (h = 0; h < NR_SCHED_GROUPS; h++)
      if (!(ready & group_bit(h)) && by_group[h] < by_group[g]) by_group[h] = by_group[g];
    by_group[g] += 27720 / (${weight}); ${rest.charged ?? ''}`;
  return scheduler({ ...rest, score, charged });
}

/** Each turn goes to a group that is drawn by its tickets. */
export function lottery({ tickets = 'group_weight[g]', ...rest } = {}) {
  const prepare = `long total = 0, drawn;
    for (g = 0; g < NR_SCHED_GROUPS; g++) if (ready & group_bit(g)) total += ${tickets};
    drawn = draw(total);
    for (g = 0; !(ready & group_bit(g)) || (drawn -= ${tickets}) >= 0; g++) continue;
    turn = g;`;
  return scheduler({ prepare, score: 'g != turn', ...rest });
}

/** Our counter policy, with another number of ticks for each process in each round. */
export function counter(ticks) {
  return `@@ in src/kernel/proc.c
@@ replace body of refill_counter
  if (rp->counter > 0) rp->counter = 0;
  rp->counter += rp->group == GROUP_BASE ? QUANTUM_TICKS : (${ticks});
`;
}
