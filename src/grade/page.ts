// The frame of the overview and of a feedback page. Neither needs a network, and only our own script runs in them.
import { createHash } from 'node:crypto';
import { browserBundle } from '../report/bundles.ts';
import { type Content, Markup, markup } from '../report/markup.ts';

export interface Page {
  readonly title: string;
  readonly style: string;
  readonly script: Parameters<typeof browserBundle>[0] | undefined;
  readonly body: Content;
}

export function renderPage({ title, style, script: bundle, body }: Page): string {
  const script = bundle ? browserBundle(bundle) : '';
  const scriptHash = createHash('sha256').update(script).digest('base64');
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<title>${title} · minix-sched</title>
<link rel="icon" href="data:,">
<style>${new Markup(style)}</style>
</head>
<body>
${body}
${script && markup`<script>${new Markup(script)}</script>`}
</body>
</html>
`.source;
}
