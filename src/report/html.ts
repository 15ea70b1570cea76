// The report: one page that needs no other file and no network.
import { createHash } from 'node:crypto';
import { phaseTitle } from '../judge/conclude.ts';
import type { ErrorReport, PhaseJudgement, Provenance, Result } from '../judge/verdict.ts';
import { browserBundle } from './bundles.ts';
import { type ResultWithRounds, withRounds } from './exercise.ts';
import { headline, phaseHeadline, phasesOf } from './headline.ts';
import { type Content, Markup, markup } from './markup.ts';
import { NO_GROUP, type ScheduleAndWaits, scheduleOf } from './schedule.ts';
import {
  chartSections,
  noTraceSection,
  processesSection,
  sharesSection,
  waitsSection,
  wakingSection,
  workloadSection,
} from './sections.ts';
import { badge, checksSection, facts, provenanceFooter, reasons } from './summary.ts';

interface Page {
  readonly outcome: Parameters<typeof badge>[0];
  readonly title: string;
  readonly provenance: Provenance;
  /** What stands with the title, and what follows. */
  readonly head: Content;
  readonly body?: Content;
  readonly script?: string | undefined;
}

function page({ outcome, title, provenance, head, body, script = '' }: Page): string {
  const scriptHash = createHash('sha256').update(script).digest('base64');
  const changes = provenance.changes?.join(', ');
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<title>${outcome.toUpperCase()} ${title} · minix-sched</title>
<link rel="icon" href="data:,">
<style>${new Markup(browserBundle('report.css'))}</style>
</head>
<body>
<main>
<header class="verdict">
<p class="brand">minix-sched report${changes && ` on ${changes}`}</p>
<h1>${badge(outcome)} ${title}</h1>
${head}
</header>
${body}
${provenanceFooter(provenance)}
</main>
${script && markup`<script>${new Markup(script)}</script>`}
</body>
</html>
`.source;
}

function phaseSchedule(result: ResultWithRounds, phase: PhaseJudgement, index: number): ScheduleAndWaits | undefined {
  const { observation, roundStarts } = result;
  const seen = observation?.phases[index];
  if (!observation || !seen) return undefined;
  const groupOf = new Map(seen.ids.map((id, at) => [id, phase.processes[at]?.group ?? null]));
  return { ...scheduleOf(observation.timeline, phase.groupNames, groupOf, seen.window), marks: roundStarts };
}

function phaseSections(result: ResultWithRounds, phase: PhaseJudgement, index: number): Content {
  const schedule = phaseSchedule(result, phase, index);
  return [
    sharesSection(phase),
    schedule?.spans.length ? [chartSections(phase, schedule), waitsSection(phase, schedule)] : null,
    wakingSection(phase),
    processesSection(phase, result.budgets),
    checksSection(phase.checks),
    phase.source === 'f1' && noTraceSection(),
  ];
}

function wholeRun({ verdict, observation }: Result): Content {
  if (!observation?.whole) return null;
  const { groups, window } = observation.whole;
  const schedule = scheduleOf(observation.timeline, verdict.groupNames, new Map(groups), window);
  // Each process spends a moment in no group before it joins one. That needs no row.
  const billed = new Set(schedule.spans.map(({ actor }) => actor));
  const actors = schedule.actors.filter(({ id, group, brief }) => group !== NO_GROUP || !brief || billed.has(id));
  return workloadSection({ ...schedule, actors }, observation);
}

function failurePage({ message, provenance }: ErrorReport): string {
  const head = markup`<pre class="message">${message}</pre>`;
  return page({ outcome: 'error', title: 'the run ended without a verdict', provenance, head });
}

/** A self-contained HTML page. Equal results give equal pages. */
export function renderHtml(ending: Result | ErrorReport): string {
  if (!('verdict' in ending)) return failurePage(ending);
  const result = withRounds(ending);
  const { verdict, observation } = result;
  const phases = phasesOf(verdict);
  const several = phases.length > 1;
  const factsOf = (phase: PhaseJudgement, index: number): Content => facts(phase, observation?.phases[index]?.window);
  const notes = [...new Set([...phases, verdict].flatMap((phase) => phase.notes))];
  // A workload may have a dozen stretches. Only the one that decided is shown in full.
  const decisive = verdict.ok ? phases.at(-1) : phases.find(({ outcome }) => outcome === verdict.outcome);
  const inShort = (phase: PhaseJudgement): boolean => observation?.whole !== undefined && phase !== decisive;
  const body = phases.map((phase, index) => [
    several &&
      markup`<header class="phase"><h2>${phaseTitle(phase, index)} ${badge(phase.outcome)} ${phaseHeadline(phase)}</h2>${factsOf(phase, index)}</header>`,
    inShort(phase)
      ? [sharesSection(phase), checksSection(phase.checks.filter(({ outcome }) => outcome !== 'pass'))]
      : phaseSections(result, phase, index),
  ]);
  return page({
    outcome: verdict.outcome,
    title: headline(verdict),
    provenance: verdict.provenance,
    head: [reasons({ ...verdict, notes }), !several && factsOf(verdict, 0)],
    body: [wholeRun(result), body],
    script: observation && browserBundle('report.js'),
  });
}
