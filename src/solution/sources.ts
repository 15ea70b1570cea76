// Everything that may change a stock system's sources, in its order: a solution or our patch, then the user's patches.
import { inspectTree } from '../patch/inspect.ts';
import { loadPatches, withScheduler } from '../patch/load.ts';
import { unifiedDiff } from '../patch/show.ts';
import { checkStockTree, patchStockTree } from '../patch/stock.ts';
import type { LineOrigins, PatchResult, SourceTree } from '../patch/types.ts';
import { readSolution, type SolutionFiles } from './files.ts';
import { type LaidSolution, laySolution } from './lay.ts';
import { refuseStockFiles } from './recognise.ts';
import { inTime } from './time-limit.ts';
import { isWorkingCopy, layWorkingCopy } from './working-copy.ts';

export interface SourceChanges {
  /** Patch files or folders. They go on top of the scheduler patch, unless they are a copy of it. */
  readonly patches?: readonly string[] | undefined;
  /** False leaves the scheduler patch out. */
  readonly groups?: boolean | undefined;
  /** A folder, archive, disk or diff of changed files, which takes the scheduler patch's place. */
  readonly solution?: string | SolutionFiles | undefined;
}

export interface PatchReport extends PatchResult {
  /** Such as "2.0.3", if the sources say. */
  readonly version: string | undefined;
  /** The changes as a unified diff, in the files' own encoding. */
  readonly diff: Uint8Array;
  readonly origins: LineOrigins;
  /** Where the files of a solution went. */
  readonly solution?: Required<Pick<LaidSolution, 'placed' | 'leftOut' | 'doubts'>>;
}

/** A line that the patches left alone is still from where the solution had it. */
function throughBoth(first: LineOrigins, second: LineOrigins): LineOrigins {
  const traced = [...second].map(([path, origins]) => {
    const earlier = first.get(path);
    return [path, origins.map((origin) => (origin.file === path && earlier?.[origin.line - 1]) || origin)] as const;
  });
  return new Map([...first, ...traced]);
}

function lay(tree: SourceTree, solution: string | SolutionFiles): LaidSolution {
  return isWorkingCopy(solution) ? layWorkingCopy(tree, solution) : laySolution(tree, solution);
}

function change(tree: SourceTree, name: string, changes: SourceChanges, prefix: string): PatchReport {
  const { patches = [], groups = true, solution } = changes;
  const laid = solution === undefined ? undefined : lay(tree, solution);
  const own = patches.flatMap((path) => loadPatches(path));
  // A solution is judged as it is. Only one that has our calls can be driven over the serial line.
  const serialLine = !laid || inspectTree(laid.tree).patched;
  // The course's own sources have been checked, so what is wrong from here on may be the solution's doing.
  const whole = solution ? `${name} with ${typeof solution === 'string' ? solution : solution.name}` : name;
  const result = patchStockTree(laid?.tree ?? tree, groups && !laid ? withScheduler(own) : own, whole, { serialLine });
  return {
    ...result,
    version: inspectTree(tree).version,
    diff: unifiedDiff(tree, result.tree, prefix),
    ...(laid && {
      origins: throughBoth(laid.origins, result.origins),
      solution: { placed: laid.placed, leftOut: laid.leftOut, doubts: laid.doubts ?? [] },
    }),
  };
}

/** `name` is the tree as the user knows it, and `prefix` is what the diff's paths start with. */
export function changeSources(tree: SourceTree, name: string, changes: SourceChanges, prefix = ''): PatchReport {
  const { patches = [], solution: given } = changes;
  checkStockTree(tree, name);
  patches.forEach(refuseStockFiles);
  if (given === undefined || isWorkingCopy(given)) return change(tree, name, changes, prefix);
  const solution = typeof given === 'string' ? readSolution(given) : given;
  return inTime(solution.name, () => change(tree, name, { ...changes, solution }, prefix));
}
