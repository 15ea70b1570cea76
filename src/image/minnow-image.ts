// Minnow's disk: a bare V2 file system whose first sector boots, followed by the system area and the debug area.
import { elfToAout } from '../build/aout.ts';
import { Builder, type BuildOptions } from '../build/builder.ts';
import { packDebugArea } from '../build/debug-area.ts';
import { buildMinnow, linkCommands, type MinnowBinaries } from '../build/minnow.ts';
import { linkPrograms, type ProgramFile } from '../build/programs.ts';
import { patchedSources, type SourceChoice } from '../build/sources.ts';
import { SECTOR_SIZE, SYSTEM_ALIGNMENT, SYSTEM_SECTORS_OFFSET, SYSTEM_START_OFFSET } from '../disk/layout.ts';
import { type DiskEntry, makeFileSystem } from '../disk/mkfs.ts';
import { BuildError } from '../errors.ts';
import { CALL_NUMBERS } from '../patch/calls.ts';
import type { SourceTree } from '../patch/types.ts';

/** Every file bears the same time, so that equal sources give equal bytes. */
const FILE_SYSTEM = { blocks: 16384, inodes: 2048, time: Date.UTC(2026, 0, 1) / 1000 };
/** The boot sector's own limit. */
const SYSTEM_KILOBYTES = 512;
const PROGRAM_FOLDERS = { bin: '/bin', home: '/root' };

const device = (major: number, minor: number): number => major * 256 + minor;

const SKELETON: DiskEntry[] = [
  { path: '/root', directory: true, mode: 0o755 },
  { path: '/tmp', directory: true, mode: 0o777 },
  { path: '/usr/bin', directory: true, mode: 0o755 },
  { path: '/dev/ram', device: device(1, 0), block: true, mode: 0o600 },
  { path: '/dev/null', device: device(1, 3), mode: 0o666 },
  { path: '/dev/zero', device: device(1, 5), mode: 0o666 },
  { path: '/dev/ps', device: device(1, 8), mode: 0o444 },
  { path: '/dev/hd0', device: device(3, 0), block: true, mode: 0o600 },
  { path: '/dev/console', device: device(4, 0), mode: 0o620 },
  { path: '/dev/log', device: device(4, 15), mode: 0o222 },
  { path: '/dev/tty00', device: device(4, 16), mode: 0o620 },
  { path: '/dev/tty', device: device(5, 0), mode: 0o666 },
];

export interface ImageOptions extends SourceChoice, BuildOptions {
  /** Further files for the disk. One with the path of a built-in file takes its place. */
  readonly files?: readonly DiskEntry[];
  /** Patches reach only the kernel, MM, FS and the boot code. All other files are built from our own sources. */
  readonly ourTools?: boolean;
}

function plainFiles(tree: SourceTree): DiskEntry[] {
  return [...tree]
    .filter(([path]) => path.startsWith('root/'))
    .map(([path, bytes]) => {
      const isScript = String.fromCharCode(...bytes.subarray(0, 2)) === '#!';
      return { path: path.slice('root'.length), bytes, mode: isScript ? 0o755 : 0o644 };
    });
}

function programFiles({ name, bytes, aliases, folder }: ProgramFile): DiskEntry[] {
  const path = `${PROGRAM_FOLDERS[folder]}/${name}`;
  const links = aliases.map((alias) => ({ path: `${PROGRAM_FOLDERS[folder]}/${alias}`, linkTo: path }));
  return [{ path, bytes, mode: 0o755 }, ...links];
}

function systemArea({ loader, parts }: MinnowBinaries, init: Uint8Array | undefined): Buffer {
  if (!init) throw new BuildError('the source tree has no src/commands/init.c');
  const padded = (part: Uint8Array): Buffer =>
    Buffer.concat([part], Math.ceil(part.length / SYSTEM_ALIGNMENT) * SYSTEM_ALIGNMENT);
  const area = Buffer.concat([loader, ...[parts.kernel, parts.mm, parts.fs].map(elfToAout), init].map(padded));
  if (area.length <= SYSTEM_KILOBYTES * 1024) return area;
  throw new BuildError(
    `the kernel, MM, FS and init take ${area.length / 1024} KB, and only ${SYSTEM_KILOBYTES} KB can be booted; ` +
      'a large array costs nothing here if it starts as all zeros',
  );
}

function assemble(minnow: MinnowBinaries, init: Uint8Array | undefined, entries: DiskEntry[]): Uint8Array {
  if (minnow.bootSector.length > SECTOR_SIZE) throw new BuildError('the boot sector is larger than a sector');
  const system = systemArea(minnow, init);
  const debug = packDebugArea(minnow.parts);
  const spareBytes = system.length + debug.length;
  const image = Buffer.from(makeFileSystem({ ...FILE_SYSTEM, spareBytes }, entries).buffer);
  const systemStart = image.length - spareBytes;
  image.set(minnow.bootSector);
  image.set(system, systemStart);
  image.set(debug, systemStart + system.length);
  image.writeUInt32LE(systemStart / SECTOR_SIZE, SYSTEM_START_OFFSET);
  image.writeUInt16LE(system.length / SECTOR_SIZE, SYSTEM_SECTORS_OFFSET);
  return image;
}

/** Patches Minnow, cross-builds it, and returns the bytes of a bootable disk. */
export async function buildImage(options: ImageOptions = {}): Promise<Uint8Array> {
  const { tree, numbers } = patchedSources(options);
  const linkTools = (builder: Builder): Promise<[Map<string, Uint8Array>, ProgramFile[]]> =>
    Promise.all([linkCommands(builder), linkPrograms(builder, numbers)]);
  const toolsTree = options.ourTools ? patchedSources().tree : tree;
  const [minnow, [commands, programs]] = options.ourTools
    ? [await Builder.use(tree, options, buildMinnow), await Builder.use(toolsTree, options, linkTools)]
    : await Builder.use(tree, options, (builder) => Promise.all([buildMinnow(builder), linkTools(builder)]));
  return assemble(minnow, commands.get('init'), [
    ...SKELETON,
    ...[...commands].map(([name, bytes]) => ({ path: `/bin/${name}`, bytes, mode: 0o755 })),
    ...plainFiles(toolsTree),
    // As on stock, this is where the host looks up a call's number.
    { path: `/usr/${CALL_NUMBERS}`, bytes: tree.get(CALL_NUMBERS) ?? new Uint8Array() },
    ...programs.flatMap(programFiles),
    ...(options.files ?? []),
  ]);
}
