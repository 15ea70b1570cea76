// The compiler and linker from npm: one Zig binary that holds clang and lld.
import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { BuildError } from '../errors.ts';

const require = createRequire(import.meta.url);
const PACKAGE = `@zigc/${process.platform}-${process.arch}`;

export interface Toolchain {
  readonly binary: string;
  readonly version: string;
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

/** Runs one tool. A failure rejects with the tool's own diagnostics. */
export function runTool(toolchain: Toolchain, args: readonly string[], cwd: string, job: string): Promise<void> {
  return new Promise((resolve, reject) => {
    execFile(toolchain.binary, args, { cwd, maxBuffer: 1 << 24 }, (error, _stdout, stderr) => {
      if (error) reject(new BuildError(`cannot ${job}:\n${stderr.trimEnd() || error.message}`));
      else resolve();
    });
  });
}
