// Schedulers that solve the exercise, each in another way.
import { counter, lottery, scheduler, stride } from './frame.ts';

export const RIGHT = {
  "the exercise's own, by counters": counter('rp->p_quanta * QUANTUM_TICKS'),
  'stride, tick by tick': stride(),
  'stride, in whole quanta': stride({ slice: 'QUANTUM_TICKS' }),
  'a lottery of ticks': lottery(),
  'a lottery of quanta, among members too': lottery({
    score: '(g != turn) * 1000 + draw(1000)',
    slice: 'QUANTUM_TICKS',
  }),
  'deficit round robin': scheduler({
    prepare: `while (by_group[turn] < 4 || !(ready & group_bit(turn))) {
        if (!(ready & group_bit(turn))) by_group[turn] = 0;
        turn = (turn + 1) % NR_SCHED_GROUPS;
        by_group[turn] += 3 * group_weight[turn];
      }`,
    score: 'g != turn',
    slice: '4',
    charged: 'by_group[g]--;',
  }),
  'least virtual time first': scheduler({
    prepare: 'each(rp) if (spent(rp) < turn) spent(rp) = turn;',
    score: 'spent(rp)',
    slice: '(turn = spent(rp), 2)',
    charged: 'spent(rp) += 2520L * (g == GROUP_BASE ? 1 : group_members[g]) / group_weight[g];',
  }),
  'budgets dealt a quantum at a time': scheduler({
    prepare: `int left = 0; each(rp) left |= spent(rp) > 0;
      if (!left) { each(rp) spent(rp) = budget_of(rp); trace_new_round(); }`,
    score: 'spent(rp) <= 0',
    slice: '(spent(rp)--, QUANTUM_TICKS)',
  }),
  'counters with a quantum of 18 ticks': counter('3 * rp->p_quanta * QUANTUM_TICKS'),
};
