// What boot, judge and verify share: the options that say how to judge, and the ways to hand over the result.
import type { InferredOptionTypes } from 'yargs';
import { checkOutputs, OverwriteError, writeWhole } from '../host.ts';
import { errorReportOf, provenanceOf } from '../judge/provenance.ts';
import type { ErrorReport, Judgement, Provenance, Result } from '../judge/verdict.ts';
import { numbers, quantity, text } from './options.ts';
import { endProgress } from './progress.ts';

const EXIT_STATUS = { pass: 0, measured: 0, fail: 1, inconclusive: 4 };

export const verdictOptions = {
  expect: {
    type: 'string',
    coerce: numbers('expect', '5:2:1'),
    describe: 'The ratio to judge by, one part for each group',
  },
  tolerance: {
    type: 'string',
    coerce: quantity('tolerance', '%', '2'),
    describe: "How far a group's share may be off, in percent",
    defaultDescription: '2',
  },
  json: { type: 'boolean', describe: 'Print the verdict as one JSON object' },
  report: { type: 'string', coerce: text('report'), describe: 'Write a report as one HTML page' },
  junit: { type: 'string', coerce: text('junit'), describe: 'Write the verdict as JUnit XML' },
  trace: { type: 'string', coerce: text('trace'), describe: 'Write who ran when as Trace Event JSON, for Perfetto' },
} as const;

export type OutputArguments = InferredOptionTypes<typeof verdictOptions>;

function wantsColour(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY === true && TERM !== 'dumb';
}

async function writeReports(ending: Result | ErrorReport, { report, junit, trace }: OutputArguments): Promise<void> {
  if (report) writeWhole(report, (await import('../report/html.ts')).renderHtml(ending));
  if (junit) writeWhole(junit, (await import('../report/junit.ts')).renderJunit(ending));
  if (trace) writeWhole(trace, (await import('../report/trace.ts')).renderTrace(ending));
}

let hasPrinted = false;

/** Standard output gets one JSON object, however many things go wrong. */
export function printJson(value: Judgement | ErrorReport): void {
  endProgress();
  if (!hasPrinted) console.log(JSON.stringify(value, null, 2));
  hasPrinted = true;
}

/** Whichever way `work` ends, no earlier run's report stays behind. `provenance` may be filled in as it goes. */
export async function giveVerdict(
  argv: OutputArguments,
  inputs: readonly string[],
  work: () => Promise<Result>,
  provenance: Partial<Provenance> = {},
): Promise<void> {
  checkOutputs([argv.report, argv.junit, argv.trace], inputs);
  const result = await work().catch(async (error: unknown) => {
    const failure = errorReportOf(error, provenanceOf(provenance));
    if (argv.json) printJson(failure);
    if (!(error instanceof OverwriteError)) await writeReports(failure, argv);
    throw error;
  });

  // Printing comes first, so that a report that cannot be written does not cost the result.
  const { verdict } = result;
  const { renderTable } = await import('../report/terminal.ts');
  endProgress();
  if (argv.json) printJson(verdict);
  else console.log(renderTable(verdict, { colour: wantsColour() }));
  await writeReports(result, argv);
  process.exitCode = EXIT_STATUS[verdict.outcome];
}
