// What is kept of a run, whether it ended in a verdict or an error.
import { BuildError, GuestError, InputError } from '../errors.ts';
import { errorReportOf, provenanceOf } from '../judge/provenance.ts';
import type { Judgement, Result } from '../judge/verdict.ts';
import { renderHtml } from '../report/html.ts';
import type { Remarks, RunFiles, RunRecord } from './records.ts';

/** A compiler can be made to say a great deal. The report has all of it. */
const MESSAGE_LENGTH = 2000;
const CLEARLY_MORE = 1.25;

export const NOT_RUN = 'Its files could not be used, so nothing was run.';

const shortened = (text: string): string => (text.length > MESSAGE_LENGTH ? `${text.slice(0, MESSAGE_LENGTH)}…` : text);

/** No join was refused, and a process's time depends on its group. With a wrong field, all land in one group. */
function isGrouped({ checks, groups }: Judgement): boolean {
  const each = Object.values(groups).flatMap(({ share, processes }) => (processes > 0 ? share / processes : []));
  const isAccepted = checks.some(({ name, outcome }) => name.includes('good calls') && outcome === 'pass');
  return isAccepted && Math.max(...each) > CLEARLY_MORE * Math.min(...each);
}

export function judgedRun(
  result: Result,
  remarks: Remarks & Pick<RunRecord, 'experiment'>,
  log?: Uint8Array,
): RunFiles {
  const { outcome, failures, doubts, groupNames, groups } = result.verdict;
  const figures = groupNames.map((name) => {
    const { share = 0, expectedShare = null, maxWaitTicks = null } = groups[name] ?? {};
    return { name, share, expectedShare, maxWaitTicks };
  });
  const record = {
    outcome,
    messages: [...failures, ...doubts].map(shortened),
    ...remarks,
    notes: remarks.notes.map(shortened),
    groups: figures,
    grouped: isGrouped(result.verdict),
  };
  return { record, report: renderHtml(result), log };
}

/** A full disk, or a fault of our own, says nothing about the submission. */
function isSubmissionsFault(error: unknown): boolean {
  if (error instanceof InputError) return !error.message.startsWith('cannot write ');
  return error instanceof BuildError || error instanceof GuestError;
}

export function failedRun(error: unknown, more: Partial<RunRecord> = {}, log?: Uint8Array): RunFiles {
  const failure = errorReportOf(error, provenanceOf());
  const record: RunRecord = {
    outcome: 'error',
    messages: [shortened(failure.message)],
    groups: [],
    ...(!isSubmissionsFault(error) && { retry: true }),
    ...more,
    notes: (more.notes ?? []).map(shortened),
  };
  return { record, report: renderHtml(failure), log };
}
