// What lets a failure or a debugger name a line on stock MINIX, whose compiler keeps no line numbers unless asked.
import { posix } from 'node:path';
import { InputError } from '../errors.ts';
import { ORIGINS_FILE, packOrigins } from '../guest/failures/stock/origins.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { quoteWord } from '../guest/guest-shell.ts';
import { decodeText } from '../text/decode.ts';
import type { ChangedSources } from './changed-sources.ts';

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
export function noteOrigins(disk: GuestDisk, { tree, original, changed, origins }: ChangedSources): void {
  const linesOf = (bytes: Uint8Array = new Uint8Array()): string[] => decodeText(bytes).split('\n');
  const bare = (text: string): string => text.replace(/\s/g, '');
  const files = changed
    .filter((path) => SYSTEM_SOURCE.test(path))
    .map((path) => {
      const before = new Set(linesOf(original.get(path)).map(bare));
      const lines = linesOf(tree.get(path)).map((text, index) => {
        const { file = path, line = index + 1 } = origins.get(path)?.[index] ?? {};
        return { file: file === path ? `/usr/${path}` : file, line, isNew: !before.has(bare(text)) };
      });
      return [`/usr/${path}`, { size: disk.stat(`/usr/${path}`)?.size ?? 0, origins: lines }] as const;
    });
  try {
    if (files.length > 0) disk.writeFile(ORIGINS_FILE, packOrigins(new Map(files)), { time: disk.newestTime() });
  } catch (error) {
    // On a full disk, places are given by the disk's own files.
    if (!(error instanceof InputError)) throw error;
  }
}
