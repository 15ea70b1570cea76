// The report: one page that needs no other file and no network.
import { createHash } from 'node:crypto';
import type { Measurement } from '../measure/verify.ts';
import { browserBundle } from './bundles.ts';
import { headline } from './figures.ts';
import { Markup, markup } from './markup.ts';
import { pack } from './packed.ts';
import {
  chartSections,
  noTraceSection,
  processesSection,
  sharesSection,
  verdictSection,
  waitsSection,
} from './sections.ts';

/** A self-contained HTML page. Equal measurements give equal pages. */
export function renderHtml(measurement: Measurement): string {
  const { verdict, spans } = measurement;
  const traced = spans.length > 0;
  const script = traced ? browserBundle('report.js') : '';
  const scriptHash = createHash('sha256').update(script).digest('base64');
  const overTime = traced
    ? [chartSections(), waitsSection(measurement), processesSection(measurement)]
    : noTraceSection();
  const scripts = markup`<script id="measurement" type="text/plain">${traced && pack(measurement)}</script>
<script>${new Markup(script)}</script>`;

  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<title>${verdict.ok ? 'PASS' : 'FAIL'} ${headline(verdict)} · minix-sched</title>
<link rel="icon" href="data:,">
<style>${new Markup(browserBundle('report.css'))}</style>
</head>
<body>
<main>
${verdictSection(measurement)}
${sharesSection(measurement)}
${overTime}
</main>
${traced && scripts}
</body>
</html>
`.source;
}
