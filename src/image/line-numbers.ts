// What lets a failure or a debugger name a line on stock MINIX, whose compiler keeps no line numbers unless asked.
import { posix } from 'node:path';
import { InputError } from '../errors.ts';
import { ORIGINS_FILE, packOrigins, type SourceOrigin } from '../guest/failures/stock/origins.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { quoteWord } from '../guest/guest-shell.ts';
import { isWorkingCopy } from '../solution/working-copy.ts';
import type { ChangedSources } from './changed-sources.ts';
import { Written } from './mistakes/written.ts';

const SYSTEM_SOURCE = /^src\/(kernel|mm|fs)\/[\w.-]+\.c$/;
/** The scheduler's own files, and those that define the global variables. */
const ALWAYS = /^src\/(kernel\/(proc|clock|system)|\w+\/table)\.c$/;
const FOLDER = '/tmp/.lines';

/**
 * The owner's command, with the compiler's -g for the changed files. Not for all: such code keeps its variables on the
 * stack, and a task has little of that.
 */
export function withLineNumbers(command: string, { tree, changed }: ChangedSources): string {
  const paths = [...tree.keys()].filter(
    (path) => SYSTEM_SOURCE.test(path) && (ALWAYS.test(path) || changed.includes(path)),
  );
  if (paths.length === 0) return command;
  const names = [...new Set(paths.map((path) => `*" ${posix.basename(path)} "*`))].join('|');
  const wrapper = `PATH=$PATH_BEFORE; case " $* " in ${names}) exec cc -g "$@";; esac; exec cc "$@"`;
  return [
    `mkdir ${FOLDER}; (echo '#!/bin/sh'; echo ${quoteWord(wrapper)}) >${FOLDER}/cc; chmod 755 ${FOLDER}/cc`,
    `PATH_BEFORE=$PATH; PATH=${FOLDER}:$PATH; export PATH PATH_BEFORE`,
    `touch ${paths.map((path) => `/usr/${path}`).join(' ')}`,
    command,
  ].join('\n');
}

/** Leaves a note on the disk of where the user wrote each line, so that a saved image needs no other file. */
export function noteOrigins(disk: GuestDisk, sources: ChangedSources): void {
  const written = new Written(sources);
  const files = [...sources.tree.keys()]
    .filter((path) => SYSTEM_SOURCE.test(path) && (sources.changed.includes(path) || isWorkingCopy(sources.given)))
    .map((path) => {
      const origins: SourceOrigin[] = [];
      for (let next = written.line(path, 1); next; next = written.line(path, origins.length + 1)) {
        origins.push({ file: next.file, line: next.line, isNew: written.isNew(next) });
        if (!sources.changed.includes(path)) break;
      }
      return [`/usr/${path}`, { size: disk.stat(`/usr/${path}`)?.size ?? 0, origins }] as const;
    });
  try {
    if (files.length > 0) disk.writeFile(ORIGINS_FILE, packOrigins(new Map(files)), { time: disk.newestTime() });
  } catch (error) {
    // On a full disk, places are given by the disk's own files.
    if (!(error instanceof InputError)) throw error;
  }
}
