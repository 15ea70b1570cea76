// Single files into and out of an image. A relative guest path starts where root's shell does.

import { hasSignature } from '../disk/foreign-formats.ts';
import { NAME_MAX } from '../disk/layout.ts';
import { toText } from '../patch/text.ts';
import type { GuestDisk } from './guest-disk.ts';

export interface AddOptions {
  /** The file's own name, for when the guest path is a directory or ends in a slash. */
  readonly name?: string;
  /** Programs and `#!` scripts become executable even without this. */
  readonly executable?: boolean;
}

/** As much of a name as a directory can hold, in whole characters. */
export function guestName(name: string): string {
  return name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(NAME_MAX)).read);
}

function resolve(disk: GuestDisk, path: string): string {
  const typed = toText(new TextEncoder().encode(path));
  return typed.startsWith('/') ? typed : `${disk.home}/${typed}`;
}

/** Adds or replaces a file, as the newest on the disk, and makes its parents. */
export function addFile(disk: GuestDisk, guestPath: string, contents: Uint8Array, options: AddOptions = {}): void {
  const intoDirectory = guestPath.endsWith('/') || disk.stat(resolve(disk, guestPath))?.kind === 'directory';
  const path = resolve(disk, intoDirectory && options.name ? `${guestPath || '.'}/${options.name}` : guestPath);
  const [files, inside] = disk.locate(path);
  const old = files.stat(inside);
  const time = disk.newestTime() + 1;
  // Several commands are often one file under many names, and only this name is meant.
  if (old?.kind === 'file' && old.links > 1) files.remove(inside);
  const executable = options.executable || hasSignature(contents, '#!') || hasSignature(contents, '\x01\x03');
  const mode = (old?.mode ?? 0o644) | (executable ? 0o111 : 0);
  files.writeFile(inside, contents, { time, mode, uid: old?.uid, gid: old?.gid });
}

export function getFile(disk: GuestDisk, guestPath: string): Uint8Array {
  return disk.readFile(resolve(disk, guestPath));
}
