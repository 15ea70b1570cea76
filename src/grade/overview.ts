// The class on one page: a row for each submission, a link to each report, and any two runs side by side.
import { createHash } from 'node:crypto';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { browserBundle } from '../report/bundles.ts';
import { Markup, markup } from '../report/markup.ts';
import { type ClassGrades, type Grade, type GradedRun, reasonOf, tally, total } from './grades.ts';

const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;

function groupFigures({ name, share, expectedShare, maxWaitTicks }: GradedRun['groups'][number]): Markup {
  const more = [
    expectedShare !== null && `expected ${percent(expectedShare)}`,
    maxWaitTicks !== null && `waits up to ${(maxWaitTicks / TICKS_PER_SECOND).toFixed(2)}\u00a0s`,
  ].filter(Boolean);
  const mark = expectedShare !== null && markup`<b style="left:${percent(expectedShare)}"></b>`;
  return markup`<li><p>${name} <strong>${percent(share)}</strong></p>
<div class="track"><i style="width:${percent(share)}"></i>${mark}</div><small>${more.join(', ')}</small></li>`;
}

/** The page's script copies it into a pane. */
function runCard({ outcome, groups, messages, report }: GradedRun): Markup {
  return markup`<template id="${report}"><p><span class="outcome ${outcome}">${outcome}</span> <a href="${report}">Report</a></p>
<ul>${groups.map(groupFigures)}</ul>${messages.map((text) => markup`<p class="message">${text}</p>`)}</template>
`;
}

function details(grade: Grade): Markup {
  const { runs } = grade;
  const said = (run: GradedRun): string => run.messages.join('\n');
  const texts = [...new Set(runs.map(said))].filter(Boolean).map((text) => {
    const names = runs.filter((run) => said(run) === text).map(({ name }) => name);
    return names.length === runs.length ? text : `${names.join(', ')}: ${text}`;
  });
  const notes = [...new Set(runs.flatMap((run) => run.notes))];
  const summary = reasonOf(grade) || notes[0]?.split('\n')[0];
  if (!summary) return markup``;
  return markup`<details><summary>${summary}</summary>${[...texts, ...notes].map((text) => markup`<pre>${text}</pre>`)}</details>`;
}

function row(grade: Grade): Markup {
  const { submission, outcome, score, runs } = grade;
  const cell = (run: GradedRun): Markup =>
    markup`<td class="run"><a class="${run.outcome}" href="${run.report}"><span>${run.name}: </span>${run.outcome}</a></td>`;
  return markup`<tr><th scope="row">${submission}</th><td><span class="outcome ${outcome}">${outcome}</span></td>
<td class="score">${score}</td>${runs.map(cell)}<td class="why">${details(grade)}</td></tr>
`;
}

function pane(side: string, { rubric, grades }: ClassGrades): Markup {
  const options = (names: string[]): Markup[] => names.map((name) => markup`<option>${name}</option>`);
  return markup`<div class="pane">
<select aria-label="${side} submission">${options(grades.map(({ submission }) => submission))}</select>
<select aria-label="${side} run">${options(rubric.map(({ name }) => name))}</select>
<div class="card" aria-live="polite"></div>
</div>`;
}

/** It needs no network, and no file but the reports that it links. */
export function renderOverview(graded: ClassGrades): string {
  const { rubric, grades } = graded;
  const script = browserBundle('overview.js');
  const scriptHash = createHash('sha256').update(script).digest('base64');
  const most = total(rubric.map(({ points }) => points));
  const title = grades.length === 1 ? '1 submission' : `${grades.length} submissions`;
  const runs = new Map(grades.flatMap((grade) => grade.runs).map((run) => [run.report, run]));
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<title>${title} · minix-sched</title>
<link rel="icon" href="data:,">
<style>${new Markup(browserBundle('overview.css'))}</style>
</head>
<body>
<main>
<header><h1>${title}</h1><p>${tally(grades)}</p>
<nav><a href="#compare">Compare two runs</a> <a href="results.csv">results.csv</a></nav></header>
<table>
<thead><tr><th>Submission</th><th>Outcome</th><th class="score">Score <small>of ${most}</small></th>
${rubric.map(({ name, points }) => markup`<th class="run">${name} <small>${points}</small></th>`)}<th class="why">Remarks</th></tr></thead>
<tbody>
${grades.map(row)}</tbody>
</table>
<section id="compare"><h2>Two runs side by side</h2>
<p>A bar is a group's share of the CPU, and the mark on it is the share expected.</p>
<div class="panes">${pane('Left', graded)}${pane('Right', graded)}</div>
</section>
</main>
${[...runs.values()].map(runCard)}<script>${new Markup(script)}</script>
</body>
</html>
`.source;
}
