// The class on one page: a row for each submission, a link to each report, and any two runs side by side.
import { counted } from '../judge/numbers.ts';
import { TICKS_PER_SECOND } from '../observe/timeline.ts';
import { browserBundle } from '../report/bundles.ts';
import { type Content, type Markup, markup } from '../report/markup.ts';
import {
  allRuns,
  type ClassGrades,
  type Grade,
  type GradedRun,
  labelOf,
  mostPoints,
  OUTCOMES,
  reasonOf,
  summed,
  tally,
} from './grades.ts';
import type { Written } from './outputs.ts';
import { renderPage } from './page.ts';

interface Columns {
  readonly hasIds: boolean;
  readonly hasStress: boolean;
}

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

function details(grade: Grade): Content {
  const runs = allRuns(grade);
  const said = (run: GradedRun): string => run.messages.join('\n');
  const texts = [...new Set(runs.map(said))].filter(Boolean).map((text) => {
    const names = runs.filter((run) => said(run) === text).map(({ name }) => name);
    return names.length === runs.length ? text : `${names.join(', ')}: ${text}`;
  });
  const notes = [...new Set(runs.flatMap((run) => run.notes))];
  const summary = reasonOf(grade) || notes[0]?.split('\n')[0];
  const blocks = [...texts, ...notes].map((text) => markup`<pre>${text}</pre>`);
  return summary && markup`<details><summary>${summary}</summary>${blocks}</details>`;
}

/** A cell is sorted by its `data-key`, or else by its text. */
function row(grade: Grade, { hasIds, hasStress }: Columns): Markup {
  const { submission, id, late, outcome, score, runs, stress, marks, feedback } = grade;
  const link = (run: GradedRun): Markup =>
    markup`<a class="${run.outcome}" href="${run.report}"><span>${run.name}: </span>${run.outcome}</a> `;
  const cell = (some: readonly GradedRun[]): Markup =>
    markup`<td class="run" data-key="${OUTCOMES.indexOf(summed(some).outcome)}">${some.map(link)}</td>`;
  const page = feedback.split('/').map(encodeURIComponent).join('/');
  return markup`<tr><th scope="row"><a href="${page}">${submission}</a></th>${hasIds && markup`<td class="id">${id}</td>`}
<td data-key="${OUTCOMES.indexOf(outcome)}"><span class="outcome ${outcome}">${outcome}</span>${late && markup` <small>late</small>`}</td>
<td class="score" data-key="${score}">${score}</td>${runs.map((run) => cell([run]))}${hasStress && cell(stress)}
<td class="why" data-key="${-marks.length}">${marks.map((text) => markup`<p class="mark"><b>Check:</b> ${text}</p>`)}${details(grade)}</td></tr>
`;
}

function table(graded: ClassGrades): Markup {
  const { rubric, grades } = graded;
  const columns = { hasIds: grades.some(({ id }) => id), hasStress: grades.some(({ stress }) => stress.length > 0) };
  const heading = (name: string, kind = '', below: Content = null): Markup =>
    markup`<th scope="col" class="${kind}"><button type="button">${name}</button>${below !== null && markup` <small>${below}</small>`}</th>`;
  return markup`<table>
<thead><tr>${[
    heading('Submission'),
    columns.hasIds && heading('Id'),
    heading('Outcome'),
    heading('Score', 'score', `of ${mostPoints(graded)}`),
    rubric.map(({ name, points }) => heading(name, 'run', points)),
    columns.hasStress && heading('stress', 'run'),
    heading('Remarks', 'why'),
  ]}</tr></thead>
<tbody>
${grades.map((grade) => row(grade, columns))}</tbody>
</table>`;
}

function pane(side: string, { rubric, grades }: ClassGrades): Markup {
  const options = (names: string[]): Markup[] => names.map((name) => markup`<option>${name}</option>`);
  return markup`<div class="pane">
<select aria-label="${side} submission">${options(grades.map(labelOf))}</select>
<select aria-label="${side} run">${options(rubric.map(({ name }) => name))}</select>
<div class="card" aria-live="polite"></div>
</div>`;
}

function notices({ grades, strays }: ClassGrades, notes: readonly string[]): Content {
  const marked = grades.filter(({ marks }) => marks.length > 0).length;
  const texts = [
    ...(marked > 0 ? [`Look at ${counted(marked, 'row')} marked "Check" before you trust the scores.`] : []),
    ...(strays.length > 0 ? [`These files are no student's, and were not graded: ${strays.join(', ')}`] : []),
    ...notes,
  ];
  return texts.length > 0 && markup`<ul class="notices">${texts.map((text) => markup`<li>${text}</li>`)}</ul>`;
}

function joinsSection({ grades }: ClassGrades): Content {
  const lines = grades.flatMap(({ offeredJoin }) => offeredJoin ?? []);
  return (
    lines.length > 0 &&
    markup`<section id="joins"><h2>Joins to fill in</h2>
<p>These submissions did not pass, and none says by which call a process enters a group. Each line is only a guess:
correct its call, fields and values from the student's code. Then save the lines as <code>joins.yaml</code>, and grade
again with <code>--joins joins.yaml</code>.</p>
<pre>${lines.join('\n')}</pre></section>`
  );
}

/** It needs no file but those that it links. */
export function renderOverview(graded: ClassGrades, { uploads, notes }: Written): string {
  const { grades } = graded;
  const title = counted(grades.length, 'submission');
  const runs = new Map(grades.flatMap((grade) => grade.runs).map((run) => [run.report, run]));
  const files = ['results.csv', ...uploads].map((name) => markup` <a href="${name}">${name}</a>`);
  const body = markup`<main>
<header><h1>${title}</h1><p>${tally(grades)}</p>
<nav><a href="#compare">Compare two runs</a>${files}</nav></header>
${notices(graded, notes)}
${table(graded)}
${joinsSection(graded)}
<section id="compare"><h2>Two runs side by side</h2>
<p>A bar is a group's share of the CPU, and the mark on it is the share expected.</p>
<div class="panes">${pane('Left', graded)}${pane('Right', graded)}</div>
</section>
</main>
${[...runs.values()].map(runCard)}`;
  return renderPage({ title, style: browserBundle('overview.css'), script: 'overview.js', body });
}
