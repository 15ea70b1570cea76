// Compiles and links the files of one source tree, in parallel and behind the cache.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { BuildError } from '../errors.ts';
import { cachePath, fileError } from '../host.ts';
import type { SourceTree } from '../patch/types.ts';
import { elfToAout } from './aout.ts';
import { type Artifact, digest, Store } from './cache.ts';
import { checkLinkerScript, checkTreePath, overlayOf, withFilesInlined } from './confine.ts';
import { IncludeGraph } from './includes.ts';
import { Pool } from './pool.ts';
import { isOurs } from './sources.ts';
import { findToolchain, type Limits, runTool } from './toolchain.ts';
import { distinctWarnings } from './warnings.ts';

const COMPILE = [
  ...['clang', '--target=i386-none-elf', '-march=i386', '-std=gnu17', '-O2', '-Wall', '-Wextra'],
  ...['-ffreestanding', '-nostdinc', '-Iinclude', '-fno-pic', '-fno-stack-protector', '-fomit-frame-pointer'],
  ...['-ffunction-sections', '-fdata-sections', '-fno-asynchronous-unwind-tables', '-fno-ident'],
  ...['-gdwarf-4', '-gline-tables-only', '-fdebug-compilation-dir=.', '-fno-crash-diagnostics'],
];
const OUR_WARNINGS = ['-Werror'];
/** An experiment that replaces a function's body often leaves its helpers uncalled, and that is no mistake. */
const USERS_WARNINGS = ['-Wno-unused-function'];
/** This leaves inline assembly unread. Without the last flag, the retain attribute would be dropped. */
const TO_ASSEMBLY = ['-S', '-fno-integrated-as', '-fbinutils-version=none'];
const ASSEMBLE = ['clang', '-cc1as', '-target-cpu', 'i386', '-filetype', 'obj', '-dwarf-version=4', '-'];
const LINK = ['ld.lld', '-m', 'elf_i386', '--threads=1', '--no-dependent-libraries'];
const FORMAT_FLAGS = {
  flat: ['--oformat', 'binary'],
  'a.out': ['--gc-sections', '--strip-debug'],
  elf: ['--gc-sections'],
};

const TOOL_LIMITS: Limits = { seconds: 20, megabytes: 1024 };
const BUILD_LIMIT_MS = 10 * 60_000;

export interface BuildOptions {
  /** Extra compiler flags for every file. */
  readonly flags?: readonly string[];
  /** Called as each tool finishes. Steps that the cache answers are not counted. */
  readonly onProgress?: (done: number, known: number) => void;
  /** Hears each warning about the user's own code, whether or not the cache answered. */
  readonly onWarning?: ((text: string) => void) | undefined;
  /** How many tools may run at once. The default is one per core. */
  readonly parallel?: number;
  /** What one run of a tool may use on the user's code. */
  readonly limits?: Limits;
}

export interface ObjectFile extends Artifact {
  readonly source: string;
}

export interface LinkJob {
  readonly name: string;
  readonly script: string;
  readonly objects: readonly ObjectFile[];
  /** Linked only where something refers to them, like the members of an archive. */
  readonly library?: readonly ObjectFile[];
  readonly flags?: readonly string[];
  readonly format: 'flat' | 'a.out' | 'elf';
}

interface Step {
  readonly job: string;
  /** With the inputs, these decide the result. */
  readonly args: readonly string[];
  readonly inputs: ReadonlyMap<string, Artifact>;
  /** Runs the tools, which leave the result in the file `output` of `cwd`. Gives their warnings. */
  readonly run: (cwd: string, output: string) => Promise<string>;
}

/** In the cache, because the package writes nowhere else outside the working folder. */
function makeScratchFolder(): string {
  try {
    mkdirSync(cachePath(), { recursive: true });
    return mkdtempSync(cachePath('scratch-'));
  } catch (error) {
    throw fileError('write', cachePath(), error);
  }
}

export class Builder {
  private readonly toolchain = findToolchain();
  private readonly cache = new Store('build');
  private readonly includes: IncludeGraph;
  private readonly sources = new Map<string, Artifact>();
  private readonly objects = new Map<string, Promise<ObjectFile>>();
  private readonly steps = new Map<string, Promise<Artifact>>();
  private readonly warnings = new Map<string, string>();
  private readonly deadline = performance.now() + BUILD_LIMIT_MS;
  private readonly pool: Pool;
  private folder: string | undefined;

  private constructor(
    readonly tree: SourceTree,
    private readonly options: BuildOptions,
  ) {
    this.includes = new IncludeGraph(tree);
    this.pool = new Pool(options.parallel ?? availableParallelism(), options.onProgress);
  }

  /** Lends a builder to `work`, and leaves no tool running and no scratch file behind. */
  static async use<T>(tree: SourceTree, options: BuildOptions, work: (builder: Builder) => Promise<T>): Promise<T> {
    const builder = new Builder(tree, options);
    const removeFolder = (): void => {
      if (builder.folder) rmSync(builder.folder, { recursive: true, force: true, maxRetries: 3 });
    };
    process.once('exit', removeFolder);
    try {
      const result = await work(builder);
      for (const warning of distinctWarnings(builder.warnings)) options.onWarning?.(warning);
      return result;
    } finally {
      await builder.pool.close();
      process.off('exit', removeFolder);
      removeFolder();
    }
  }

  /** The C and assembly files at any depth below a folder of the tree. */
  sourcesIn(folder: string): string[] {
    return [...this.tree.keys()].filter((path) => path.startsWith(`${folder}/`) && /\.[cS]$/.test(path)).sort();
  }

  async compile(paths: readonly string[], flags: readonly string[] = []): Promise<ObjectFile[]> {
    return Promise.all(paths.map((source) => this.compileOne(source, flags)));
  }

  async link({ name, script, objects, library = [], flags = [], format }: LinkJob): Promise<Uint8Array> {
    checkLinkerScript(script, this.source(script).bytes);
    // The hash keeps apart one source compiled with different flags.
    const fileName = ({ source, hash }: ObjectFile): string => `${source}.${hash.slice(0, 8)}.o`;
    const args = [
      ...[...LINK, ...flags, '-T', script, ...FORMAT_FLAGS[format]],
      ...[...objects.map(fileName), '--start-lib', ...library.map(fileName), '--end-lib'],
    ];
    const inputs = new Map<string, Artifact>([...objects, ...library].map((object) => [fileName(object), object]));
    const job = `link ${name}`;
    const { bytes } = await this.step({
      job,
      args,
      inputs: inputs.set(script, this.source(script)),
      run: (cwd, output) => runTool(this.toolchain, { job, args: [...args, '-o', output], cwd, limits: this.limits }),
    });
    return format === 'a.out' ? elfToAout(bytes) : bytes;
  }

  private get limits(): Limits & { deadline: number } {
    return { ...(this.options.limits ?? TOOL_LIMITS), deadline: this.deadline };
  }

  /** Every program asks for the whole C library, so each file's key is worked out only once. */
  private async compileOne(source: string, flags: readonly string[]): Promise<ObjectFile> {
    const request = [source, ...flags].join('\n');
    let object = this.objects.get(request);
    if (!object) {
      object = this.step(this.compilation(source, flags)).then((artifact) => ({ source, ...artifact }));
      this.objects.set(request, object);
    }
    return object;
  }

  private compilation(source: string, flags: readonly string[]): Step {
    const job = `compile ${source}`;
    const inputs = new Map(this.includes.closure(source).map((path) => [path, this.source(path)]));
    const ours = [...inputs.values()].every(({ bytes }) => isOurs(bytes));
    const args = [
      ...COMPILE,
      ...(ours ? OUR_WARNINGS : USERS_WARNINGS),
      ...flags,
      ...(this.options.flags ?? []),
      source,
    ];

    const assemble = [...ASSEMBLE, '-triple', `i386-unknown-none-${args.includes('-m16') ? 'code16' : 'elf'}`];

    const direct: Step['run'] = (cwd, output) =>
      runTool(this.toolchain, { job, args: [...args, '-c', '-o', output], cwd });
    const confined: Step['run'] = async (cwd, output) => {
      const { limits } = this;
      writeFileSync(join(cwd, `${output}.json`), overlayOf(inputs.keys()));
      const toAssembly = source.endsWith('.S') ? ['-E'] : TO_ASSEMBLY;
      const first = [...args, ...toAssembly, '-ivfsoverlay', `${output}.json`, '-o', `${output}.s`];
      const warnings = await runTool(this.toolchain, { job, args: first, cwd, limits });
      const input = withFilesInlined(readFileSync(join(cwd, `${output}.s`)), source, inputs);
      const second = { job, args: [...assemble, '-o', output], cwd, input, limits: { ...limits, outputOnly: true } };
      return `${warnings}\n${await runTool(this.toolchain, second)}`.trim();
    };
    return ours
      ? { job, args, inputs, run: direct }
      : { job, args: [...args, ...TO_ASSEMBLY, ...assemble], inputs, run: confined };
  }

  private source(path: string): Artifact {
    let source = this.sources.get(path);
    if (!source) {
      checkTreePath(path);
      const bytes = this.tree.get(path);
      if (!bytes) throw new BuildError(`the source tree has no ${path}`);
      source = { bytes, hash: digest(bytes) };
      this.sources.set(path, source);
    }
    return source;
  }

  /** A cache entry is the step's warnings, a zero byte, and its result. */
  private step(step: Step): Promise<Artifact> {
    const inputs = [...step.inputs].map(([path, { hash }]) => `${path} ${hash}`);
    const key = digest([this.toolchain.version, ...step.args, ...inputs].join('\n'));
    let result = this.steps.get(key);
    if (!result) {
      const cached = this.cache.read(key);
      const entry = cached ? Promise.resolve(cached) : this.pool.run(() => this.run(step, key));
      result = entry.then(({ bytes, hash }) => {
        const end = bytes.indexOf(0);
        if (end > 0) this.warnings.set(step.job, new TextDecoder().decode(bytes.subarray(0, end)));
        return { bytes: bytes.subarray(end + 1), hash };
      });
      this.steps.set(key, result);
    }
    return result;
  }

  /** Tools see only relative paths, so the output is the same wherever the scratch folder is. */
  private async run({ inputs, run }: Step, key: string): Promise<Artifact> {
    this.folder ??= makeScratchFolder();
    for (const [name, { bytes }] of inputs) {
      const path = join(this.folder, name);
      if (existsSync(path)) continue;
      try {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, bytes);
      } catch (error) {
        throw fileError('write', path, error);
      }
    }
    const warnings = Buffer.from(`${(await run(this.folder, key)).replaceAll('\0', '')}\0`);
    return this.cache.write(key, Buffer.concat([warnings, readFileSync(join(this.folder, key))]));
  }
}
