// How a command that ends in an error says so.
import { MinixSchedError } from '../errors.ts';
import { errorReportOf, provenanceOf } from '../judge/provenance.ts';
import { endProgress } from './progress.ts';
import { printJson } from './verdict.ts';

export function reportFailure(error: unknown): void {
  const failure = errorReportOf(error, provenanceOf());
  // What follows "--" is the guest's command.
  if (process.argv.find((word) => word === '--json' || word === '--') === '--json') printJson(failure);
  endProgress();
  console.error('minix-sched:', error instanceof MinixSchedError ? error.message : error);
  process.exitCode = failure.exitStatus;
}
