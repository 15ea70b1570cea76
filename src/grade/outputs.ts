// Writes what the teacher reads, and what goes back to the students and the platform.
import { appendFileSync, existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { Zip, type ZipInputFile } from 'fflate';
import { fileError, readInput, writeWhole } from '../host.ts';
import { renderCsv } from './csv.ts';
import { renderFeedback } from './feedback.ts';
import { fillGradebook, type Gradebook } from './gradebook.ts';
import type { ClassGrades } from './grades.ts';
import { renderClassJunit } from './junit.ts';
import { renderOverview } from './overview.ts';
import { readReport } from './records.ts';
import type { Submission } from './submissions.ts';

export const OUTPUTS = {
  csv: 'results.csv',
  junit: 'junit.xml',
  overview: 'index.html',
  gradebook: 'gradebook.csv',
  moodle: 'moodle-feedback.zip',
};

export interface Written {
  /** The names of the files to upload. */
  readonly uploads: readonly string[];
  /** What the teacher should know before that. */
  readonly notes: readonly string[];
}

/** A fixed date, so that equal grades give equal zips. */
const ZIP_DATE = new Date(2000, 0, 1);
const DEFLATE = 8;

/** Each page is written before the next is read, so a large class needs no more memory than a small one. */
function writeZip(path: string, pages: readonly (readonly [name: string, path: string])[]): void {
  const partial = `${path}.${process.pid}.partial`;
  try {
    writeFileSync(partial, '');
    const zip = new Zip((error, chunk) => {
      if (error) throw error;
      appendFileSync(partial, chunk);
    });
    for (const [name, page] of pages) {
      // The zip keeps its members to the end, and with a ZipDeflate it would keep each one's buffers too.
      const bytes = readInput(page);
      const facts = { filename: name, mtime: ZIP_DATE, size: bytes.length, crc: crc32(bytes) };
      const member: ZipInputFile = { ...facts, compression: DEFLATE };
      zip.add(member);
      member.ondata?.(null, deflateRawSync(bytes), true);
    }
    zip.end();
    renameSync(partial, path);
  } catch (error) {
    rmSync(partial, { force: true });
    throw fileError('write', path, error);
  }
}

/** `submissions` are in the order of the grades. */
export function writeOutputs(
  out: string,
  graded: ClassGrades,
  submissions: readonly Submission[],
  gradebook: Gradebook | undefined,
): Written {
  const { grades, rubric } = graded;
  const write = (name: string, contents: string | Uint8Array): void => writeWhole(join(out, name), contents);
  for (const grade of grades)
    write(
      grade.feedback,
      renderFeedback(grade, rubric, ({ report }) => readReport(out, report)),
    );

  const forMoodle = grades.flatMap(({ feedback }, index) => {
    const prefix = submissions[index]?.feedbackPrefix;
    return prefix ? [[`${prefix}feedback.html`, join(out, feedback)] as const] : [];
  });
  if (forMoodle.length > 0) writeZip(join(out, OUTPUTS.moodle), forMoodle);
  const filled = gradebook && fillGradebook(gradebook, graded);
  if (filled) write(OUTPUTS.gradebook, filled.bytes);

  const uploads = [...(filled ? [OUTPUTS.gradebook] : []), ...(forMoodle.length > 0 ? [OUTPUTS.moodle] : [])];
  const stale = [OUTPUTS.gradebook, OUTPUTS.moodle].filter(
    (name) => !uploads.includes(name) && existsSync(join(out, name)),
  );
  const notes = [
    ...(filled?.notes ?? []),
    ...stale.map((name) => `${name} is from an earlier grading; do not upload it.`),
  ];
  write(OUTPUTS.junit, renderClassJunit(graded));
  write(OUTPUTS.overview, renderOverview(graded, { uploads, notes }));
  write(OUTPUTS.csv, renderCsv(graded));
  return { uploads, notes };
}
