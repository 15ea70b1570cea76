// What boot and verify share: the options that say how to judge, and the ways to hand over the result.
import type { InferredOptionTypes } from 'yargs';
import { writeWhole } from '../host.ts';
import type { Measurement } from '../measure/verify.ts';
import { numberTriple, quantity, text } from './options.ts';
import { endProgress } from './progress.ts';

const RATIO_MISSED = 1;

export const verdictOptions = {
  expect: {
    type: 'string',
    coerce: numberTriple('expect', '5:2:1'),
    describe: 'The ratio to judge by',
    defaultDescription: 'the weights',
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
} as const;

function wantsColour(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY === true && TERM !== 'dumb';
}

/** Prints first, so that a report that cannot be written does not cost the result. */
export async function deliver(
  measurement: Measurement,
  { json, report, junit }: InferredOptionTypes<typeof verdictOptions>,
): Promise<void> {
  const { verdict } = measurement;
  const { renderTable } = await import('../report/terminal.ts');
  endProgress();
  console.log(json ? JSON.stringify(verdict, null, 2) : renderTable(verdict, { colour: wantsColour() }));
  if (report) writeWhole(report, (await import('../report/html.ts')).renderHtml(measurement));
  if (junit) writeWhole(junit, (await import('../report/junit.ts')).renderJunit(measurement));
  if (!verdict.ok) process.exitCode = RATIO_MISSED;
}
