// Programs as students write them for MINIX's own compiler, and the library that they get on Minnow.
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { compileStudentProgram } from '../../src/build/compile-program.ts';
import { packagePath } from '../../src/host.ts';
import { guestSource, guestSuite } from './harness.ts';

const folder = mkdtempSync(join(tmpdir(), 'minix student-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, contents: string | Uint8Array): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  return path;
}

const OLD_STYLE = `#include "../include/lib.h"
#include <stdio.h>
#include "more/twice.h"
_PROTOTYPE(void usage, (void));
void usage() { perror("own usage"); }
int getline(line, size) char *line; { return size; }
rand() { return HZ; }
void main(argc, argv) char **argv;
{
  int unused, *wrong = 5;
  printf("%d %d %d %d\\n", twice(atoi(argv[1])), getline("", 3), rand(), wrong);
  usage();
}
`;
const GREETING = '#include <stdio.h>\r\nmain() { puts("g\xb3os"); /* \xbf\xf3\xb3w */ }\r\n\x1a';

let seed = 1;
const random = () => {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
};
const bitsOf = (real: number) => new BigInt64Array(Float64Array.of(real).buffer)[0] as bigint;
const realOf = (hex: string) => new Float64Array(BigUint64Array.of(BigInt(`0x${hex}`)).buffer)[0];
const pairs = (count: number, make: () => [number, number]) => Array.from({ length: count }, make);
const anyReal = (range: number) => (random() + random() / 2 ** 31 - 0.5) * 2 ** Math.round((random() - 0.5) * range);
const EDGES = [0, -0, 1, -1, 1 + 2 ** -52, 2 ** -53, 0.5, 5e-324, 2 ** -1022, Number.MAX_VALUE, Infinity, NaN];
const OPERANDS = {
  arithmetic: [
    ...EDGES.flatMap((a) => EDGES.map((b): [number, number] => [a, b])),
    ...[4, 120, 2040].flatMap((range) => pairs(40, () => [anyReal(range), anyReal(range)])),
  ],
  functions: pairs(30, () => [Math.abs(anyReal(40)), (random() - 0.5) * 40]),
};

const guest = guestSuite({
  programs: ['hosted'],
  groups: false,
  files: async () => {
    save('more/twice.h', '#include "factor.h"\ntwice(n) { return FACTOR * n; }\n');
    save('more/factor.h', Buffer.from('\ufeff#include "/usr/include/limits.h"\n#define FACTOR 2\n', 'utf16le'));
    const sources = [
      ...['absolute', 'args', 'delay', 'timing'].map((name) => packagePath(`test/fixtures/programs/${name}.c`)),
      guestSource('calculate'),
      save('old.c', OLD_STYLE),
      save('greet.c', Buffer.from(GREETING, 'latin1')),
    ];
    const files = Object.entries(OPERANDS).map(([name, list]) => {
      const words = list.flat().map((real) => BigInt.asUintN(64, bitsOf(real)).toString(16));
      return { path: `/root/${name}`, bytes: new Uint8Array(Buffer.from(words.join('\n'))), mode: 0o644 };
    });
    for (const path of sources) {
      files.push({ path: `/root/${basename(path, '.c')}`, bytes: await compileStudentProgram(path), mode: 0o755 });
    }
    return files;
  },
});

describe("a student's program", () => {
  test.each([
    ['names a header by its path in the guest', './absolute', /^$/],
    ['calls what it has not declared', './args', /^\d+\n$/],
    ['uses scanf, clock and difftime', 'echo 42 | ./timing', /^0 42\n$/],
    ["is old-style C with the library's names for its own", './old 21', /^42 3 60 5\nown usage: /],
    ['is saved in Latin-2 by a DOS editor', './greet | wc -c', /^ *6\n$/],
    ['keeps its empty loop', './delay & sleep 3; ps | grep delay; kill $!', / R .* delay\n$/],
  ])('%s', async (_, command, output) => {
    expect(await guest.run(command)).toEqual({ output: expect.stringMatching(output), status: 0 });
  });

  test('knows the calls that a patch adds, and no others', async () => {
    const patches = [packagePath('test/fixtures/two-teams/two.patch')];
    const member = packagePath('test/fixtures/two-teams/member.c');
    const first = await compileStudentProgram(member, { patches, groups: false });
    expect(await compileStudentProgram(member, { patches })).not.toEqual(first);
    await expect(compileStudentProgram(member)).rejects.toThrow(`${member}:10:20: error: use of undeclared identifier`);
  });

  test('is warned of a real fault, and not of its style', async () => {
    const warnings: string[] = [];
    const program = save('slip.c', '#include <stdio.h>\nmain() {\n  int n = getpid();\n  scanf("%d", n);\n}\n');
    await compileStudentProgram(program, { onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringContaining(`${program}:4:15: warning: format specifies type 'int *'`)]);
  });

  test('includes nothing outside its folder', async () => {
    symlinkSync(save('private.h', '#error was read\n'), join(dirname(save('inner/empty.h', '')), 'link.h'));
    for (const name of ['../private.h', 'link.h']) {
      const program = save('inner/peek.c', `#include "${name}"\n`);
      await expect(compileStudentProgram(program)).rejects.toThrow(`'${name}' file not found`);
    }
  });
});

describe('floating point in software', () => {
  const calculate = async (name: string) => {
    const { output } = await guest.run(`./calculate ${name} <${name}`, 120);
    return output.split('\n').map((line) => line.trim().split(' '));
  };

  test("gives the host's results to the last bit", async () => {
    const rows = await calculate('arithmetic');
    const { fround } = Math;
    for (const [index, [a, b]] of OPERANDS.arithmetic.entries()) {
      const order = Number(a < b) + 2 * Number(a === b) + 4 * Number(a >= b);
      const integers = [bitsOf(a), bitsOf(b) ? bitsOf(a) % bitsOf(b) : 0].map(Number);
      expect(rows[index]?.map(realOf), `operands ${index}`).toEqual([
        ...[a + b, a - b, a * b, a / b, fround(a), fround(fround(a) * fround(b))],
        ...[order, Math.floor(a), ...integers],
      ]);
    }
  });

  test('prints exactly, and has its functions right to 12 digits', async () => {
    const rows = await calculate('functions');
    for (const [index, [a, b]] of OPERANDS.functions.entries()) {
      const [scientific, fixed, ...results] = rows[index] ?? [];
      expect([scientific, fixed]).toEqual([a.toExponential(12).replace(/(?<=e.)\d$/, '0$&'), b.toFixed(3)]);
      const wanted = [Math.sqrt(a), Math.log(a), Math.log10(a), a ** b, Math.exp(b), a % b];
      wanted.push(Math.sin(b), Math.cos(b), Math.atan(b));
      const ratios = results.map((hex, at) => Number(realOf(hex)) / Number(wanted[at]));
      expect(ratios, `${a}, ${b}`).toEqual(wanted.map(() => expect.closeTo(1, 12)));
    }
  });
});
