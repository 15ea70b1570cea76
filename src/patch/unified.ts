// Ordinary unified diffs. The diff library finds where the hunks fit; this file carries the result over to our lines.
import type { StructuredPatch, StructuredPatchHunk } from 'diff';
import { applyPatch } from 'diff/lib/patch/apply.js';
import { parsePatch } from 'diff/lib/patch/parse.js';
import { InputError } from '../errors.ts';
import { PlaceError } from './c-file.ts';
import { withLineDirectives } from './line-directives.ts';
import { findTarget, newTarget } from './targets.ts';
import { describeOrigin, errorAt, joinLines, type Line, lineEndOf, withLineEnd } from './text.ts';
import type { Change, Origin } from './types.ts';
import type { Workspace } from './workspace.ts';

interface Hunk extends StructuredPatchHunk {
  /** The hunk's `@@` line. */
  readonly origin: Origin;
}

/** The part of a diff that is about one file. */
export interface FileDiff {
  readonly oldName: string | undefined;
  readonly newName: string | undefined;
  readonly hunks: readonly Hunk[];
  readonly origin: Origin;
}

const NO_FILE = '/dev/null';

function parseOrRefuse(name: string, lines: readonly Line[]): StructuredPatch[] {
  // git format-patch ends with a mail signature, which would pass for one more removed line.
  const text = joinLines(lines).replace(/^-- \n\d.*\n*$(?![\s\S])/m, '');
  try {
    return parsePatch(text);
  } catch (error) {
    throw new InputError(`${name} is a damaged unified diff: ${(error as Error).message}; make it again with diff -u`);
  }
}

export function parseDiff(name: string, lines: readonly Line[]): FileDiff[] {
  const headings = lines.filter(({ text }) => text.startsWith('@@ ')).map(({ origin }) => origin);
  const top = { file: name, line: 1 };
  return parseOrRefuse(name, lines).flatMap((file) => {
    if (file.isRename || file.isCopy || file.isBinary) {
      throw new InputError(`${name} renames, copies or has binary data for ${file.newFileName}; only text edits apply`);
    }
    const hunks = file.hunks.map((hunk) => ({ ...hunk, origin: headings.shift() ?? top }));
    return hunks[0] ? [{ oldName: file.oldFileName, newName: file.newFileName, hunks, origin: hunks[0].origin }] : [];
  });
}

/** The lines that a hunk adds, as they will stand in the file. */
export function addedLines({ lines, origin }: Hunk): Line[] {
  return lines.flatMap((text, index) =>
    text.startsWith('+') ? [{ text: `${text.slice(1)}\n`, origin: { ...origin, line: origin.line + 1 + index } }] : [],
  );
}

function sameText(line: Line | undefined, text: string): boolean {
  return line?.text.trimEnd() === text.trimEnd();
}

/** The library works on text, so each line goes through it as its index in `all` and keeps its identity. */
function applyHunks(version: readonly Line[], hunks: readonly Hunk[]): Line[] | undefined {
  const all = [...version, ...hunks.flatMap(addedLines)];
  let added = version.length;
  const numbered = hunks.map((hunk) => ({
    ...hunk,
    lines: hunk.lines.filter((text) => text[0] !== '\\').map((text) => (text[0] === '+' ? `+${added++}` : text)),
  }));
  const result = applyPatch(
    version.map((_, index) => `${index}\n`).join(''),
    { oldFileName: '', newFileName: '', oldHeader: '', newHeader: '', hunks: numbered },
    { compareLine: (_number, index, _operation, text) => Boolean(index) && sameText(version[Number(index)], text) },
  );
  return result === false ? undefined : (result.match(/\d+/g) ?? []).flatMap((index) => all[Number(index)] ?? []);
}

function fitsInPlace(version: readonly Line[], hunks: readonly Hunk[]): boolean {
  return hunks.every(({ lines, oldStart }) =>
    lines
      .filter((text) => text[0] !== '+' && text[0] !== '\\')
      .every((text, index) => sameText(version[oldStart - 1 + index], text.slice(1))),
  );
}

/** Makes the changes that turned `version` into `edited` in `current`, which shares most of its lines with them. */
function carryOver(version: readonly Line[], edited: readonly Line[], current: readonly Line[]): Line[] {
  const [old, kept, present] = [new Set(version), new Set(edited), new Set(current)];
  const isDirective = (line: Line): boolean => !present.has(line) && line.text.startsWith('#line ');
  const conflict = ({ origin }: Line): PlaceError =>
    new PlaceError(
      `an earlier patch has already changed ${describeOrigin(origin)}; make the diff against the patched text`,
    );
  const lost = version.find((line) => !kept.has(line) && !present.has(line) && !isDirective(line));
  if (lost) throw conflict(lost);

  const result = [...current];
  const wanted = edited.filter((line) => !isDirective(line));
  wanted.forEach((line, index) => {
    if (old.has(line)) return;
    const previous = wanted[index - 1];
    const next = wanted.slice(index).find((candidate) => old.has(candidate));
    if (!previous || result.includes(previous)) result.splice(previous ? result.indexOf(previous) + 1 : 0, 0, line);
    else if (!next || present.has(next)) result.splice(next ? result.indexOf(next) : result.length, 0, line);
    else throw conflict(previous);
  });
  const lineEnd = lineEndOf(current);
  return result
    .filter((line) => kept.has(line) || !old.has(line))
    .map((line, index, all) => {
      const isWhole = line.text.endsWith('\n') || index === all.length - 1;
      return present.has(line) && isWhole ? line : withLineEnd(line, lineEnd);
    });
}

/** The diff may have been made against the file as it is now, as it was before any patch, or as the compiler saw it. */
function patchFile(workspace: Workspace, path: string, { hunks, origin }: FileDiff): Line[] {
  const current = workspace.lines(path);
  const versions = [current, workspace.original(path), withLineDirectives(current, path)];
  for (const version of [...versions.filter((lines) => fitsInPlace(lines, hunks)), ...versions]) {
    const edited = applyHunks(version, hunks);
    if (edited) return carryOver(version, edited, current);
  }
  const misfit = hunks.find((hunk) => !versions.some((version) => applyHunks(version, [hunk])));
  throw errorAt(
    misfit?.origin ?? origin,
    `this hunk does not fit ${path}: its unchanged and removed lines are not there, or it is applied already`,
  );
}

export function applyDiff(workspace: Workspace, diff: FileDiff, patchName: string): Change {
  const { oldName, newName, hunks, origin } = diff;
  const names = [newName, oldName].filter((name) => name !== undefined && name !== NO_FILE) as string[];
  const startsEmpty = hunks.every((hunk) => hunk.oldLines === 0 && hunk.oldStart <= 1);
  const paths = workspace.paths();
  // diff -N marks a new file only by its empty old side.
  if (
    newName &&
    (oldName === NO_FILE || (startsEmpty && !findTarget(paths, newName, true) && /(src|include)\//.test(newName)))
  ) {
    const path = newTarget(newName);
    if (workspace.has(path)) throw new PlaceError(`the diff creates ${path}, which exists already`);
    workspace.changed.set(path, hunks.flatMap(addedLines));
    return { path, description: 'created the file', origin };
  }
  const path = (names.length > 0 ? names : [patchName]).reduce<string | undefined>(
    (found, name) => found ?? findTarget(paths, name),
    undefined,
  );
  if (!path) throw new PlaceError(`there is no file ${names[0] ?? patchName}`);
  const lines = patchFile(workspace, path, diff);
  workspace.changed.set(path, newName === NO_FILE ? undefined : lines);
  const count = hunks.length === 1 ? '1 hunk' : `${hunks.length} hunks`;
  return { path, description: newName === NO_FILE ? 'deleted the file' : `applied ${count}`, origin };
}
