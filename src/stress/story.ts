// Tells a failing workload in plain words, and writes it as an experiment file.
import { Document, isCollection, isMap, isSeq } from 'yaml';
import type { Experiment } from '../experiment/experiment.ts';
import type { ExperimentSpec } from '../experiment/schema.ts';
import type { PhaseJudgement, Result } from '../judge/verdict.ts';
import { callText, eventText, processesText } from '../workload/describe.ts';

const whole = (fraction: number): string => `${Math.round(100 * fraction)}%`;

function missedShare({ groups, groupNames, countedBy }: PhaseJudgement): string | undefined {
  const figures = groupNames.flatMap((name) => {
    const { share = 0, instructionShare, expectedShare = null } = groups[name] ?? {};
    const got = countedBy === 'ticks' ? share : (instructionShare ?? share);
    return expectedShare === null ? [] : [{ name, got, due: expectedShare }];
  });
  const [worst] = figures.sort((a, b) => a.got - a.due - (b.got - b.due));
  const unit = countedBy === 'ticks' ? '' : ' of the work';
  return worst && worst.due - worst.got >= 0.015
    ? `${worst.name} gets ${whole(worst.got)}${unit} instead of ${whole(worst.due)}.`
    : undefined;
}

/** What went wrong, and how many of the events had taken place by then. */
function faultIn({ verdict, observation }: Result): [text: string, events: number] {
  const at = Math.max(
    0,
    verdict.phases.findIndex(({ outcome }) => outcome === 'fail'),
  );
  const phase = verdict.phases[at] ?? verdict;
  const finding = phase.checks.find(({ outcome }) => outcome === 'fail');
  const byShares = finding?.messages[0]?.startsWith('By ') && finding.name.startsWith('the CPU is shared');
  const until = observation?.phases[at]?.window.until ?? Infinity;
  const events = finding?.implied ? Infinity : (observation?.events?.filter(({ tick }) => tick < until).length ?? 0);
  return [(byShares && missedShare(phase)) || (finding?.messages[0] ?? ''), events];
}

/** `ending` is the workload's verdict, or the first line of the error that it ended in. */
export function storyOf({ workload }: Experiment, ending: Result | string): string {
  const all = workload?.events ?? [];
  const [fault, count] = typeof ending === 'string' ? [`${ending}.`, Infinity] : faultIn(ending);
  const first = [...(workload?.processes ?? []), ...all.flatMap(({ at, starts }) => (at === 0 ? starts : []))];
  const events = all.slice(0, count).filter(({ at, shares, refused }) => at > 0 || shares || refused);
  // A wrong answer names its call.
  const told = events.filter((event) => event.call === undefined || !fault.startsWith(callText(event)));
  const [last, earlier] = [told.at(-1), told.slice(0, -1).map((event) => `At ${event.at} s, ${eventText(event)}.`)];
  const clause = fault.replace(/^(The|In|A|By|Call|At|No) /, (word) => word.toLowerCase());
  const end = last ? `After ${eventText(last)}, ${clause}` : `Then ${clause}`;
  return [...(first.length > 0 ? [`Start ${processesText(first)}.`] : []), ...earlier, end].join(' ');
}

export const FILE_MARK = '# Found by minix-sched stress.';

/** One line for each group and each event. */
export function experimentFile(spec: ExperimentSpec, story: string): string {
  const { programs, run, strict, join, groups, events, seconds, tolerance, expect } = spec;
  const document = new Document(
    JSON.parse(JSON.stringify({ programs, run, strict, join, groups, events, seconds, tolerance, expect })),
  );
  for (const { key, value } of isMap(document.contents) ? document.contents.items : []) {
    const rows = isSeq(value) ? value.items : isMap(value) ? value.items.map((pair) => pair.value) : [];
    for (const node of ['groups', 'events'].includes(String(key)) ? rows : [value])
      if (isCollection(node)) node.flow = true;
  }
  const comment = story.replace(/\s+/g, ' ').match(/\S.{0,110}(?= |$)|\S+/g) ?? [];
  return `${[FILE_MARK, ...comment.map((line) => `# ${line}`)].join('\n')}\n${document.toString({ lineWidth: 0 })}`;
}
