// Compiles and links the files of one source tree, in parallel and behind the cache.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { BuildError } from '../errors.ts';
import { cachePath, fileError } from '../host.ts';
import type { SourceTree } from '../patch/types.ts';
import { elfToAout } from './aout.ts';
import { type Artifact, BuildCache, digest } from './cache.ts';
import { IncludeGraph } from './includes.ts';
import { Pool } from './pool.ts';
import { findToolchain, runTool } from './toolchain.ts';

const COMPILE = [
  ...['clang', '--target=i386-none-elf', '-march=i386', '-std=gnu17', '-O2', '-Wall', '-Wextra', '-Werror'],
  ...['-ffreestanding', '-nostdinc', '-Iinclude', '-fno-pic', '-fno-stack-protector', '-fomit-frame-pointer'],
  ...['-ffunction-sections', '-fdata-sections', '-fno-asynchronous-unwind-tables', '-fno-ident'],
];
const LINK = ['ld.lld', '-m', 'elf_i386', '--threads=1'];

export interface BuildOptions {
  /** Extra compiler flags for every file. */
  readonly flags?: readonly string[];
  /** Called as each tool finishes. Steps that the cache answers are not counted. */
  readonly onProgress?: (done: number, known: number) => void;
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
  readonly format: 'flat' | 'a.out';
}

interface Step {
  readonly job: string;
  readonly args: readonly string[];
  readonly inputs: ReadonlyMap<string, Artifact>;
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
  private readonly cache = new BuildCache();
  private readonly includes: IncludeGraph;
  private readonly sources = new Map<string, Artifact>();
  private readonly objects = new Map<string, Promise<ObjectFile>>();
  private readonly steps = new Map<string, Promise<Artifact>>();
  private readonly pool: Pool;
  private folder: string | undefined;

  private constructor(
    readonly tree: SourceTree,
    private readonly options: BuildOptions,
  ) {
    this.includes = new IncludeGraph(tree);
    this.pool = new Pool(availableParallelism(), options.onProgress);
  }

  /** Lends a builder to `work`, and leaves no tool running and no scratch file behind. */
  static async use<T>(tree: SourceTree, options: BuildOptions, work: (builder: Builder) => Promise<T>): Promise<T> {
    const builder = new Builder(tree, options);
    const removeFolder = (): void => {
      if (builder.folder) rmSync(builder.folder, { recursive: true, force: true, maxRetries: 3 });
    };
    process.once('exit', removeFolder);
    try {
      return await work(builder);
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

  async link({ name, script, objects, library = [], format }: LinkJob): Promise<Uint8Array> {
    // The hash keeps apart one source compiled with different flags.
    const fileName = ({ source, hash }: ObjectFile): string => `${source}.${hash.slice(0, 8)}.o`;
    const args = [
      ...[...LINK, '-T', script, ...(format === 'flat' ? ['--oformat', 'binary'] : ['--gc-sections'])],
      ...[...objects.map(fileName), '--start-lib', ...library.map(fileName), '--end-lib'],
    ];
    const inputs = new Map<string, Artifact>([...objects, ...library].map((object) => [fileName(object), object]));
    const { bytes } = await this.step({ job: `link ${name}`, args, inputs: inputs.set(script, this.source(script)) });
    return format === 'flat' ? bytes : elfToAout(Buffer.from(bytes));
  }

  /** Every program asks for the whole C library, so each file's key is worked out only once. */
  private async compileOne(source: string, flags: readonly string[]): Promise<ObjectFile> {
    const request = [source, ...flags].join('\n');
    let object = this.objects.get(request);
    if (!object) {
      const args = [...COMPILE, ...flags, ...(this.options.flags ?? []), '-c', source];
      const inputs = new Map(this.includes.closure(source).map((path) => [path, this.source(path)]));
      object = this.step({ job: `compile ${source}`, args, inputs }).then((artifact) => ({ source, ...artifact }));
      this.objects.set(request, object);
    }
    return object;
  }

  private source(path: string): Artifact {
    let source = this.sources.get(path);
    if (!source) {
      const bytes = this.tree.get(path);
      if (!bytes) throw new BuildError(`the source tree has no ${path}`);
      source = { bytes, hash: digest(bytes) };
      this.sources.set(path, source);
    }
    return source;
  }

  private step(step: Step): Promise<Artifact> {
    const inputs = [...step.inputs].map(([path, { hash }]) => `${path} ${hash}`);
    const key = digest([this.toolchain.version, ...step.args, ...inputs].join('\n'));
    let result = this.steps.get(key);
    if (!result) {
      const cached = this.cache.read(key);
      result = cached ? Promise.resolve(cached) : this.pool.run(() => this.run(step, key));
      this.steps.set(key, result);
    }
    return result;
  }

  /** Tools see only relative paths, so the output is the same wherever the scratch folder is. */
  private async run({ job, args, inputs }: Step, key: string): Promise<Artifact> {
    this.folder ??= makeScratchFolder();
    for (const [name, { bytes }] of inputs) {
      const path = join(this.folder, name);
      if (existsSync(path)) continue;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, bytes);
    }
    await runTool(this.toolchain, [...args, '-o', key], this.folder, job);
    return this.cache.write(key, readFileSync(join(this.folder, key)));
  }
}
