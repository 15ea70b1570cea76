// The verdict in one line. It claims no more than was judged.
import { counted, largest, listed, percent } from '../judge/numbers.ts';
import { within } from '../judge/ratios.ts';
import type { Judgement, PhaseJudgement } from '../judge/verdict.ts';
import { comparedWeights, hasRatio, marginOf } from './groups.ts';
import { oneLine } from './text.ts';

/** Such as "5:2:1 for A and B", if a ratio was compared at all. */
function comparedRatio(phase: PhaseJudgement): string | undefined {
  const weights = comparedWeights(phase);
  if (!hasRatio(weights)) return undefined;
  const parts = phase.expected.filter((part) => part !== null).join(':');
  const names = phase.groupNames.filter((_, index) => weights[index] !== null);
  return names.length < phase.groupNames.length ? `${parts} for ${listed(names)}` : parts;
}

function allHold({ checks }: PhaseJudgement): string {
  const stated = checks.filter(({ implied }) => !implied);
  return stated.length === 1 ? (stated[0]?.name ?? '') : `all ${counted(checks.length, 'check')} hold`;
}

export function phaseHeadline(phase: PhaseJudgement): string {
  const { outcome, tolerance, checks, error, loops, instructions, neededSeconds } = phase;
  const ratio = comparedRatio(phase);
  const errors = phase.countedBy === 'ticks' ? [error, loops?.error ?? 0] : [instructions?.error ?? 0];
  const workFails = checks.some((check) => check.outcome === 'fail' && check.name.endsWith('bear the ratio out'));
  const near = !workFails && within(largest(errors), tolerance / 100);
  const by = phase.countedBy === 'ticks' ? '' : ', by instructions';
  const margin = checks.some((check) => check.margin) ? percent(marginOf(phase)) : `${tolerance}%`;
  const decisive = checks.find((check) => check.outcome === outcome)?.name;
  // Where something else fails first, such as a crash, a miss is only its result.
  const aboutRatio = /^the CPU is shared|bear the ratio out$/.test(decisive ?? '');
  switch (outcome) {
    case 'measured':
      return 'nothing was expected, so nothing was judged';
    case 'inconclusive':
      return `${neededSeconds ? 'too short to tell' : 'cannot tell'} whether ${decisive}`;
    case 'fail':
      if (ratio && !near && aboutRatio) return `not within ${tolerance}% of ${ratio}${by}`;
      return `expected that ${decisive}`;
    default:
      return ratio ? `within ${margin} of ${ratio}${by}` : allHold(phase);
  }
}

/** What follows the outcome's word. */
export function headline(verdict: Judgement): string {
  const { phases, outcome } = verdict;
  const at = phases.findIndex((phase) => phase.outcome === outcome);
  const worst = phases[at];
  if (!worst || outcome === 'measured') return oneLine(phaseHeadline(verdict));
  const count = worst.title ? counted(phases.length, 'stretch', 'stretches') : counted(phases.length, 'phase');
  if (outcome === 'pass') return oneLine(`${allHold(verdict)}, in ${count}`);
  return oneLine(
    worst.title ? `${worst.title}: ${phaseHeadline(worst)}` : `in phase ${at + 1}, ${phaseHeadline(worst)}`,
  );
}

/** A verdict of one phase is that phase. */
export function phasesOf(verdict: Judgement): readonly PhaseJudgement[] {
  return verdict.phases.length > 0 ? verdict.phases : [verdict];
}
