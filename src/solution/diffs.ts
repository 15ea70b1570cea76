// The diffs of a solution. Unlike a patch of ours, they were made of a whole repository, with its notes and tests.
import { LONGEST_PATH } from '../archive/entries.ts';
import { InputError } from '../errors.ts';
import { blaming, PATCH_ENDING } from '../patch/apply.ts';
import { isHeading, isUnifiedDiff, patchLines } from '../patch/parse.ts';
import { components, onlyTarget } from '../patch/targets.ts';
import { errorAt, joinLines, toBytes, toText } from '../patch/text.ts';
import type { Origin } from '../patch/types.ts';
import { addedLines, type FileDiff, fittingFiles, NO_FILE, parseDiff } from '../patch/unified.ts';
import type { Workspace } from '../patch/workspace.ts';
import { type Course, isSystemFile } from './course.ts';
import type { SolutionFile } from './files.ts';
import { type LeftOut, NOT_A_SOURCE } from './left-out.ts';
import { bestHinted, namesakes, rootings, SOURCE_NAME, wordsOf } from './match.ts';
import { originalName } from './versions.ts';

/** The part of a diff that edits one file. */
export interface Edit {
  /** The diff's name, then the file's. */
  readonly name: string;
  readonly diff: FileDiff;
}

/** A file that a diff holds whole. */
export interface CreatedFile extends SolutionFile {
  readonly origins: readonly Origin[];
}

/** A file is a patch by its name, or by its content where the name says nothing: notes often quote a diff. */
export function isPatch(file: SolutionFile, isAlone: boolean): boolean {
  if (PATCH_ENDING.test(originalName(file.name))) return true;
  const mayBe = isAlone || /\.[ch]$|(^|\/)[^/]*(diff|patch)[^/]*$/i.test(file.name);
  return mayBe && /^[ \t]*@@ /m.test(toText(file.bytes)) && patchLines(file).some(isHeading);
}

export function isDiff(file: SolutionFile): boolean {
  const lines = patchLines(file);
  if (!lines.some(isHeading) && lines.some(({ text }) => /^(\*{15}|\d+(,\d+)?[acd]\d+(,\d+)?)$/.test(text.trimEnd()))) {
    throw new InputError(`${file.name} is a diff, but not a unified one; make it again with diff -u`);
  }
  return isUnifiedDiff(lines);
}

export function splitDiff(file: SolutionFile, leftOut: LeftOut[]): { edits: Edit[]; created: CreatedFile[] } {
  const nameOf = (inner: string): string => [file.name, ...components(inner.replace(/^[ab]\//, ''))].join('/');
  const skip = (inner: string, why: string): void => void leftOut.push({ from: nameOf(inner), why });
  const [edits, created]: [Edit[], CreatedFile[]] = [[], []];
  for (const diff of parseDiff(file.name, patchLines(file), (inner) => skip(inner, NOT_A_SOURCE))) {
    const { oldName = '', newName, hunks } = diff;
    if (Math.max(oldName.length, newName?.length ?? 0) > LONGEST_PATH) {
      throw errorAt(diff.origin, `this file's path is over ${LONGEST_PATH} characters long`);
    }
    const name = newName ? nameOf(newName) : file.name;
    if (newName === NO_FILE || hunks.every((hunk) => hunk.newLines === 0 && hunk.newStart <= 1 && hunk.oldStart <= 1)) {
      leftOut.push({
        from: nameOf(oldName),
        why: 'a solution cannot delete a file',
        doubtful: SOURCE_NAME.test(oldName),
      });
    } else if (hunks.every((hunk) => hunk.oldLines === 0 && hunk.oldStart <= 1)) {
      const lines = hunks.flatMap(addedLines);
      created.push({ name, bytes: toBytes(joinLines(lines)), origins: lines.map(({ origin }) => origin) });
    } else edits.push({ name, diff });
  }
  return { edits, created };
}

/**
 * The file that an edit is for, or undefined if it is for none of the system's. Where no file fits, the likeliest is
 * given all the same, so that the hunk at fault gets named.
 */
export function targetOfEdit(course: Course, workspace: Workspace, { name, diff }: Edit): string | undefined {
  const names = [originalName(name).replace(PATCH_ENDING, ''), components(diff.oldName ?? '').join('/')];
  const whole = names
    .flatMap(rootings)
    .map(({ rest }) => course.file(rest) ?? rest)
    .find((path) => workspace.has(path));
  if (whole) return whole;

  const sources = names.filter((candidate) => SOURCE_NAME.test(candidate));
  const named = [...new Set(sources.flatMap((candidate) => namesakes(course, candidate)))];
  const fitting = fittingFiles(workspace, named, diff);
  const isTest = wordsOf(diff.newName ?? '').some((word) => word.startsWith('test'));
  const likely = bestHinted(fitting.length > 0 || isTest ? fitting : named.filter(isSystemFile), name);
  const misfit = fitting.length === 0 ? ', and its unchanged and removed lines are in none of them' : '';
  return blaming(diff.origin, () => onlyTarget(likely, name), '', misfit);
}
