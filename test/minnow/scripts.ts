// Tests that are shell scripts with their expected output, kept in scripts/*.txt.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { DiskEntry } from '../../src/disk/mkfs.ts';
import { packagePath } from '../../src/host.ts';
import { type Guest, guestSuite } from './harness.ts';

/** A case is a line `=== title`, the script, a line `---`, and what it prints on both outputs. */
function scriptCases(name: string): { title: string; script: string; output: string }[] {
  const text = readFileSync(packagePath(`test/minnow/scripts/${name}.txt`), 'utf8');
  return text
    .split(/^=== /m)
    .slice(1)
    .map((block) => {
      const [, title, script, output] = /^(.*?)\n(.*?\n)---\n(.*?)\n?$/s.exec(block.replace(/\n\n$/, '\n')) ?? [];
      if (!title || !script || !output) throw new Error(`${name}.txt has a malformed case: ${block}`);
      return { title, script, output: `${output}\n` };
    });
}

/** Declares a test for each case. A script is called ../script and starts in an empty directory. */
export function scriptSuite(names: string[], files: DiskEntry[] = []): Guest {
  const cases = names.flatMap(scriptCases);
  const scripts = cases.flatMap(({ script }, index): DiskEntry[] => [
    { path: `/cases/${index}/script`, bytes: Buffer.from(script) },
    { path: `/cases/${index}/work`, directory: true },
  ]);
  const guest = guestSuite({ files: [...scripts, ...files] });
  cases.forEach(({ title, output }, index) => {
    test(title, async () => {
      expect((await guest.run(`(cd /cases/${index}/work; sh ../script)`, 120)).output).toBe(output);
    });
  });
  return guest;
}
