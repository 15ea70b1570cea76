// From the findings of the checks to one outcome.
import { TICKS_PER_SECOND, type Window } from '../observe/timeline.ts';
import { isLongest, MAX_SECONDS } from './duration.ts';
import { largest } from './numbers.ts';
import type { Finding, Judgement, Outcome, PhaseJudgement, Provenance } from './verdict.ts';

/** Worst first. */
const OUTCOMES = ['fail', 'inconclusive', 'pass', 'measured'] as const;

type Conclusion = Pick<PhaseJudgement, 'ok' | 'outcome' | 'checks' | 'failures' | 'doubts' | 'neededSeconds'>;

export function worstOutcome(outcomes: readonly Outcome[]): Outcome {
  return OUTCOMES.find((outcome) => outcomes.includes(outcome)) ?? 'measured';
}

/** Up to two significant digits, since the figure is an estimate. */
function roundedUp(seconds: number): number {
  const unit = 10 ** Math.max(0, Math.floor(Math.log10(seconds)) - 1);
  return Math.ceil(seconds / unit) * unit;
}

/** Null seconds: the window is as long as it can be. */
function measureLonger(seconds: number | null, open: readonly Finding[]): string {
  const or = open.some(({ exact }) => exact) ? '' : ', or allow more with --tolerance';
  if (seconds === null) return `No window can be longer than ${MAX_SECONDS} s. Change the test${or}.`;
  return `Too short to tell: measure for about ${seconds} s (--seconds)${or}.`;
}

/** `window` is what the findings rest on. `cure` says how to get a longer one, if that is not a run of ours. */
export function conclude(checks: readonly Finding[], window: Window, cure?: (seconds: number) => string): Conclusion {
  const outcome = worstOutcome(checks.map((finding) => finding.outcome));
  const having = (wanted: Outcome): Finding[] => checks.filter((finding) => finding.outcome === wanted);
  const messages = (some: readonly Finding[]): string[] => [...new Set(some.flatMap((finding) => finding.messages))];
  const open = outcome === 'inconclusive' ? having('inconclusive') : [];
  // A longer window is worth a try only if it can settle every doubt.
  const longer = open.every((finding) => finding.longer) ? largest(open.map((finding) => finding.longer ?? 0)) : 0;
  const wanted = longer > 0 ? roundedUp(Math.max(1, (longer * (window.until - window.from)) / TICKS_PER_SECOND)) : 0;
  const neededSeconds = (cure ? wanted : !isLongest(window) && Math.min(wanted, MAX_SECONDS)) || null;
  const advice = cure && neededSeconds ? cure(neededSeconds) : measureLonger(neededSeconds, open);
  return {
    ok: outcome === 'pass' || outcome === 'measured',
    outcome,
    checks,
    failures: messages(having('fail')),
    doubts: [...messages(open), ...(wanted > 0 ? [advice] : [])],
    neededSeconds,
  };
}

export function phaseTitle({ title }: PhaseJudgement, index: number): string {
  return title ?? `Phase ${index + 1}`;
}

/** One verdict for an experiment of one phase or more. */
export function concludePhases<Phase extends PhaseJudgement>(
  phases: readonly Phase[],
  provenance: Provenance,
): Phase & Judgement {
  const outcome = worstOutcome(phases.map((phase) => phase.outcome));
  const worst = phases.filter((phase) => phase.outcome === outcome);
  const shown = worst.at(worst[0]?.ok ? -1 : 0);
  if (!shown) throw new Error('an experiment has no phase');
  if (phases.length === 1) return { ...shown, phases: [], provenance };

  const inPhase = (phase: Phase, text: string): string => `${phaseTitle(phase, phases.indexOf(phase))}: ${text}`;
  const needed = worst.map(({ neededSeconds }) => neededSeconds ?? 0);
  return {
    ...shown,
    checks: phases.flatMap((phase) => phase.checks.map((check) => ({ ...check, name: inPhase(phase, check.name) }))),
    failures: worst.flatMap((phase) => phase.failures.map((text) => inPhase(phase, text))),
    doubts: worst.flatMap((phase) => phase.doubts.map((text) => inPhase(phase, text))),
    neededSeconds: needed.includes(0) ? null : largest(needed),
    phases,
    provenance,
  };
}
