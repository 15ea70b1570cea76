// Which of a submission's patches are meant, where it has several versions of one.
import { posix } from 'node:path';
import { InputError } from '../errors.ts';
import { PATCH_ENDING } from '../patch/apply.ts';
import { isHeading, isUnifiedDiff, patchLines } from '../patch/parse.ts';
import { toText } from '../patch/text.ts';
import type { PatchFile } from '../patch/types.ts';
import { plainBytes } from '../text/decode.ts';
import { describeLeftOut } from './describe.ts';
import { isPatch } from './diffs.ts';
import type { SolutionFile, SolutionFiles } from './files.ts';
import { BACKUP, doubtsAbout, type LeftOut, NOT_A_SOURCE, printable } from './left-out.ts';
import { isProgram, SOURCE_NAME, soundsLikeBackup, sourceName } from './match.ts';
import { stockShapeOf } from './recognise.ts';
import { isLater, originalName } from './versions.ts';

/** Each is compared with each. */
const MOST_PATCHES = 500;
/** The end of a path that tells MM's table.c from FS's. */
const TARGET = /(?:\b(?:kernel|mm|fs)\/)?[^/\s]+$/;

export interface ChosenPatches {
  readonly patches: PatchFile[];
  readonly leftOut: LeftOut[];
  readonly doubts: string[];
}

interface Candidate {
  readonly file: SolutionFile;
  readonly text: string;
  readonly targets: readonly string[];
  /** What it adds and removes. Patches that build on each other share only their context. */
  readonly changes: ReadonlySet<string>;
}

/** The file that a patch's name stands for, as in `proc.c.patch`. */
function namedTarget(name: string): string | undefined {
  const target = originalName(name).replace(PATCH_ENDING, '');
  return SOURCE_NAME.test(target) ? target : undefined;
}

function candidateOf(file: SolutionFile): Candidate {
  const lines = patchLines(file);
  const texts = lines.map(({ text }) => text.trimEnd());
  const stated = texts.flatMap((text) => /^(?:@@\s+in|\+\+\+)\s+(\S+)/.exec(text)?.[1] ?? []);
  const targets = stated.length > 0 ? stated : [namedTarget(file.name) ?? ''];
  const changes = isUnifiedDiff(lines) ? texts.filter((text) => /^[+-](?![+-]{2} )/.test(text)) : texts;
  return {
    file,
    text: texts.join('\n').trim(),
    targets: [...new Set(targets.map((target) => TARGET.exec(target.slice(-100))?.[0] ?? ''))].slice(0, MOST_PATCHES),
    changes: new Set(changes.filter((text) => /\w/.test(text))),
  };
}

function shareTarget(one: Candidate, other: Candidate): boolean {
  const fits = (a: string, b: string): boolean => a === b || a.endsWith(`/${b}`) || b.endsWith(`/${a}`);
  return one.targets.some((ours) => other.targets.some((theirs) => fits(ours, theirs)));
}

function areAlike(one: Candidate, other: Candidate): boolean {
  const shared = [...one.changes].filter((line) => other.changes.has(line)).length;
  return shared > 0 && 2 * shared >= Math.min(one.changes.size, other.changes.size);
}

/** Why `loser` gives way to `winner`, if it does. `isFirst` says that the winner comes first by name. */
function yields(loser: Candidate, winner: Candidate, isFirst: boolean): Omit<LeftOut, 'from'> | undefined {
  const [ours, theirs] = [loser.file.name, winner.file.name];
  if (loser === winner || !shareTarget(loser, winner)) return undefined;
  const isOlder = (one: string, other: string): boolean =>
    soundsLikeBackup(one) === soundsLikeBackup(other) ? isLater(other, one) : soundsLikeBackup(one);
  if (loser.text === winner.text) {
    return isOlder(ours, theirs) || (isFirst && !isOlder(theirs, ours)) ? { why: `the same as ${theirs}` } : undefined;
  }
  // A rewritten proc.c-1.patch may share no more than a place with proc.c.patch.
  const sharePlace = (): boolean =>
    [...loser.changes].some((line) => line.startsWith('@@') && winner.changes.has(line));
  const isRival = areAlike(loser, winner) || (isLater(theirs, ours) && namedTarget(ours) !== undefined && sharePlace());
  return isRival && isOlder(ours, theirs) ? { why: `another version of ${theirs}`, doubtful: true } : undefined;
}

/** `doubts` has only what `leftOut` does not say. */
export function settlePatches(solution: string, files: readonly SolutionFile[]): ChosenPatches {
  if (files.length > MOST_PATCHES) throw new InputError(`${solution} holds more than ${MOST_PATCHES} patches`);
  const all = files.map(candidateOf);
  const leftOut: LeftOut[] = [];
  const kept = all.filter((loser, at) => {
    const reason = all.map((winner, index) => yields(loser, winner, index < at)).findLast(Boolean);
    if (reason) leftOut.push({ from: loser.file.name, ...reason });
    return !reason;
  });
  const doubts = kept.flatMap((one, at) => {
    const twin = kept.slice(at + 1).find((other) => shareTarget(one, other) && areAlike(one, other));
    return twin ? printable(`${one.file.name} and ${twin.file.name} look like two versions of one patch.`) : [];
  });
  return { patches: kept.map(({ file }) => file), leftOut, doubts };
}

/** A patch finds its file by its own name, which `proc.c-1.patch` would not. */
export function underOwnName({ name, bytes }: PatchFile): PatchFile {
  return { name: namedTarget(name) ? originalName(name) : name, bytes };
}

function notAPatch({ name, bytes }: SolutionFile): LeftOut {
  const text = plainBytes(bytes);
  const isSource = SOURCE_NAME.test(sourceName(name)) && !/makefile$/i.test(name);
  if (isSource && !isProgram(text)) return { from: name, why: 'a source file, not a patch', doubtful: true };
  const hasSteps =
    !/\.(md|html?)$/i.test(name) && /^@@ /m.test(toText(text)) && patchLines({ name, bytes }).some(isHeading);
  if (hasSteps) return { from: name, why: 'like a patch, but its name does not end in .patch', doubtful: true };
  return { from: name, why: isSource ? 'a program of its own' : NOT_A_SOURCE };
}

/** The patches of a submission for Minnow. */
export function choosePatches({ name: solution, files, leftOut: unread }: SolutionFiles): ChosenPatches {
  if (stockShapeOf(files)) {
    throw new InputError(
      `${solution} changes MINIX's own files, which do not fit Minnow; it needs --image and --rebuild`,
    );
  }
  const all = new Set(files.filter(({ name, bytes }) => isPatch({ name, bytes: plainBytes(bytes) }, false)));
  const leftOut = [...unread, ...files.filter((file) => !all.has(file)).map(notAPatch)];
  if (all.size === 0) {
    const reasons = leftOut.length > 0 ? `\n${describeLeftOut(leftOut)}` : '';
    throw new InputError(`${solution} holds no patches; their names end in .patch or .diff${reasons}`);
  }
  const isBackup = ({ name }: PatchFile): boolean => soundsLikeBackup(posix.dirname(name));
  // "lab2 - Copy" is the solution itself if there is no other.
  const backups = [...all].every(isBackup) ? [] : [...all].filter(isBackup);
  for (const file of backups) all.delete(file);
  const chosen = settlePatches(solution, [...all]);
  leftOut.push(...backups.map(({ name }) => ({ from: name, why: BACKUP, doubtful: true })), ...chosen.leftOut);
  return { patches: chosen.patches.map(underOwnName), leftOut, doubts: [...doubtsAbout(leftOut), ...chosen.doubts] };
}
