// Lays a solution, as it was handed in, over the course's sources.
import { posix } from 'node:path';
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
import {
  BACKUP,
  byName,
  type LeftOut,
  NOT_A_SOURCE,
  readSolution,
  type SolutionFile,
  type SolutionFiles,
} from './files.ts';
import { findRoots, type Match, matchFile, namesakes, SOURCE_NAME, soundsLikeBackup, sourceName } from './match.ts';
import { placeNewFiles } from './new-files.ts';
import { settleRivals, withoutStrays } from './rivals.ts';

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
  readonly origins: LineOrigins;
}

function whyUnplaced({ name, bytes }: SolutionFile): string {
  if (!SOURCE_NAME.test(sourceName(name))) return NOT_A_SOURCE;
  return /\bmain\s*\(/.test(toText(bytes))
    ? 'a program of its own, which --program can compile'
    : "like none of the course's files, and no changed file uses it";
}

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

  constructor(tree: SourceTree, solution: string, leftOut: readonly LeftOut[]) {
    this.#course = new Course(tree);
    this.workspace = new Workspace(tree);
    this.#solution = solution;
    this.leftOut = [...leftOut];
  }

  /** Keeps those for which `why` gives no reason. */
  sift<T>(items: readonly T[], nameOf: (item: T) => string, why: (item: T) => string | false | undefined): T[] {
    return items.filter((item) => {
      const reason = why(item);
      if (reason) this.leftOut.push({ from: nameOf(item), why: reason });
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
    const changed = this.sift(withoutStrays(all, this.leftOut), from, (match) => {
      if (course.isUnchanged(match.to, match.file.bytes)) return "the same as the course's";
      return isBackup(course, match).byName && BACKUP;
    });
    // "lab2 - Copy" is the solution itself if there is no other.
    const hasOther = changed.some((match) => !isBackup(course, match).byFolder);
    const current = this.sift(changed, from, (match) => hasOther && isBackup(course, match).byFolder && BACKUP);
    this.#otherLab = this.#settle(current);
    return files.filter((_, index) => !found[index]);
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
    return this.sift(items, nameOf, ({ name }) => this.#otherLab(name));
  }

  applyEdits(edits: readonly Edit[]): void {
    for (const edit of this.ofThisLab(edits)) {
      const { name: from, diff } = edit;
      const to = targetOfEdit(this.#course, this.workspace, edit);
      const whole = to && this.#whole.get(to);
      // A later commit of a series edits the file that an earlier one created.
      const isSeries = whole && /\.(patch|diff)(\.txt)?\//i.test(whole);
      if (!to) this.leftOut.push({ from, why: "not one of the course's files" });
      else if (whole && !isSeries) this.leftOut.push({ from, why: `the whole file is there too, as ${whole}` });
      else {
        blaming(diff.origin, () => applyDiffTo(this.workspace, to, diff));
        this.placed.push({ from, to });
      }
    }
  }

  applyPatches(patches: readonly SolutionFile[]): void {
    const { changes } = patchWorkspace(this.workspace, this.ofThisLab(patches));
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
    this.#settle(matches);
    this.sift(loose, nameOf, (file) => !matches.some((match) => match.file === file) && whyUnplaced(file));
  }

  #isAllBackup(): boolean {
    return this.placed.every(({ from }) => soundsLikeBackup(posix.dirname(from)));
  }
}

function nameOf({ name }: { readonly name: string }): string {
  return name;
}

/** `given` is a folder, a zip, a diff or one changed file, or what was read from one. */
export function laySolution(tree: SourceTree, given: string | SolutionFiles): LaidSolution {
  const { name: solution, files, leftOut } = typeof given === 'string' ? readSolution(given) : given;
  const layer = new Layer(tree, solution, leftOut);
  const plain = files.map(({ name, bytes }) => ({ name, bytes: plainBytes(bytes) }));
  const texts = layer.sift(plain, nameOf, ({ bytes }) => (bytes.includes(0) ? NOT_A_SOURCE : undefined));
  const patches = new Set(texts.filter((file) => isPatch(file, files.length === 1)));
  const filled = layer.sift([...patches], nameOf, ({ bytes }) => toText(bytes).trim() === '' && 'an empty file');
  const diffs = filled.filter(isDiff);
  const parts = diffs.map((file) => splitDiff(file, layer.leftOut));

  const whole = [...texts.filter((file) => !patches.has(file)), ...parts.flatMap(({ created }) => created)];
  const loose = layer.layWholeFiles(whole);
  layer.applyEdits(parts.flatMap(({ edits }) => edits));
  layer.applyPatches(filled.filter((file) => !diffs.includes(file)));
  layer.layNewFiles(loose);

  const result = {
    tree: resultOf(layer.workspace, tree),
    placed: layer.placed.sort((a, b) => byName(a.to, b.to)),
    leftOut: layer.leftOut.sort((a, b) => byName(a.from, b.from)),
    origins: layer.workspace.origins(),
  };
  if (result.placed.length > 0) return result;
  const reasons = result.leftOut.length > 0 ? `\n${describeLeftOut(result.leftOut)}` : ' It holds no files.';
  throw new InputError(`${solution} changes none of the course's sources.${reasons}`);
}
