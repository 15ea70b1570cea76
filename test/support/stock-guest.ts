// A guest that behaves as a stock MINIX 2 install does, made from Minnow and the files in stock-guest/.
// It has a boot menu, a login on the screen only, /etc/ttytab, a serial line that is silent until CTS, a question after
// an unclean stop, 32 process slots, five extra system calls, and root and /usr in subpartitions.
import { Builder } from '../../src/build/builder.ts';
import { linkProgram } from '../../src/build/minnow.ts';
import { baseSources } from '../../src/build/sources.ts';
import { openDisk } from '../../src/guest/open.ts';
import { packagePath, readFolder } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { applyPatches } from '../../src/patch/apply.ts';
import { loadPatches, schedulerPatches } from '../../src/patch/load.ts';
import { installed, latin1, rootFiles, treeEntries, usrFiles } from './disks.ts';
import { stockTree } from './stock-trees.ts';

const FOLDER = packagePath('test/support/stock-guest');
/** Where `installed` puts a root of 1440 KB and the /usr behind it. */
const LAYOUT = ['-DROOT_SECTOR=64', `-DUSR_SECTOR=${64 + 2880}`];
const MONITOR_SECTORS = 32;
const PAGE = 4096;

export const KERNEL_PATH = '/minix/2.0.3';

function once(make) {
  let made: unknown;
  return () => (made ??= make());
}

const minnow = once(buildImage);

/** The parts that need nothing of the patches. */
const programs = once(() =>
  Builder.use(new Map([...baseSources(), ...readFolder(FOLDER)]), {}, async (builder) => {
    const objects = await builder.compile(['monitor.c'], ['-m16', ...LAYOUT]);
    return {
      monitor: await builder.link({ name: 'monitor', script: 'monitor.ld', objects, format: 'flat' }),
      init: await linkProgram(builder, 'init', ['init.c']),
    };
  }),
);

async function buildSystem(patches) {
  const [image, { init }] = await Promise.all([minnow(), programs()]);
  const loaderAt = openDisk(image).root.files.size;
  const { tree } = applyPatches(baseSources(), [...loadPatches(FOLDER), ...patches], { lineDirectives: true });
  const parts = await Builder.use(tree, {}, (builder) => {
    const link = (name, flags = [], script) =>
      linkProgram(builder, name, builder.sourcesIn(`src/${name}`), { flags: ['-D_SYSTEM', ...flags], script });
    return Promise.all([link('kernel', [], 'src/kernel/kernel.ld'), link('mm'), link('fs', LAYOUT)]);
  });
  const padded = [...parts, init].map((part) => Buffer.concat([part], Math.ceil(part.length / PAGE) * PAGE));
  return Buffer.concat([image.subarray(loaderAt, loaderAt + PAGE), ...padded]);
}

const systems = { plain: once(() => buildSystem([])), groups: once(() => buildSystem(schedulerPatches())) };

/** A file for /minix: the kernel as the course ships it, or with `groups` as a rebuild of patched sources gives it. */
export async function stockKernel({ groups = false, serial = groups } = {}) {
  const kernel = Buffer.from(await systems[groups ? 'groups' : 'plain']());
  kernel.write(`NR_RS_LINES ${Number(serial)}`, kernel.indexOf('NR_RS_LINES 1'));
  return kernel;
}

/** `sources` are the files below /usr. The guest cannot compile them: a test rebuilds by copying in a `stockKernel`. */
export async function stockGuest({ groups, serial, password, sources = stockTree('student') } = {}) {
  const [image, { monitor }, kernel] = await Promise.all([minnow(), programs(), stockKernel({ groups, serial })]);
  const base = openDisk(image);
  const commands = [...base.walk('/bin').keys()]
    .filter((name) => !/^(init|schedstat|setgroup|setschedule)$/.test(name))
    .map((name) => [`bin/${name}`, base.readFile(`/bin/${name}`)]);
  const root = rootFiles([
    ...[...commands, ...readFolder(`${FOLDER}/root`)].map(([path, bytes]) => ({ path, bytes, mode: 0o755 })),
    { path: '/dev/null', device: 0x103 },
    { path: '/dev/console', device: 0x400 },
    { path: '/dev/tty', device: 0x500 },
    { path: KERNEL_PATH, bytes: kernel },
    ...(password ? [{ path: '/etc/password', bytes: latin1(password) }] : []),
  ]);
  root.set(latin1('rootdev=hd2a\n'.padEnd(512, '\n')), 512);

  // Minnow's boot sector, pointed at the monitor, serves as the master boot record.
  const disk = Buffer.from(installed(root, usrFiles(treeEntries(sources))).buffer);
  disk.set(image.subarray(0, 0x1b0));
  disk.writeUInt32LE(1, 0x1b0);
  disk.writeUInt16LE(MONITOR_SECTORS, 0x1b4);
  disk.set(monitor, 512);
  return new Uint8Array(disk.buffer);
}
