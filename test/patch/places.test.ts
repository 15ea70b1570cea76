import { describe, expect, test } from 'vitest';
import { patched } from './helpers.ts';

/** In each source, `@` and a line end mark where the line NEW must land. */
function lands(heading, cases) {
  describe(heading, () => {
    test.each(Object.entries(cases))('%s', (_, marked) => {
      const source = marked.replace('@\n', '').replace('~\n', '');
      const expected = marked.replace('@\n', 'NEW\n').replace('~\n', '\nNEW\n');
      const patch = `@@ ${heading}\nNEW\n`;
      expect(patched(source, patch)).toBe(expected);
      expect(patched(source.replaceAll('\n', '\r\n'), patch)).toBe(
        source.includes('\n') ? expected.replaceAll('\n', '\r\n') : expected,
      );
    });
  });
}

lands('append to struct s', {
  plain: 'struct s {\n int a;\n@\n};\n',
  'past a conditional': 'struct s {\n int a;\n#if X\n int b;\n#endif\n@\n};\n',
  'not an inner struct or a use': 'struct s;\nstruct s *p;\nstruct s {\n struct { int b; } a;\n@\n} v[2];\n',
  'on one line, which is split': 'struct s { int a; ~\n};',
});

lands('insert at start of f', {
  'no declarations': 'void f(void)\n{\n@\n g();\n}\n',
  'old style': 'int f(a, b)\nint a; /* { */\nint (*b)();\n{\n int c;\n@\n c = a;\n}\n',
  'old style with _PROTOTYPE': 'int f(a)\n_PROTOTYPE(int (*a), (void));\n{\n@\n a();\n}\n',
  'unknown type names': 'f()\n{\n t a;\n t **b = {0}, c;\n t (*d)(void);\n struct { int e; } e;\n@\n *b = c;\n}\n',
  'a call with a dereference is a statement': 'f()\n{\n@\n g(*p);\n}\n',
  'return is not a type': 'f()\n{\n@\n return a;\n}\n',
  'a declaration in a conditional': 'f()\n{\n#if X\n int a;\n#endif\n@\n g();\n}\n',
  'a statement in a conditional': 'f()\n{\n int a;\n@\n#if X\n g();\n#endif\n}\n',
  'inside a branch that the i386 always takes': 'f()\n{\n#if CHIP == INTEL\n int a;\n@\n a = 1;\n#endif\n}\n',
  'above the comment of the first statement': 'f()\n{\n int a;\n\n@\n /* about g */\n g();\n}\n',
  'below the comment of the function': 'f()\n{\n/* about f */\n@\n g();\n}\n',
  'a head in each branch': '#if X\nf(int a)\n#else\nf(a) int a;\n#endif\n{\n@\n g();\n}\n',
  'not in comments, strings, macros or calls':
    '/* f() { */\n// f() {\nchar *s = "f() {\\"";\n#define M f() \\\n {\ng() { f(); }\nint f();\nf() {\n@\n}\n',
  'an attribute': '__attribute__((cold)) static void f(void)\n{\n@\n}\n',
});

lands('insert before last return of f', {
  'not an earlier one': 'f()\n{\n if (a) return 1;\n@\n return 0; /* return */\n}\ng() { return 2; }\n',
  'after a label': 'f()\n{\nout:\n@\n return 0;\n}\n',
  'one in each branch': 'f()\n{\n g();\n@\n#if X\n return 1;\n#else\n return 0;\n#endif\n}\n',
  'not one for the 68000': 'f()\n{\n@\n return 0;\n#if CHIP == M68000\n return 1;\n#endif\n}\n',
});

lands('insert at end of f', {
  'past a conditional': 'f()\n{\n#if X\n g();\n#endif\n@\n}\n',
  'before a closing return': 'f()\n{\n g();\n@\n return;\n}\n',
  'after a return that is conditional': 'f()\n{\n if (a) return;\n@\n}\n',
  'the definition for the i386': '#if (CHIP == M68000)\nf() {\n}\n#endif\n#\tif (CHIP == INTEL)\nf() {\n@\n}\n#endif\n',
  'the definition for 32 bits': '#if _WORD_SIZE == 2\nf() {\n}\n#elif X && 0\nf() {\n}\n#else\nf() {\n@\n}\n#endif\n',
  'branches that open the same block': 'f()\n{\n#if X\n if (a) {\n#else\n if (b) {\n#endif\n }\n@\n}\n',
  'a brace and a quote in characters': "f()\n{\n g('}', '\"', '\\'');\n@\n}\n",
});

lands('add case to f', {
  'before default':
    'f() {\n switch (a) {\n case 1: break;\n#if CHIP == M68000\n case 2: g();\n#endif\n@\n default: g();\n }\n}\n',
  'not in an inner switch': 'f() {\n switch (a) {\n case 1: switch (b) { default: ; } break;\n@\n default: ;\n }\n}\n',
  'without default': 'f() {\n switch (a) {\n case 1: return 1;\n@\n }\n}\n',
  'first if a case falls into default': 'f() {\n switch (a) {\n@\n case 1: break;\n case 2:\n default: ;\n }\n}\n',
  'first if the break is conditional': 'f() {\n switch (a) {\n@\n case 1: if (b) break;\n default: ;\n }\n}\n',
  'first if only one build breaks':
    'f() {\n switch (a) {\n@\n case 1: g();\n#if X\n break;\n#endif\n default: ;\n }\n}\n',
});

lands('insert after includes', {
  'after the comment of the last': '#include <a.h>\n#include "b.h" /* one\n two */\n@\nint a;\n',
  'past a conditional': '#include <a.h>\n#if X\n#include "b.h"\n#endif\n@\nint a;\n',
  'not one among the definitions': '#include <a.h>\n@\nf() {}\n#include "b.c"\n',
});

lands('append to file', {
  'inside a guard': '/* a */\n#ifndef A\n#define A\nint a;\n@\n#endif /* A */\n',
  'inside a guard that uses defined': '#if !defined(A)\n#define A\nint a;\n@\n#endif\n',
  'past a conditional that is no guard': '#ifndef A\nint a;\n#endif\n@\n',
  'past a default value': '#ifndef A\n#define A 1\n#endif\nint a;\n@\n',
  'no final line end': 'int a;~\n',
  'before Ctrl-Z': 'int a;\n@\n\x1a',
});

test.each([
  ['t[] = {\n a,\n};\n', 't[] = {\n a,\nNEW\n};\n'],
  ['t[] = {\n a /* , */\n};\n', 't[] = {\n a, /* , */\nNEW\n};\n'],
  ['t[] = {\n {1, 2}\n};\n', 't[] = {\n {1, 2},\nNEW\n};\n'],
  ['t[] = {a};\n', 't[] = {a,\nNEW\n};\n'],
  ['t[] = {\n};\n', 't[] = {\nNEW\n};\n'],
  ['t[] = {\n a,\n#if X\n b\n#endif\n};\n', 't[] = {\n a,\n#if X\n b,\n#endif\nNEW\n};\n'],
  ['t[] = {\n#if X\n a\n#else\n b\n#endif\n};\n', 't[] = {\n#if X\n a\n#else\n b\n#endif\n\t,\nNEW\n};\n'],
])('append to table: %j', (source, expected) => {
  expect(patched(source, '@@ append to table u|t\nNEW\n')).toBe(expected);
});

test('replace body keeps the head and the braces, and later steps see the new text', () => {
  const source = 'f(a)\nint a;\n{ /* kept */\n#if X\n old();\n#endif\n}\n';
  const steps = [
    '@@ replace body of f\n one();\n@@ append to file\ng()\n{\n two();\n}\n',
    '@@ replace body of g\n three();',
  ];
  expect(patched(source, steps)).toBe('f(a)\nint a;\n{ /* kept */\n one();\n}\ng()\n{\n three();\n}\n');
});

test('set define changes the value alone', () => {
  const source = '/* #define N 0 */\n#if 0\n#define N 1\n#endif\n#\tdefine N\t(2 + 3)\t/* c */\n#define E\n';
  expect(patched(source, '@@ set define N 4 * 2\n@@ set define E "a  b"\n')).toBe(
    source.replace('(2 + 3)', '4 * 2').replace('define E', 'define E "a  b"'),
  );
});

test.each([
  ['replace body of f', '/* f() {} */\n', 'there is no function f'],
  [
    'replace body of f',
    '#if X\nf() {}\n#else\nf() {}\n#endif\n',
    'there is more than one function f (src/a.c:2, src/a.c:4)',
  ],
  ['replace body of f', 'g() {\nf() {}\n', 'the { at src/a.c:1 is never closed'],
  ['replace body of f', '#if X\nf(int a) {\n#else\nf() {\n#endif\n}\n', 'the conditional at src/a.c:1 holds only one'],
  ['append to struct s', 'struct s;\n', 'there is no struct s'],
  ['append to table a|b', 'int a[2];\n', 'there is no table a or b'],
  ['add case to f', 'f() {}\n', 'there is no switch in f'],
  ['add case to f', 'f() {\nswitch (a) {}\nswitch (b) {}\n}\n', 'there is more than one switch in f'],
  [
    'insert before last return of f',
    'f() { if (a) return 1; else return 2; }\n',
    'f (src/a.c:1) does not end in a return',
  ],
  [
    'insert at start of f',
    'f() {\n#if X\n int a;\n a = 1;\n#endif\n}\n',
    'the place depends on the conditional at src/a.c:2',
  ],
  [
    'insert before last return of f',
    'f() {\n#if X\n g();\n return;\n#endif\n}\n',
    'the place depends on the conditional',
  ],
  ['insert after includes', 'int a;\n', 'there is no #include'],
])('%s is refused in %j', (heading, source, cause) => {
  expect(() => patched(source, `A comment.\n@@ ${heading}\nNEW\n`)).toThrow(
    `a.c.patch:2: cannot ${heading} in src/a.c: ${cause}`,
  );
});

test.each([
  [
    '@@ replace the body of f\n',
    'a.c.patch:1: "@@ replace the body of f" is not a place. The places are:\n  @@ in PATH',
  ],
  ['@@ append to file\n\n', 'a.c.patch:1: no C follows'],
  ['@@ append to file\ng()\n{\n', 'a.c.patch:3: this { has no }'],
  ['@@ replace body of f\ng();\n}\n', 'a.c.patch:3: this } has no {'],
  ['@@ append to file\n#if X\n', 'a.c.patch:2: this #if has no #endif'],
  ['@@ append to file\nint a;\n/* b\n', 'a.c.patch:3: this comment is never closed'],
  ['@@ set define N 1\nint a;\n', 'a.c.patch:2: only a comment may follow'],
  ['@@ in src/a.c\nint a;\n@@ append to file\nint b;\n', 'a.c.patch:2: only a comment may follow'],
  ['@@ set define N 1\n', 'there is no #define N'],
  ['@@ set define M 1\n', 'M takes arguments'],
  ['', 'a.c.patch is not a patch'],
  ['int a;\n', 'a.c.patch is not a patch'],
])('the patch %j is refused', (patch, message) => {
  expect(() => patched('#define M(a) a\nf() {}\n', patch)).toThrow(message);
});
