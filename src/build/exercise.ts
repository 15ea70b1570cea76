// The scheduler patch with its solution left to be written. Only the blanks are kept apart, in exercise/.
import { InputError } from '../errors.ts';
import { packagePath, readInput } from '../host.ts';
import { schedulerPatches } from '../patch/load.ts';
import type { PatchFile } from '../patch/types.ts';

/** A function's definition, with the comment above it. */
function definitionOf(name: string, patch: string): string {
  const found = new RegExp(String.raw`^(/\*((?!\*/)[^])*\*/\n)?\w.*\b${name}\(.*\)\n\{\n[^]*?^\}$`, 'm').exec(patch);
  if (!found) throw new Error(`the scheduler patch does not define ${name}`);
  return found[0];
}

const asText = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

/** What becomes of a file of the scheduler patch. The others stay as they are. */
const BLANKED: Readonly<Record<string, (patch: string) => string>> = {
  'src/kernel/proc.c.patch': (patch) =>
    asText(readInput(packagePath('exercise/src/kernel/proc.c.patch'))).replace(/^@@ copy (\w+)$/gm, (_, name: string) =>
      definitionOf(name, patch),
    ),
  'src/kernel/system.c.patch': (patch) =>
    patch.replace(definitionOf('compute_budgets', patch), 'void compute_budgets(void);\t/* yours, in proc.c.patch */'),
  'include/minix/policies.h.patch': (patch) => patch.replace(/^(#define POLICY_NAMES +).*/m, '$1"counter"'),
};

/** A file's path in a copy: its name without the first folder. */
export function pathInCopy({ name }: PatchFile): string {
  return name.slice(name.indexOf('/') + 1);
}

export function exercisePatches(): PatchFile[] {
  const shared = schedulerPatches().filter((patch) => !pathInCopy(patch).startsWith('src/policies/'));
  return shared.map((patch) => {
    const path = pathInCopy(patch);
    const blank = BLANKED[path];
    return blank ? { name: `exercise/${path}`, bytes: Buffer.from(blank(asText(patch.bytes))) } : patch;
  });
}

/** The exercise's file on top of our solution would draw a page of errors that name the wrong cause. */
export function refuseLoneExercise(patches: readonly PatchFile[]): void {
  const defining = (kind: string): PatchFile | undefined =>
    patches.find(({ bytes }) => asText(bytes).includes(`${kind} void compute_budgets(`));
  const exercise = defining('PUBLIC');
  if (exercise && defining('PRIVATE')?.name.startsWith('patches/')) {
    throw new InputError(`${exercise.name} is one file of the exercise; give --patch the whole folder that init made`);
  }
}
