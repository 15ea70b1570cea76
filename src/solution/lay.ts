// Lays a solution, as it was handed in, over the course's sources.
import { posix } from 'node:path';
import { byName } from '../archive/entries.ts';
import { InputError } from '../errors.ts';
import { blaming, patchWorkspace, resultOf } from '../patch/apply.ts';
import { joinLines, splitLines, toBytes, toText } from '../patch/text.ts';
import type { LineOrigins, SourceTree } from '../patch/types.ts';
import { applyDiffTo } from '../patch/unified.ts';
import { Workspace } from '../patch/workspace.ts';
import { plainBytes } from '../text/decode.ts';
import { Course } from './course.ts';
import { describeLeftOut } from './describe.ts';
import { type CreatedFile, type Edit, isDiff, isPatch, splitDiff, targetOfEdit } from './diffs.ts';
import { readSolution, type SolutionFile, type SolutionFiles } from './files.ts';
import { BACKUP, doubtsAbout, type LeftOut, NOT_A_SOURCE, UNCHANGED } from './left-out.ts';
import { findRoots, type Match, matchFile, namesakes, SOURCE_NAME, soundsLikeBackup, sourceName } from './match.ts';
import { placeNewFiles } from './new-files.ts';
import { minix3Finder, otherVersion } from './other-minix.ts';
import { settlePatches, underOwnName } from './patches.ts';
import { settleRivals, withoutStrays } from './rivals.ts';
import { unusedVersions, whyAside, whyUnplaced } from './unplaced.ts';

export interface Placed {
  /** The path within the solution. */
  readonly from: string;
  /** The path below /usr. */
  readonly to: string;
}

export interface LaidSolution {
  /** Every file of the course's. Those that the solution leaves alone are the same objects as before. */
  readonly tree: Map<string, Uint8Array>;
  readonly placed: Placed[];
  readonly leftOut: LeftOut[];
  /** What a person should look at, a sentence each: a rival version that was chosen, or work that was left out. */
  readonly doubts?: string[];
  readonly origins: LineOrigins;
}

type Reason = string | Omit<LeftOut, 'from'> | false | undefined;

const doubtful = (why: string | false | undefined): Reason => why && { why, doubtful: true };

/** The folders above the sources, and the file's own name, may say "old". `src/kernel/` and the like say nothing. */
function isBackup(course: Course, { file, root }: Match): { byName: boolean; byFolder: boolean } {
  const name = posix.basename(file.name);
  const isRenamed = course.named(name).length === 0 && namesakes(course, name).length > 0;
  return {
    byName: isRenamed && soundsLikeBackup(name),
    byFolder: soundsLikeBackup(root ?? posix.dirname(file.name)),
  };
}

class Layer {
  readonly placed: Placed[] = [];
  readonly leftOut: LeftOut[];
  readonly workspace: Workspace;
  readonly #course: Course;
  readonly #solution: string;
  /** The files that came whole, by their places. */
  readonly #whole = new Map<string, string>();
  #otherLab: (name: string) => string | undefined = () => undefined;

  constructor(course: Course, solution: string, leftOut: readonly LeftOut[]) {
    this.#course = course;
    this.workspace = new Workspace(course.tree);
    this.#solution = solution;
    this.leftOut = [...leftOut];
  }

  /** Keeps those for which `why` gives no reason. */
  sift<T>(items: readonly T[], nameOf: (item: T) => string, why: (item: T) => Reason): T[] {
    return items.filter((item) => {
      const reason = why(item);
      if (reason) this.leftOut.push({ from: nameOf(item), ...(typeof reason === 'string' ? { why: reason } : reason) });
      return !reason;
    });
  }

  /** Gives back the files that are versions of none of the course's. */
  layWholeFiles(files: readonly SolutionFile[]): SolutionFile[] {
    const course = this.#course;
    const roots = findRoots(course, files);
    const found = files.map((file) => matchFile(course, roots, file));
    const from = ({ file }: Match): string => file.name;
    const all = found.filter((match) => match !== undefined);
    const changed = this.sift(this.#withoutStrays(all), from, (match) => {
      if (course.isUnchanged(match.to, match.file.bytes)) return UNCHANGED;
      return doubtful(isBackup(course, match).byName && BACKUP);
    });
    // "lab2 - Copy" is the solution itself if there is no other.
    const hasOther = changed.some((match) => !isBackup(course, match).byFolder);
    const current = this.sift(changed, from, (match) =>
      doubtful(hasOther && isBackup(course, match).byFolder && BACKUP),
    );
    this.#otherLab = this.#settle(current);
    return files.filter((_, index) => !found[index]);
  }

  #withoutStrays(matches: readonly Match[]): Match[] {
    return withoutStrays(matches, this.leftOut, ({ to, file }) => this.#course.isUnchanged(to, file.bytes));
  }

  #settle(rivals: readonly Match[]): (name: string) => string | undefined {
    const { matches, leftOut, otherLab } = settleRivals(this.#solution, rivals);
    this.leftOut.push(...leftOut);
    for (const { file, to } of matches) {
      const { origins = [] } = file as Partial<CreatedFile>;
      const lines = splitLines(toText(file.bytes), file.name);
      this.workspace.changed.set(
        to,
        lines.map((line, index) => ({ ...line, origin: origins[index] ?? line.origin })),
      );
      this.#whole.set(to, file.name);
      this.placed.push({ from: file.name, to });
    }
    return otherLab;
  }

  ofThisLab<T extends { readonly name: string }>(items: readonly T[]): T[] {
    return this.sift(items, nameOf, ({ name }) => {
      const why = this.#otherLab(name);
      return why && { why, doubtful: SOURCE_NAME.test(name) };
    });
  }

  applyEdits(edits: readonly Edit[]): void {
    for (const edit of this.ofThisLab(edits)) {
      const { name: from, diff } = edit;
      const to = targetOfEdit(this.#course, this.workspace, edit);
      const whole = to && this.#whole.get(to);
      // A later commit of a series edits the file that an earlier one created.
      const isSeries = whole && /\.(patch|diff)(\.txt)?\//i.test(whole);
      if (!to) {
        const isWork = SOURCE_NAME.test(from) && !/test/i.test(from);
        this.leftOut.push({ from, why: "not one of the course's files", doubtful: isWork });
      } else if (whole && !isSeries) {
        this.leftOut.push({ from, why: `the whole file is there too, as ${whole}`, doubtful: !this.#agrees(to, edit) });
      } else {
        blaming(diff.origin, () => applyDiffTo(this.workspace, to, diff));
        this.placed.push({ from, to });
      }
    }
  }

  /** Whether the edit makes of the course's file what the solution has there. */
  #agrees(path: string, { diff }: Edit): boolean {
    const edited = new Workspace(this.#course.tree);
    try {
      blaming(diff.origin, () => applyDiffTo(edited, path, diff));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
    const [ours, theirs] = [edited, this.workspace].map(({ changed }) => joinLines(changed.get(path) ?? []).trimEnd());
    return ours === theirs;
  }

  applyPatches(patches: readonly SolutionFile[]): void {
    const { changes } = patchWorkspace(this.workspace, this.ofThisLab(patches).map(underOwnName));
    for (const { origin, path } of changes) {
      const isListed = this.placed.some(({ from, to }) => from === origin.file && to === path);
      if (!isListed) this.placed.push({ from: origin.file, to: path });
    }
  }

  layNewFiles(files: readonly SolutionFile[]): void {
    const { changed } = this.workspace;
    const loose = this.ofThisLab(files);
    const users = [...changed].map(([to, lines = []]) => ({ to, bytes: toBytes(joinLines(lines)) }));
    const sources = loose.filter(({ name }) => SOURCE_NAME.test(sourceName(name)));
    const current = sources.filter(({ name }) => !soundsLikeBackup(posix.dirname(name)) || this.#isAllBackup());
    const matches = placeNewFiles(this.#course, current, users, (path) => changed.has(path));
    this.#settle(this.#withoutStrays(matches));
    const used = new Set(matches.map(({ file }) => file));
    this.sift(loose, nameOf, (file) => !used.has(file) && whyUnplaced(this.#course, file));
  }

  #isAllBackup(): boolean {
    return this.placed.every(({ from }) => soundsLikeBackup(posix.dirname(from)));
  }
}

function nameOf({ name }: { readonly name: string }): string {
  return name;
}

function layFiles(layer: Layer, solution: string, texts: readonly SolutionFile[], isAlone: boolean): string[] {
  const patches = new Set(texts.filter((file) => !file.onDisk && isPatch(file, isAlone)));
  const filled = layer.sift([...patches], nameOf, ({ bytes }) =>
    doubtful(toText(bytes).trim() === '' && 'an empty file'),
  );
  const chosen = settlePatches(solution, filled);
  layer.leftOut.push(...chosen.leftOut);
  const diffs = chosen.patches.filter(isDiff);
  const parts = diffs.map((file) => splitDiff(file, layer.leftOut));

  const whole = [...texts.filter((file) => !patches.has(file)), ...parts.flatMap(({ created }) => created)];
  const loose = layer.layWholeFiles(whole);
  layer.applyEdits(parts.flatMap(({ edits }) => edits));
  layer.applyPatches(chosen.patches.filter((file) => !diffs.includes(file)));
  layer.layNewFiles(loose);
  return chosen.doubts;
}

function lay(course: Course, { name: solution, files, leftOut }: Omit<SolutionFiles, 'doubts'>): LaidSolution {
  const layer = new Layer(course, solution, leftOut);
  const plain = files.map((file) => ({ ...file, bytes: plainBytes(file.bytes) }));
  const isMinix3 = minix3Finder(course, plain);
  const texts = layer.sift(plain, nameOf, (file) => {
    if (!file.bytes.includes(0)) return doubtful(isMinix3(file));
    return /\.([ch]|patch|diff)$/i.test(file.name) ? doubtful('named as a source, but not text') : NOT_A_SOURCE;
  });
  const aside = texts.filter(({ onDisk }) => onDisk === 'aside');
  const others = texts.filter(({ onDisk }) => onDisk !== 'aside');
  const onDisk = others.filter((file) => file.onDisk);
  const loose = others.filter((file) => !file.onDisk);

  // Files that were picked out and handed in beside a disk are the solution. The two are never mixed.
  const roots = onDisk.length > 0 ? findRoots(course, loose) : undefined;
  const isChange = (file: SolutionFile): boolean => {
    const to = roots && matchFile(course, roots, file)?.to;
    return isPatch(file, false) || (to !== undefined && course.tree.has(to) && !course.isUnchanged(to, file.bytes));
  };
  const passedOver = roots && loose.some(isChange) ? onDisk : [];
  const taken = passedOver.length > 0 ? loose : others;

  const version = otherVersion(course, taken);
  try {
    const doubts = layFiles(layer, solution, taken, files.length === 1);
    const tree = resultOf(layer.workspace, course.tree);
    layer.sift([...passedOver, ...aside], nameOf, (file) => whyAside(course, tree, file));
    const placed = layer.placed.sort((a, b) => byName(a.to, b.to));
    const sorted = layer.leftOut.sort((a, b) => byName(a.from, b.from));
    if (placed.length === 0) {
      const reasons = sorted.length > 0 ? `\n${describeLeftOut(sorted)}` : ' It holds no files.';
      throw new InputError(`${solution} changes none of the course's sources.${reasons}`);
    }
    const all = [
      ...(version ? [version] : []),
      ...doubtsAbout(sorted),
      ...doubts,
      ...unusedVersions(course, tree, placed),
    ];
    return { tree, placed, leftOut: sorted, doubts: all, origins: layer.workspace.origins() };
  } catch (error) {
    throw version && error instanceof InputError ? new InputError(`${version}\n${error.message}`) : error;
  }
}

/** `given` is a folder, an archive, a disk, a diff or one changed file, or what was read from one. */
export function laySolution(tree: SourceTree, given: string | Omit<SolutionFiles, 'doubts'>): LaidSolution {
  return lay(new Course(tree), typeof given === 'string' ? readSolution(given) : given);
}
