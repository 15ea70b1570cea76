// Ordinary unified diffs. The diff library finds where the hunks fit; this file carries the result over to our lines.
import type { StructuredPatch, StructuredPatchHunk } from 'diff';
import { applyPatch } from 'diff/lib/patch/apply.js';
import { parsePatch } from 'diff/lib/patch/parse.js';
import { InputError } from '../errors.ts';
import { PlaceError } from './c-file.ts';
import { withLineDirectives } from './line-directives.ts';
import { findTarget, findTargets, newTarget, onlyTarget } from './targets.ts';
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

export const NO_FILE = '/dev/null';

function parseOrRefuse(name: string, lines: readonly Line[]): StructuredPatch[] {
  // git format-patch ends with a mail signature, which would pass for one more removed line.
  const text = joinLines(lines).replace(/^-- \n\d.*\n*$(?![\s\S])/m, '');
  let problem = '';
  // Blank lines at the end are either the last hunk's context or an editor's leftovers.
  for (const reading of [text, `${text.trimEnd()}\n`]) {
    try {
      return parsePatch(reading);
    } catch (error) {
      problem ||= (error as Error).message;
    }
  }
  throw new InputError(`${name} is a damaged unified diff: ${problem}; make it again with diff -u`);
}

/** A tab sets the date apart from the name, unless it has become spaces. */
function withoutLabel(name: string | undefined): string | undefined {
  return name?.replace(
    /^(.*?(?:\.[a-z]\w*|Makefile|^\/dev\/null)) +(?:\d{4}-|[A-Z][a-z]{2} |\(|original$|patched$| )[^/]*$/,
    '$1',
  );
}

/** `onOther` is told of binary files, and makes a renamed file count as an edited one. Without it they are errors. */
export function parseDiff(name: string, lines: readonly Line[], onOther?: (file: string) => void): FileDiff[] {
  const headings = lines.filter(({ text }) => text.startsWith('@@ ')).map(({ origin }) => origin);
  const top = { file: name, line: 1 };
  return parseOrRefuse(name, lines).flatMap((file) => {
    const [oldName, newName] = [file.oldFileName, file.newFileName].map(withoutLabel);
    if (file.isRename || file.isCopy || file.isBinary) {
      if (!onOther)
        throw new InputError(`${name} renames, copies or has binary data for ${newName}; only text edits apply`);
      if (file.hunks.length === 0) onOther(newName ?? name);
    }
    const hunks = file.hunks.map((hunk) => ({ ...hunk, origin: headings.shift() ?? top }));
    return hunks[0] ? [{ oldName, newName, hunks, origin: hunks[0].origin }] : [];
  });
}

/** The lines that a hunk adds, as they will stand in the file. */
export function addedLines({ lines, origin }: Hunk): Line[] {
  return lines.flatMap((text, index) =>
    text.startsWith('+') ? [{ text: `${text.slice(1)}\n`, origin: { ...origin, line: origin.line + 1 + index } }] : [],
  );
}

type Comparison = (line: Line | undefined, text: string) => boolean;

const sameText: Comparison = (line, text) => line?.text.trimEnd() === text.trimEnd();

const squeezed = (text: string): string => text.replace(/(?:\xc2\xa0|[ \t\r\n])+/g, ' ').trim();

/** For a diff that went through a terminal, a mail or an editor, where its tabs became spaces. */
const sameWords: Comparison = (line, text) => line !== undefined && squeezed(line.text) === squeezed(text);

/** The library works on text, so each line goes through it as its index in `all` and keeps its identity. */
function applyHunks(version: readonly Line[], hunks: readonly Hunk[], same = sameWords): Line[] | undefined {
  const all = [...version, ...hunks.flatMap(addedLines)];
  let added = version.length;
  const numbered = hunks.map((hunk) => ({
    ...hunk,
    lines: hunk.lines.filter((text) => text[0] !== '\\').map((text) => (text[0] === '+' ? `+${added++}` : text)),
  }));
  const result = applyPatch(
    version.map((_, index) => `${index}\n`).join(''),
    { oldFileName: '', newFileName: '', oldHeader: '', newHeader: '', hunks: numbered },
    { compareLine: (_number, index, _operation, text) => Boolean(index) && same(version[Number(index)], text) },
  );
  return result === false ? undefined : (result.match(/\d+/g) ?? []).flatMap((index) => all[Number(index)] ?? []);
}

/** Whether a hunk's old side (`-`) or new side (`+`) stands in the lines from index `at` on. */
function standsAt(lines: readonly Line[], hunk: Hunk, side: '-' | '+', at: number): boolean {
  return hunk.lines
    .filter((text) => [side, ' ', undefined].includes(text[0]))
    .every((text, index) => sameWords(lines[at + index], text.slice(1)));
}

/** Makes the changes that turned `version` into `edited` in `current`, which shares most of its lines with them. */
function carryOver(version: readonly Line[], edited: readonly Line[], current: readonly Line[]): Line[] {
  const [old, kept, present] = [new Set(version), new Set(edited), new Set(current)];
  const refuse = ({ origin }: Line): never => {
    const place = describeOrigin(origin);
    throw new PlaceError(`an earlier patch has already changed ${place}; make the diff against the patched text`);
  };
  // A line that only got a comma or a new number is a new object with the old origin.
  const survivor = (line: Line): Line =>
    present.has(line) ? line : (current.find(({ origin }) => origin === line.origin) ?? refuse(line));
  for (const line of version) if (!kept.has(line) && !present.has(line)) refuse(line);

  const addedAfter = new Map<Line | undefined, Line[]>();
  let added: Line[] = [];
  for (const line of [...edited, undefined]) {
    if (line && !old.has(line)) added.push(line);
    else if (added.length > 0) {
      const previous = line ? version[version.indexOf(line) - 1] : version.at(-1);
      const isReplacement = previous !== undefined && !kept.has(previous);
      if (line && !isReplacement) survivor(line);
      addedAfter.set(previous && survivor(previous), added);
      added = [];
    }
  }
  const lineEnd = lineEndOf(current);
  return [undefined, ...current]
    .flatMap((line) => [...(line && (kept.has(line) || !old.has(line)) ? [line] : []), ...(addedAfter.get(line) ?? [])])
    .map((line, index, all) => {
      const isWhole = line.text.endsWith('\n') || index === all.length - 1;
      return present.has(line) && isWhole ? line : withLineEnd(line, lineEnd);
    });
}

/** make knows a command by its tab. */
function withMakeTabs(path: string, hunks: readonly Hunk[]): readonly Hunk[] {
  if (!/makefile$/i.test(path)) return hunks;
  return hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map((text) => text.replace(/^\+ +/, '+\t')) }));
}

/** The diff may have been made against the file as it is now, as it was before any patch, or as the compiler saw it. */
function patchFile(workspace: Workspace, path: string, { hunks, origin }: FileDiff): Line[] {
  const current = workspace.lines(path);
  const adds = hunks.some((hunk) => addedLines(hunk).length > 0);
  const isApplied = adds && hunks.every((hunk) => current.some((_, at) => standsAt(current, hunk, '+', at)));
  const compiled = withLineDirectives(current, path);
  const versions = isApplied ? [current] : [current, workspace.original(path), compiled];
  const exact = versions.filter((lines) => hunks.every((hunk) => standsAt(lines, hunk, '-', hunk.oldStart - 1)));
  for (const version of [...exact, ...versions]) {
    const edited = applyHunks(version, hunks, sameText) ?? applyHunks(version, withMakeTabs(path, hunks));
    if (!edited) continue;
    const isSource = (line: Line): boolean =>
      version !== compiled || !line.text.startsWith('#line ') || current.includes(line);
    return carryOver(version.filter(isSource), edited.filter(isSource), current);
  }
  if (isApplied) throw new PlaceError(`${path} already has the changes of this diff`);
  const misfit = hunks.find((hunk) => !versions.some((version) => applyHunks(version, [hunk])));
  throw errorAt(
    misfit?.origin ?? origin,
    `this hunk does not fit ${path}: its unchanged and removed lines are not there`,
  );
}

/** `diff -N` marks a new file only by an empty old side. */
function createdFile(paths: readonly string[], { oldName, newName, hunks }: FileDiff): string | undefined {
  if (!newName) return undefined;
  const startsEmpty = hunks.every((hunk) => hunk.oldLines === 0 && hunk.oldStart <= 1);
  const isUnknown = /\b(src|include)\//.test(newName) && !findTarget(paths, newName, true);
  return oldName === NO_FILE || (startsEmpty && isUnknown) ? newTarget(newName) : undefined;
}

/** Those of `paths` that have the diff's unchanged and removed lines, which is how same-named files are told apart. */
export function fittingFiles(workspace: Workspace, paths: readonly string[], { hunks }: FileDiff): string[] {
  const fitting = (fits: (lines: readonly Line[]) => unknown): string[] =>
    paths.filter((path) => [workspace.lines(path), workspace.original(path)].some(fits));
  const unmoved = fitting((lines) => hunks.every((hunk) => standsAt(lines, hunk, '-', hunk.oldStart - 1)));
  return unmoved.length > 0 ? unmoved : fitting((lines) => applyHunks(lines, hunks));
}

/** Edits or deletes the file at `path`, whatever the diff calls it. */
export function applyDiffTo(workspace: Workspace, path: string, diff: FileDiff): Change {
  const { newName, hunks, origin } = diff;
  const lines = patchFile(workspace, path, diff);
  workspace.changed.set(path, newName === NO_FILE ? undefined : lines);
  const count = hunks.length === 1 ? '1 hunk' : `${hunks.length} hunks`;
  return { path, description: newName === NO_FILE ? 'deleted the file' : `applied ${count}`, origin };
}

/** `ownName` stands in for the file name of a diff that has none. */
export function applyDiff(workspace: Workspace, diff: FileDiff, ownName: string): Change {
  const { oldName, newName, hunks, origin } = diff;
  const paths = workspace.paths();
  const created = createdFile(paths, diff);
  if (created) {
    if (workspace.has(created)) throw new PlaceError(`the diff creates ${created}, which exists already`);
    workspace.changed.set(created, hunks.flatMap(addedLines));
    return { path: created, description: 'created the file', origin };
  }
  const [name = ownName, otherName = name] = [newName, oldName].filter((given) => given && given !== NO_FILE);
  const named = [name, otherName].map((given) => findTargets(paths, given)).find((found) => found.length > 0) ?? [];
  const fitting = named.length > 1 ? fittingFiles(workspace, named, diff) : [];
  const path = onlyTarget(fitting.length > 0 ? fitting : named, name);
  if (!path) throw new PlaceError(`there is no file ${name}`);
  return applyDiffTo(workspace, path, diff);
}
