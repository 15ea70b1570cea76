// A student's own page: the score, what went wrong, who ran when, and how to see it again. It is made from one grade
// alone and links no other file, so it can be handed out.
import { browserBundle } from '../report/bundles.ts';
import { type Content, Markup, markup } from '../report/markup.ts';
import { badge } from '../report/summary.ts';
import { allRuns, type ClassGrades, type Grade, type GradedRun, hasPassed, labelOf, mostPoints } from './grades.ts';
import { renderPage } from './page.ts';
import type { Submission } from './submissions.ts';

/** Of a file's name, so that it fits every file system in any alphabet. */
const MOST_LETTERS = 50;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/i;

const STYLE = `
h1 { overflow-wrap: anywhere; }
.scores { margin-top: 1rem; }
.scores td { white-space: normal; }
.scores .badge { margin: 0; white-space: nowrap; }
article { margin-top: 2.5rem; padding-top: 1.2rem; border-top: 2px solid var(--ink); }
article > h2 { font-size: 1.4rem; }
article .brand { display: none; }
article h1 { margin-top: 0.8rem; font-size: 1.1rem; }
.verdict { border: 0; padding-bottom: 0; }
.text { margin: 0.4rem 0; padding: 0.6rem; border-radius: 6px; background: var(--shade); font: 0.87rem / 1.45 var(--mono);
  white-space: pre-wrap; overflow-wrap: anywhere; }`;

/** A path for each, from the output folder. No two differ in case alone. */
export function feedbackPaths(submissions: readonly Pick<Submission, 'name' | 'id'>[]): string[] {
  const taken = new Set<string>();
  const safe = (text: string): string =>
    [...text.replace(/[^\p{L}\p{M}\p{N}-]+/gu, '_').replace(/^[_-]+|_$/g, '')].slice(0, MOST_LETTERS).join('');
  return submissions.map(({ name, id }) => {
    const own = [safe(name), name.endsWith(`-${id}`) ? '' : safe(id).slice(0, 20)].filter(Boolean).join('_');
    const stem = own === '' || WINDOWS_DEVICE.test(own) ? `${own}_` : own;
    let unique = stem;
    for (let copy = 2; taken.has(unique.toLowerCase()); copy++) unique = `${stem}_${copy}`;
    taken.add(unique.toLowerCase());
    return `feedback/${unique}.html`;
  });
}

const textBlock = (text: string): Markup => markup`<pre class="text">${text}</pre>`;

/** Every run that went wrong in a way of its own, or else the first, so that there is a timeline to look at. */
function runsToShow(grade: Grade): GradedRun[] {
  const said = ({ messages }: GradedRun): string => messages.join('\n');
  const wrong = allRuns(grade).filter((run) => !hasPassed(run));
  const distinct = wrong.filter((run) => wrong.find((other) => said(other) === said(run)) === run);
  return distinct.length > 0 ? distinct : grade.runs.slice(0, 1);
}

/** The report is our own page, in which all other text is escaped already. */
function runArticle(run: GradedRun, report: string): Markup {
  const main = /<main>(.*)<\/main>/s.exec(report)?.[1] ?? '';
  const [head = '', ...rest] = main.split('</header>');
  return markup`<article><h2>${run.name}</h2>${new Markup(head)}</header>
<section><h2>To repeat it</h2>${run.repeat.map(([instruction, text]) => markup`<p>${instruction}</p>${textBlock(text)}`)}</section>
${new Markup(rest.join('</header>'))}</article>`;
}

function scoreRow(run: GradedRun, points: number | undefined): Markup {
  const score = points === undefined ? String(run.score).replace('-', '−') : `${run.score} of ${points}`;
  return markup`<tr><th scope="row">${run.name}</th><td>${badge(run.outcome)}</td><td>${score}</td></tr>`;
}

function filesSection({ runs, marks }: Grade): Content {
  const notes = [...new Set([...runs.flatMap((run) => run.notes), ...marks])];
  return (
    notes.length > 0 && markup`<section><h2>How your files were taken</h2>${textBlock(notes.join('\n'))}</section>`
  );
}

/** `reportOf` gives the saved page of a run. */
export function renderFeedback(
  grade: Grade,
  rubric: ClassGrades['rubric'],
  reportOf: (run: GradedRun) => string,
): string {
  const score = `${grade.score} of ${mostPoints({ rubric })}`;
  const articles = runsToShow(grade).map((run) => runArticle(run, reportOf(run)));
  const body = markup`<main>
<header><p class="brand">Feedback for ${labelOf(grade)}</p><h1>${badge(grade.outcome)} ${score}</h1></header>
<table class="scores"><thead><tr><th>Run</th><th>Outcome</th><th>Points</th></tr></thead>
<tbody>${allRuns(grade).map((run, index) => scoreRow(run, rubric[index]?.points))}</tbody></table>
${filesSection(grade)}
${articles}
</main>`;
  const script = body.source.includes(' data-charts="') ? 'report.js' : undefined;
  return renderPage({ title: `${labelOf(grade)}: ${score}`, style: browserBundle('report.css') + STYLE, script, body });
}
