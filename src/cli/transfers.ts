// The files that --add copies into the guest.
import { existsSync, statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { InputError } from '../errors.ts';
import { isFolder, readFolder } from '../host.ts';
import { list } from './options.ts';
import { note } from './progress.ts';

const EXECUTABLE = 0o111;

export interface Transfer {
  readonly host: string;
  readonly guest: string;
}

export const addOption = {
  type: 'string',
  requiresArg: true,
  coerce: (value: string | string[]): Transfer[] => list(value).map(parseAdd),
  describe: 'HOST:GUEST, a file or folder to copy in first; may be repeated',
} as const;

/** A host path may hold colons, as `C:\` does, so the guest's path is the part that has none. */
function parseAdd(value: string): Transfer {
  const [, host = value, guest = ''] = /^(.*):([^:\\]*)$/s.exec(value) ?? [];
  if (host === '') throw new InputError(`--add takes HOST:GUEST, like prog:/bin/prog, not "${value}"`);
  return { host, guest: guest || './' };
}

/** Each file of a folder is copied to the same place below the guest's path. */
function filesOf({ host, guest }: Transfer): Transfer[] {
  if (!isFolder(host)) return [{ host, guest }];
  const target = guest.endsWith('/') ? posix.join(guest, basename(host)) : guest;
  return [...readFolder(host).keys()].map((name) => ({ host: join(host, name), guest: posix.join(target, name) }));
}

interface AddArguments {
  readonly add?: readonly Transfer[] | undefined;
  readonly solution?: string | undefined;
}

/** The host's files that --add reads, which no output may replace. */
export function addedPaths({ add = [] }: AddArguments): string[] {
  return add.flatMap(filesOf).map(({ host }) => host);
}

/** Reads the files now, so that a missing one is refused before any long work. The result copies them onto a disk. */
export async function readAdded({ add = [], solution }: AddArguments): Promise<(image: Uint8Array) => void> {
  if (add.length === 0) return () => {};
  const [{ openDisk, systemOn }, { addFile }, { scriptWarning }, { findFiles }] = await Promise.all([
    import('../guest/open.ts'),
    import('../guest/transfer.ts'),
    import('../image/scripts.ts'),
    import('../image/user-files.ts'),
  ]);
  const transfers = add.flatMap(filesOf);
  const files = findFiles(addedPaths({ add }), solution);
  return (image) => {
    const disk = openDisk(image);
    const onStock = systemOn(disk).selfHosting;
    for (const warning of files.flatMap((file) => scriptWarning(file, onStock) ?? [])) note(warning);
    if (onStock && transfers.some(({ guest }) => /^\/tmp(\/|$)/.test(guest))) {
      note('MINIX empties /tmp as it starts, so what --add puts there will be gone; choose another folder');
    }
    for (const [index, { path, bytes }] of files.entries()) {
      const executable = existsSync(path) && (statSync(path).mode & EXECUTABLE) !== 0;
      addFile(disk, transfers[index]?.guest ?? '', bytes, { name: basename(path), executable });
    }
  };
}
