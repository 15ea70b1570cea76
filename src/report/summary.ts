// The head and foot of the report: the outcome and its reasons, the checks, and what the run was made from.
import { counted, percent, secondsText } from '../judge/numbers.ts';
import type { ErrorReport, Finding, Outcome, PhaseJudgement, Provenance } from '../judge/verdict.ts';
import type { Window } from '../observe/timeline.ts';
import { ratioRows } from './groups.ts';
import { type Content, type Markup, markup } from './markup.ts';
import { provenanceRows } from './provenance.ts';
import { ratioText } from './text.ts';

/** So that no reader needs the colour. */
const SIGNS = { pass: '✓', fail: '✗', inconclusive: '?', measured: '•', error: '!' };

export function badge(outcome: Outcome | ErrorReport['outcome']): Markup {
  return markup`<span class="badge ${outcome}">${SIGNS[outcome]} ${outcome.toUpperCase()}</span>`;
}

export function reasons({ failures, doubts, notes }: Pick<PhaseJudgement, 'failures' | 'doubts' | 'notes'>): Content {
  const items = [
    failures.map((text) => markup`<li class="failure">${text}</li>`),
    doubts.map((text) => markup`<li class="doubt">${text}</li>`),
    notes.map((text) => markup`<li class="${text.includes('\n') && 'lines'}">${text}</li>`),
  ].flat();
  return items.length > 0 && markup`<ul class="reasons">${items}</ul>`;
}

function fact(label: string, value: string, detail: Content): Markup {
  return markup`<div><dt>${label}</dt><dd><strong>${value}</strong><small>${detail}</small></dd></div>`;
}

export function facts(phase: PhaseJudgement, window: Window | undefined): Content {
  const { policy, rounds, windowTicks, idleTicks } = phase;
  if (!window && windowTicks === 0) return null;
  const witnesses = ratioRows(phase).map(({ label, ratio, error }) =>
    fact(`By ${label}`, ratioText(ratio), error !== null && `largest error ${percent(error)}`),
  );
  const detail = policy
    ? `${counted(rounds ?? 0, 'round')} of the ${policy} policy`
    : `${secondsText(idleTicks ?? 0)} idle`;
  const basis = window
    ? `In a window of ${secondsText(window.until - window.from)}, with ${detail}.`
    : `In ${secondsText(windowTicks)} of CPU time${phase.source === 'f1' ? ', from F1 dumps' : ''}.`;
  return markup`${witnesses.length > 0 && markup`<dl class="facts">${witnesses}</dl>`}<p class="basis">${basis}</p>`;
}

export function checksSection(checks: readonly Finding[]): Content {
  const items = checks.map(
    ({ name, outcome }) =>
      markup`<li class="${outcome}"><b role="img" aria-label="${outcome}">${SIGNS[outcome]}</b> ${name}</li>`,
  );
  return items.length > 0 && markup`<section><h2>Checks</h2><ul class="checks">${items}</ul></section>`;
}

export function provenanceFooter(provenance: Provenance): Markup {
  const rows = provenanceRows(provenance).map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>`);
  return markup`<footer><h2>Made from</h2><dl>${rows}</dl></footer>`;
}
