// The parts of the report. Every figure is in the markup, so only the two charts need a script.
import { GROUPS, type Group, sum, TICKS_PER_SECOND, tripleOf } from '../measure/exercise/groups.ts';
import { type GroupVerdict, percent, type Verdict } from '../measure/exercise/verdict.ts';
import type { Measurement } from '../measure/verify.ts';
import { counted, groupDeviations, headline, NO_VALUE, secondsText, signedPercent, witnessRatios } from './figures.ts';
import { type Content, type Markup, markup } from './markup.ts';
import { bar, groupName, shareBars } from './share-bars.ts';
import { waitsOf } from './waits.ts';

function fact(label: string, value: string, detail: string): Markup {
  return markup`<div><dt>${label}</dt><dd><strong>${value}</strong><small>${detail}</small></dd></div>`;
}

function facts(verdict: Verdict, elapsedTicks: number): Content {
  const { error, loops, policy, rounds, windowTicks } = verdict;
  const ratios = witnessRatios(verdict);
  const off = (fraction: number): string => `largest error ${percent(fraction)}`;
  const source = policy ? "By the kernel's ticks" : 'By the summed times';
  return [
    fact(source, ratios.ticks, off(error)),
    loops && fact("By the programs' loops", ratios.loops, off(loops.error)),
    policy
      ? fact('Window', secondsText(elapsedTicks), `${counted(rounds ?? 0, 'round')} of the ${policy} policy`)
      : fact('CPU time', secondsText(windowTicks), 'from an F1 dump'),
  ];
}

export function verdictSection({ verdict, spans }: Measurement): Markup {
  const sentences = [
    verdict.failures.map((failure) => markup`<li class="failure">${failure}</li>`),
    verdict.notes.map((note) => markup`<li>${note}</li>`),
  ].flat();
  return markup`<header class="verdict ${verdict.ok ? 'pass' : 'fail'}">
<p class="brand">minix-sched report</p>
<h1><span class="badge">${verdict.ok ? '✓ PASS' : '✗ FAIL'}</span> ${headline(verdict)}</h1>
${sentences.length > 0 && markup`<ul>${sentences}</ul>`}
<dl class="facts">${facts(verdict, sum(spans.map(({ ticks }) => ticks)))}</dl>
</header>`;
}

type Row = readonly [label: string, cell: (group: Group, index: 0 | 1 | 2) => Content];

/** A column for each group. A row for which this kind of log has no value at all is left out. */
function groupTable(rows: readonly Row[]): Markup {
  const body = rows.map(([label, cell]) => {
    const cells = tripleOf(cell);
    if (cells.every((value) => value === null)) return null;
    return markup`<tr><th scope="row">${label}</th>${cells.map((value) => markup`<td>${value ?? NO_VALUE}</td>`)}</tr>`;
  });
  const headings = GROUPS.map((group) => markup`<th scope="col"><span class="group ${group}">${group}</span></th>`);
  return markup`<table><thead><tr><td></td>${headings}</tr></thead><tbody>${body}</tbody></table>`;
}

function shown(value: number | null, format: (value: number) => string): string | null {
  return value === null ? null : format(value);
}

export function sharesSection({ verdict }: Measurement): Markup {
  const deviations = groupDeviations(verdict);
  const field =
    (key: keyof Omit<GroupVerdict, 'judged'>): Row[1] =>
    (group) =>
      verdict.groups[group][key];
  const offBy: Row[1] = (_, index) => {
    const deviation = deviations[index];
    if (!deviation) return null;
    const text = signedPercent(deviation.off);
    return deviation.tolerated ? text : markup`<b class="failure">✗ ${text}</b>`;
  };
  const table = groupTable([
    ['Processes', field('processes')],
    ['Load', field('load')],
    ['Quanta per round', field('budget')],
    ['Ticks', field('ticks')],
    ['Could run', (group) => shown(verdict.groups[group].wanted, percent)],
    ['Off its share by', offBy],
  ]);
  return markup`<section id="shares"><h2>Shares of the CPU</h2><div class="columns">${shareBars(verdict.groups)}${table}</div></section>`;
}

export function chartSections(): Markup {
  return markup`<section><h2>The ratio over time</h2>
<p>Each group's ticks since the window opened, scaled to the expected ratio. The pale lines mark what is expected.</p>
<div id="ratio"></div><noscript><p>The charts need JavaScript.</p></noscript></section>
<section><h2>Who ran when</h2>
<p>A row for each group, then one for each process. A group's row is pale while it waits; dotted lines start rounds.</p>
<div id="timeline"></div></section>`;
}

export function noTraceSection(): Markup {
  return markup`<section><h2>Over time</h2>
<p>An F1 dump holds only sums. The ratio over time, the timeline and the waits need the log of <code>minix-sched boot</code>.</p>
</section>`;
}

export function waitsSection({ verdict, spans }: Measurement): Markup {
  const waits = tripleOf((group) => waitsOf(group, spans));
  const scale = Math.max(1, ...waits.map(({ longest }) => longest));
  const bars = tripleOf(
    (group, index) =>
      markup`<div class="${group}">${groupName(group)}${bar('solid', waits[index].longest / scale, secondsText(waits[index].longest), 'longest')}</div>`,
  );
  const table = groupTable([
    ['Waits', (_, index) => waits[index].count],
    ['Median, in ticks', (_, index) => waits[index].median],
    ['Longest, in ticks', (_, index) => waits[index].longest],
    [
      'Late from a sleep, at most',
      (group) => shown(verdict.groups[group].maxWakeTicks, (ticks) => counted(ticks, 'tick')),
    ],
  ]);
  return markup`<section id="waits"><h2>Waits</h2>
<p>A group waits while one of its members could run and none does. A tick is 1/${TICKS_PER_SECOND} s.</p>
<div class="columns"><div class="bars">${bars}</div>${table}</div></section>`;
}

export function processesSection({ processes }: Measurement): Markup {
  const tables = GROUPS.map((group) => {
    const rows = processes
      .filter((process) => process.group === group)
      .map(
        ({ name, pid, budget, ticks }) =>
          markup`<tr><th scope="row">${name}</th><td>${pid}</td><td>${budget}</td><td>${ticks}</td></tr>`,
      );
    return (
      rows.length > 0 &&
      markup`<table><caption>${groupName(group)}</caption>
<thead><tr><th>Name</th><th>Pid</th><th>Quanta</th><th>Ticks</th></tr></thead><tbody>${rows}</tbody></table>`
    );
  });
  return markup`<section id="processes"><h2>Processes</h2><div class="thirds">${tables}</div></section>`;
}
