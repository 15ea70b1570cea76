// What the judge must know of a workload's run: which process is which, and when each event took place.
import type { GroupRule } from '../judge/membership.ts';
import type { SeenEvent, WorkloadPlan } from '../judge/stretches/plan.ts';
import type { Timeline } from '../observe/timeline.ts';
import type { Cue, Kernel } from '../workload/assemble.ts';
import { callText, eventText } from '../workload/describe.ts';
import { fieldFor } from '../workload/join.ts';
import { TELL_HOST } from './launcher.ts';

type Seen = Pick<WorkloadPlan, 'groups' | 'names' | 'join' | 'events' | 'missed'>;

function seenEvents(cues: readonly Cue[], { events }: Timeline, groups: readonly GroupRule[]): [SeenEvent[], string[]] {
  const director = events.find((event) => event.kind === 'call' && event.number === TELL_HOST)?.process;
  const calls = events.flatMap((event, index) =>
    event.kind === 'call' && event.process === director ? [{ ...event, index }] : [],
  );
  const [seen, missed]: [SeenEvent[], string[]] = [[], []];
  for (const [label, cue] of cues.entries()) {
    if (cue.kind !== 'event') continue;
    const { call, refused = false, shares } = cue.event;
    const at = calls.findIndex(({ number, words }) => number === TELL_HOST && words[0] === label);
    const [report, next, text] = [calls[at], calls[at + 1], eventText(cue.event)];
    if (!report || (call !== undefined && !next)) {
      missed.push(text);
      continue;
    }
    const parts = shares && groups.flatMap(({ name }) => (name in shares ? [[name, shares[name] ?? 0] as const] : []));
    seen.push({
      tick: report.tick,
      text,
      kills: cue.event.kill !== undefined,
      shares: parts,
      call: call === undefined ? undefined : next && { index: next.index, text: callText(cue.event), refused },
    });
  }
  return [seen, missed];
}

export function seenOfWorkload(
  cues: readonly Cue[],
  rules: readonly GroupRule[],
  kernel: Kernel,
  timeline: Timeline,
): Seen {
  const started = cues.flatMap((cue) => (cue.kind === 'start' ? [cue.process] : []));
  const groups = rules.map(({ name, selectors }) => {
    const own = started.flatMap(({ group }, index) => (group === name ? [{ by: 'command', index } as const] : []));
    return { name, selectors: [...own, ...selectors] };
  });
  const names = started.map(({ name, steps }) =>
    steps.some((step) => typeof step === 'object' && step.run) ? null : name,
  );
  const [events, missed] = seenEvents(cues, timeline, rules);
  const join = kernel.join && {
    number: kernel.numberOf(kernel.join.call),
    value: fieldFor(kernel.join, 'value') ?? '',
    pid: fieldFor(kernel.join, 'pid'),
    values: [...kernel.values],
  };
  return { groups, names, join, events, missed };
}
