// Notices files that were written for another version of MINIX than the course's.
import { CONFIGURATION, inspectTree } from '../patch/inspect.ts';
import { toText } from '../patch/text.ts';
import { type Course, isSystemFile } from './course.ts';
import type { SolutionFile } from './files.ts';
import { printable } from './left-out.ts';
import { namesakes, SOURCE_NAME, sourceName } from './match.ts';

/** Names that only some versions have, in the files that a scheduler's author changes. The surest come first. */
const TELLTALES = {
  '2.0.4': ['p_exptimers', 'cancel_alarm', 'ioc_memory', 'ENABLE_RTL8139', 'ENABLE_SWAP'],
  '2.0.0 or 2.0.2': ['P_SLOT_FREE', 'SHADOWING', 'EBADCALL', 'call_vector', 'ENABLE_NETWORKING', 'respt'],
  '2.0.3 or 2.0.4': ['isemptyp', 'do_svrctl', 'CTRLR'],
  '2.0.3 or earlier': ['p_alarm', 'FUNC_TO_CALL'],
};
/** Code for several versions, such as our own patch, asks which one it is in. */
const PORTABLE = /\b(ifn?def|defined)[ \t(]{1,8}(isemptyp|P_SLOT_FREE)\b/;
const MINIX_3 = {
  path: /(^|\/)servers\/(pm|vfs|fs|sched|is|rs|vm)\//,
  code: /^[ \t]*#[ \t]*include[ \t]*("pm\.h"|<minix\/(endpoint|ipc|sysutil)\.h>)|\b(p_rts_flags|PM_PROC_NR)\b/m,
};

function courseVersion(course: Course): string {
  return inspectTree(course.tree).version ?? '2.0';
}

/** Says why a file is left out, if it is MINIX 3's: by its own marks, or by lying in one tree with `servers/pm/`. */
export function minix3Finder(
  course: Course,
  files: readonly SolutionFile[],
): (file: SolutionFile) => string | undefined {
  const roots = new Set(files.flatMap(({ name }) => (MINIX_3.path.test(name) ? name.replace(/servers\/.*/, '') : [])));
  const isInTree = (name: string): boolean =>
    [...name.matchAll(/(?<=^|\/)(servers|kernel|include|lib|drivers)\//g)].some(({ index }) =>
      roots.has(name.slice(0, index)),
    );
  let why: string | undefined;
  return ({ name, bytes }) => {
    if (!SOURCE_NAME.test(sourceName(name)) || !(isInTree(name) || MINIX_3.code.test(toText(bytes)))) return undefined;
    why ??= `written for MINIX 3, and the course has ${courseVersion(course)}`;
    return why;
  };
}

function statedVersion({ name, bytes }: SolutionFile): string | undefined {
  return /(^|\/)config\.h$/i.test(name) ? inspectTree(new Map([[CONFIGURATION, bytes]])).version : undefined;
}

/** A sentence that names both versions, if they differ. Students do change the number, so it is no cause to refuse. */
export function otherVersion(course: Course, files: readonly SolutionFile[]): string | undefined {
  const ours = courseVersion(course);
  const sentence = ({ name }: SolutionFile, version: string): string =>
    printable(`${name} is from MINIX ${version}, and the course has ${ours}.`);
  for (const file of files) {
    const version = statedVersion(file);
    if (version && version !== ours && /^\d(\.\d+){1,2}$/.test(version)) return sentence(file, version);
  }
  const sources = files.filter(
    ({ name }) => /\.[ch]$/i.test(sourceName(name)) && namesakes(course, name).some(isSystemFile),
  );
  for (const [version, names] of Object.entries(TELLTALES)) {
    const foreign = names.filter((name) => !course.systemUses(name));
    const file = sources.find(
      ({ bytes }) => foreign.some((name) => course.namesIn(bytes).has(name)) && !PORTABLE.test(toText(bytes)),
    );
    if (file && !version.includes(ours)) return sentence(file, version);
  }
  return undefined;
}
