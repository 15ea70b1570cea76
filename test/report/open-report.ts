import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { renderHtml } from '../../src/index.ts';
import { scratchFolder } from '../support/cli.ts';

/** Takes what `useBrowser` returns, and gives a function that opens a result's report. */
export const reportOpener = (open) => (ending, options) => {
  const path = join(scratchFolder(), 'report.html');
  writeFileSync(path, renderHtml(ending));
  return open(pathToFileURL(path).href, options);
};
