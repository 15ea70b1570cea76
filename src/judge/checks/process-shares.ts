// The members of one group share its time in a ratio, in their order of creation.
import { counted } from '../numbers.ts';
import { named } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, groupIn, undecided } from './check.ts';
import { compareParts } from './compare.ts';

export function checkProcessShares({ group, shares }: CheckOf<'process-shares'>, evidence: Evidence): Finding {
  const name = `the members of ${group} share ${shares.join(':')}`;
  const busy = groupIn(evidence.steady, group).members.filter((member) => member.busy);
  if (busy.length !== shares.length) {
    const has = counted(busy.length, 'process', 'processes');
    return undecided(name, `${group} has ${has} that always wanted the CPU, but ${shares.length} shares are given.`);
  }
  const parts = busy.map((one, index) => ({ ...one, name: named(one), members: [one], weight: shares[index] ?? 0 }));
  const ticks = busy.map((member) => member.ticks);
  return compareParts(parts, evidence)(name, 'ticks', ticks);
}
