// Compiles users' programs with a stock system's own compiler, all in one boot, and remembers the results.

import { dirname, join, posix } from 'node:path';
import { digest, Store } from '../build/cache.ts';
import { programFiles } from '../build/student-source.ts';
import { BuildError, InputError } from '../errors.ts';
import { GuestDisk } from '../guest/guest-disk.ts';
import { quoteWord } from '../guest/guest-shell.ts';
import { runJob } from '../guest/job.ts';
import { type Compiled, describeFailure } from '../guest/stock/compiler-output.ts';
import { addFile, guestName } from '../guest/transfer.ts';
import { splitLines } from '../patch/text.ts';
import { explainProgram } from './mistakes/explain.ts';
import { Written } from './mistakes/written.ts';
import { hostFile, type UserFile } from './user-files.ts';

const FORMAT = 'program 1';
const WORK_FOLDER = '/usr/.programs';
const SECONDS_EACH = 600;
/** All that a compilation reads besides the program's own files. */
const TOOLS = /^(bin\/cc$|include\/|lib\/|.*\.h$)/;

export interface CompilerOptions {
  readonly password?: string | undefined;
  readonly onProgress?: ((text: string) => void) | undefined;
}

interface Program {
  readonly path: string;
  /** By their paths in the guest's folder, the program first. */
  readonly files: ReadonlyMap<string, { readonly path: string; readonly text: string }>;
}

/** The guest looks at the first 14 bytes of a name, so an #include finds a header whose name was cut there. */
const cutNames = (path: string): string => posix.normalize(path).split('/').map(guestName).join('/');

function readProgram(given: string | UserFile): Program {
  const { path, beside } = typeof given === 'string' ? hostFile(given) : given;
  const files = new Map<string, { path: string; text: string }>();
  for (const [name, text] of programFiles(path, beside)) {
    // The compiler goes by the ending of the program's own name, so that must survive.
    const inGuest = files.size === 0 && cutNames(name) !== name ? 'program.c' : cutNames(name);
    const [own, rival] = [join(dirname(path), name), files.get(inGuest)?.path];
    if (rival) throw new InputError(`${rival} and ${own} would both be ${inGuest} in the guest; rename one`);
    files.set(inGuest.replace(/\.C$/, '.c'), { path: own, text: text.endsWith('\n') ? text : `${text}\n` });
  }
  return { path, files };
}

function asCompiled({ files }: Program): Compiled {
  // Under a folder, so that no name in the guest is mistaken for the same name on the host.
  const inGuest = [...files].map(([name, file]) => [`${WORK_FOLDER}/${name}`, file] as const);
  const written = new Written({
    original: new Map(),
    tree: new Map(inGuest.map(([path, { text }]) => [path, Buffer.from(text)])),
    changed: inGuest.map(([path]) => path),
    origins: new Map(
      inGuest.map(([path, file]) => [path, splitLines(file.text, file.path).map(({ origin }) => origin)]),
    ),
  });
  return {
    lineAt(file, line) {
      const name = cutNames(file);
      return files.has(name) ? written.line(`${WORK_FOLDER}/${name}`, line) : undefined;
    },
    lineWith: (name) => written.changed.flatMap((path) => written.linesWith(path, name))[0],
    explain: (errors) => explainProgram(written, errors),
  };
}

function toolsDigest(disk: GuestDisk): string {
  const folders = ['bin', 'include', 'lib', 'src'].filter((name) => disk.stat(`/usr/${name}`)?.kind === 'directory');
  const paths = folders.flatMap((folder) =>
    [...disk.walk(`/usr/${folder}`)].filter(([, { kind }]) => kind === 'file').map(([path]) => `${folder}/${path}`),
  );
  return digest(...paths.filter((path) => TOOLS.test(path)).flatMap((path) => [path, disk.readFile(`/usr/${path}`)]));
}

/** Gives the disk afterwards. The folder of each program then holds its `a.out`, or else why not in `errors`. */
async function runCompiler(original: GuestDisk, programs: Program[], options: CompilerOptions): Promise<GuestDisk> {
  const disk = original.copy();
  const lines = programs.map(({ files }, index) => {
    const folder = `${WORK_FOLDER}/${index}`;
    for (const [name, { text }] of files) addFile(disk, `${folder}/${name}`, new TextEncoder().encode(text));
    const [main] = files.keys();
    return `cd ${folder} && cc -o a.out ${quoteWord(`./${main}`)} >errors 2>&1 || rm -f a.out`;
  });
  const names = programs.map(({ path }) => path).join(', ');
  const { image, diskFull } = await runJob({
    image: disk.image,
    inPlace: true,
    name: disk.name,
    command: [lines.join('\n')],
    password: options.password,
    seconds: SECONDS_EACH * programs.length,
    timeoutCure: `it was compiling ${names}`,
    onProgress: (_, seconds) => options.onProgress?.(`Compiling ${names}: ${Math.floor(seconds)} guest s`),
  });
  if (diskFull) {
    throw new InputError(
      `${disk.name} is too full to compile ${names}. Delete some files in "npx minix-sched shell --save"`,
    );
  }
  return new GuestDisk(image, disk.name);
}

/** The executable files, in the order of `sources`. `disk` is not changed. */
export async function compileInGuest(
  disk: GuestDisk,
  sources: readonly (string | UserFile)[],
  options: CompilerOptions,
): Promise<Uint8Array[]> {
  const store = new Store('disks');
  const tools = toolsDigest(disk);
  const programs = sources.map(readProgram).map((program) => {
    const key = digest(FORMAT, tools, ...[...program.files].flatMap(([name, { text }]) => [name, text]));
    return { ...program, key, bytes: store.read(key)?.bytes };
  });
  const missing = programs.filter(({ bytes }) => !bytes);
  const after = missing.length > 0 ? await runCompiler(disk, missing, options) : disk;
  return programs.map((program) => {
    if (program.bytes) return program.bytes;
    const folder = `${WORK_FOLDER}/${missing.indexOf(program)}`;
    if (after.stat(`${folder}/a.out`)) return store.write(program.key, after.readFile(`${folder}/a.out`)).bytes;
    const output = after.stat(`${folder}/errors`) ? new TextDecoder().decode(after.readFile(`${folder}/errors`)) : '';
    throw new BuildError(
      `the guest's compiler refused ${program.path}.\n${describeFailure(output, asCompiled(program))}`,
    );
  });
}
