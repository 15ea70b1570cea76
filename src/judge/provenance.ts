// What a verdict says about where it came from, and the verdict on a run that ended in an error.
import { MinixSchedError } from '../errors.ts';
import { packageVersion } from '../host.ts';
import type { ErrorReport, Provenance } from './verdict.ts';

const INTERNAL_FAILURE = 3;

export function provenanceOf(given: Partial<Provenance> = {}, options: Provenance['options'] = {}): Provenance {
  return { ...given, version: packageVersion(), options: { ...options, ...given.options } };
}

export function errorReportOf(error: unknown, provenance: Provenance): ErrorReport {
  const message = error instanceof Error ? error.message : String(error);
  const exitStatus = error instanceof MinixSchedError ? error.exitStatus : INTERNAL_FAILURE;
  return { ok: false, outcome: 'error', message, exitStatus, provenance };
}
