// A guest that behaves as a stock MINIX 2 install does, made from Minnow and the files in stock-guest/.
// It has a boot menu, a login on the screen only, /etc/ttytab, a serial line that is silent until CTS, a question after
// an unclean stop, 32 process slots, five extra system calls, and root and /usr in subpartitions. Its shell echoes
// CR CR LF and prompts with a star after a failure, DEL interrupts, and a reboot resets nothing.
// stock-guest/cc.c says how far its compiler goes.
import { elfToAout } from '../../src/build/aout.ts';
import { Builder } from '../../src/build/builder.ts';
import { compileStudentProgram } from '../../src/build/compile-program.ts';
import { buildMinnow, linkProgram } from '../../src/build/minnow.ts';
import { baseSources } from '../../src/build/sources.ts';
import { openDisk } from '../../src/guest/open.ts';
import { packagePath, readFolder, readInput } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { applyPatches } from '../../src/patch/apply.ts';
import { loadPatches, schedulerPatches } from '../../src/patch/load.ts';
import { decodeText } from '../../src/text/decode.ts';
import { directory, installed, latin1, rootFiles, treeEntries, usrFiles } from './disks.ts';
import { stockTree } from './stock-trees.ts';

const FOLDER = packagePath('test/support/stock-guest');
const MONITOR_SECTORS = 32;
const PAGE = 4096;

export const KERNEL_PATH = '/minix/2.0.3';
/** The stand-in's own command, which means nothing to any other system. */
export const REBUILD = 'build-kernel && cp /usr/src/image /minix/2.0.3r1';

function once(make) {
  let made: unknown;
  return () => (made ??= make());
}

const minnow = once(buildImage);

const standInSources = (patches = []) =>
  applyPatches(baseSources(), [...loadPatches(FOLDER), ...patches], { lineDirectives: true }).tree;

/** The parts that need nothing of a test's patches. */
const tools = once(() =>
  Builder.use(new Map([...standInSources(), ...readFolder(FOLDER)]), {}, async (builder) => {
    const objects = await builder.compile(['monitor.c'], ['-m16']);
    const [monitor, init, cc, sh] = await Promise.all([
      builder.link({ name: 'monitor', script: 'monitor.ld', objects, format: 'flat' }),
      linkProgram(builder, 'init', ['init.c']),
      linkProgram(builder, 'cc', ['cc.c']),
      linkProgram(builder, 'sh', builder.sourcesIn('src/commands/sh')),
    ]);
    return { monitor, init, cc, sh };
  }),
);

async function buildSystem(patches) {
  const [{ loader, parts }, { init }] = await Promise.all([
    Builder.use(standInSources(patches), {}, buildMinnow),
    tools(),
  ]);
  const files = [loader, ...[parts.kernel, parts.mm, parts.fs].map(elfToAout), init];
  return Buffer.concat(files.map((file) => Buffer.concat([file], Math.ceil(file.length / PAGE) * PAGE)));
}

const systems = { plain: once(() => buildSystem([])), groups: once(() => buildSystem(schedulerPatches())) };

/**
 * A file for /minix: the kernel as the course ships it, or with `groups` as a rebuild of patched sources gives it.
 * `patches` are PatchFiles for Minnow's sources. `idleSpins` is as in 2.0.0 and 2.0.2.
 */
export async function stockKernel({ groups = false, serial = groups, idleSpins = false, patches = [] } = {}) {
  const built = patches.length > 0 && buildSystem([...(groups ? schedulerPatches() : []), ...patches]);
  const kernel = Buffer.from(await (built || systems[groups ? 'groups' : 'plain']()));
  kernel.write(`NR_RS_LINES ${Number(serial)}`, kernel.indexOf('NR_RS_LINES 1'));
  kernel.write(`IDLE_SPINS ${Number(idleSpins)}`, kernel.indexOf('IDLE_SPINS 0'));
  return kernel;
}

/** What the guest's compiler can hand out, by the names under which it looks for them. */
async function prebuilt(kernels, programs) {
  const patches = [FOLDER, ...(Object.values(kernels)[0] ?? [])];
  const checksum = (path) =>
    Buffer.from(decodeText(readInput(path))).reduce((sum, byte) => (Math.imul(sum, 31) + byte) >>> 0, 0);
  const files = [
    ['plain', stockKernel()],
    ['groups', stockKernel({ groups: true })],
    ...Object.entries(kernels).map(([name, paths]) => [name, stockKernel({ patches: paths.flatMap(loadPatches) })]),
    ...programs.map((path) => [checksum(path), compileStudentProgram(path, { patches, groups: false })]),
  ];
  return Promise.all(files.map(async ([name, bytes]) => ({ path: `lib/prebuilt/${name}`, bytes: await bytes })));
}

/**
 * `sources` are the files below /usr, and `settings` further lines for the boot monitor. The rest is for `stockKernel`.
 *
 * REBUILD installs the plain kernel, the one with groups if the sources have our patch, or one of `kernels` if a source
 * has a comment line that starts with KERNEL and its name. `kernels` maps such names to paths of patches for Minnow.
 * `programs` are paths of C files for which cc gives a working program, with the calls of the first of `kernels`.
 */
export async function stockGuest(options = {}) {
  const { password, sources = stockTree('student'), settings = '', kernels = {}, programs = [] } = options;
  const [image, { monitor, cc, sh }, kernel, products] = await Promise.all([
    minnow(),
    tools(),
    stockKernel(options),
    prebuilt(kernels, programs),
  ]);
  const base = openDisk(image);
  const commands = [...base.walk('/bin').keys()]
    .filter((name) => !/^(init|schedstat|setgroup|setschedule)$/.test(name))
    .map((name) => [`bin/${name}`, base.readFile(`/bin/${name}`)]);
  const root = rootFiles([
    ...[...commands, ['bin/sh', sh], ...readFolder(`${FOLDER}/root`)].map(([path, bytes]) => ({
      path,
      bytes,
      mode: 0o755,
    })),
    { path: '/dev/null', device: 0x103 },
    { path: '/dev/console', device: 0x400 },
    { path: '/dev/tty', device: 0x500 },
    { path: KERNEL_PATH, bytes: kernel },
    ...(password ? [{ path: '/etc/password', bytes: latin1(password) }] : []),
  ]);
  root.set(latin1(`rootdev=hd2a\n${settings}`.padEnd(512, '\n')), 512);
  const compiler = ['bin/cc', 'bin/build-kernel'].map((path) => ({ path, bytes: cc, mode: 0o755 }));
  const usr = usrFiles([directory('adm'), ...compiler, ...products, ...treeEntries(sources)]);

  // Minnow's boot sector, pointed at the monitor, serves as the master boot record.
  const disk = Buffer.from(installed(root, usr).buffer);
  disk.set(image.subarray(0, 0x1b0));
  disk.writeUInt32LE(1, 0x1b0);
  disk.writeUInt16LE(MONITOR_SECTORS, 0x1b4);
  disk.set(monitor, 512);
  return new Uint8Array(disk.buffer);
}
