// The compiler and linker from npm: one Zig binary that holds clang and lld.
import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { BuildError } from '../errors.ts';

const require = createRequire(import.meta.url);
const PACKAGE = `@zigc/${process.platform}-${process.arch}`;
const MEGABYTE = 1 << 20;
const ULIMIT_BLOCK = 512;
const OUTPUT_MEGABYTES = 16;
const MESSAGE_CHARACTERS = 20_000;

export interface Toolchain {
  readonly binary: string;
  readonly version: string;
}

export interface Limits {
  /** Processor time, so that a busy host changes no result. */
  readonly seconds: number;
  readonly megabytes: number;
}

export interface ToolRun {
  /** Such as "compile src/kernel/proc.c". */
  readonly job: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly input?: Uint8Array;
  readonly limits?: Limits & {
    /** By `performance.now()`. It is the only limit on Windows. */
    readonly deadline: number;
    /** The tool gets one file descriptor beyond the standard three. Once its output is open, it can open nothing. */
    readonly outputOnly?: boolean;
  };
}

export function findToolchain(): Toolchain {
  try {
    const manifest = require.resolve(`${PACKAGE}/package.json`);
    const binary = join(dirname(manifest), 'bin', process.platform === 'win32' ? 'zig.exe' : 'zig');
    return { binary, version: (require(manifest) as { version: string }).version };
  } catch {
    throw new BuildError(`the C compiler (npm package ${PACKAGE}) is missing; run npm install --include=optional`);
  }
}

/** Node cannot limit a child's resources, so a shell does. A limit that the host has set lower already stays. */
function limitedCommand(command: string[], limits: ToolRun['limits']): string[] {
  if (!limits || process.platform === 'win32') return command;
  const caps = [
    '-c 0',
    `-S -t ${limits.seconds}`,
    `-v ${limits.megabytes * 1024}`,
    `-f ${(OUTPUT_MEGABYTES * MEGABYTE) / ULIMIT_BLOCK}`,
  ].map((cap) => `ulimit ${cap} 2>/dev/null;`);
  return [
    '/bin/sh',
    '-c',
    `${caps.join(' ')} ${limits.outputOnly ? 'ulimit -n 4 &&' : ''} exec "$@"`,
    'sh',
    ...command,
  ];
}

function limitReached(limits: Limits, signal: string | undefined, stderr: string): string | undefined {
  if (signal === 'SIGXCPU') return `it takes more than ${limits.seconds} seconds`;
  if (signal === 'SIGXFSZ' || /IO failure.*File too large|failed to open .*File too large/.test(stderr)) {
    return `the result is larger than ${OUTPUT_MEGABYTES} MB`;
  }
  if (/^LLVM ERROR: out of memory|bad_alloc|(Cannot allocate|Out of) memory$/m.test(stderr)) {
    return `it needs more than ${limits.megabytes} MB of memory`;
  }
  return undefined;
}

function shortened(text: string): string {
  return text.length > MESSAGE_CHARACTERS ? `${text.slice(0, MESSAGE_CHARACTERS)}\n(and more)` : text.trimEnd();
}

/** Runs one tool, and gives its warnings. A failure rejects with the tool's own diagnostics. */
export function runTool(toolchain: Toolchain, { job, args, cwd, input, limits }: ToolRun): Promise<string> {
  const [file = '', ...rest] = limitedCommand([toolchain.binary, ...args], limits);
  const timeout = limits && Math.max(1, Math.ceil(limits.deadline - performance.now()));
  const options = { cwd, timeout, killSignal: 'SIGKILL', maxBuffer: OUTPUT_MEGABYTES * MEGABYTE } as const;
  return new Promise((resolve, reject) => {
    const child = execFile(file, rest, options, (error, _stdout, stderr) => {
      if (!error) return resolve(shortened(stderr));
      const late = limits && performance.now() >= limits.deadline;
      const limit = late ? 'the build takes too long' : limits && limitReached(limits, error.signal, stderr);
      const ending = error.signal ? `the tool was stopped by ${error.signal}` : error.message;
      reject(new BuildError(limit ? `cannot ${job}: ${limit}` : `cannot ${job}:\n${shortened(stderr) || ending}`));
    });
    // A tool that fails stops reading.
    child.stdin?.on('error', () => {}).end(input);
  });
}
