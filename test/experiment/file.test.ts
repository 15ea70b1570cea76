import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { experimentFromFlags } from '../../src/experiment/flags.ts';
import { loadExperiment } from '../../src/experiment/load.ts';
import { jsonSchema } from '../../src/experiment/schema.ts';
import { packagePath } from '../../src/host.ts';
import { scratchFolder } from '../support/cli.ts';

const MANUAL = /```yaml\n(.*?)```/s.exec(readFileSync(packagePath('docs/experiments.md'), 'utf8'))[1];

function load(contents, folder = scratchFolder()) {
  for (const name of ['spin.c', 'setshare.c']) writeFileSync(join(folder, name), '');
  writeFileSync(join(folder, 'lab.yaml'), contents);
  return loadExperiment(join(folder, 'lab.yaml'));
}

test("the manual's example reads as it says", () => {
  expect(load(MANUAL)).toMatchObject({
    name: 'lab',
    commands: [{ line: './spin 0' }, { line: './spin 0' }, { line: './spin 1' }],
    groups: [
      { name: 'A', selectors: [{ index: 0 }, { index: 1 }] },
      { name: 'B', selectors: [{ index: 2 }] },
    ],
    phases: [
      {
        seconds: 60,
        checks: [
          {
            kind: 'shares',
            shares: [
              ['A', 1],
              ['B', 2],
            ],
          },
          { kind: 'even', group: 'A' },
        ],
      },
      { run: ['./setshare 0'], seconds: 30, checks: [{ kind: 'only-when-idle', group: 'A' }] },
    ],
  });
});

test('it reads the same however it was saved', () => {
  const text = `# średnia\n${MANUAL.replaceAll('A', 'Żółć')}`;
  const latin2 = Buffer.from(
    [...text].map((c) => ({ ś: 0xb6, Ż: 0xaf, ó: 0xf3, ł: 0xb3, ć: 0xe6 })[c] ?? c.charCodeAt(0)),
  );
  const folder = scratchFolder();
  const plain = load(text, folder);
  expect(plain.groups[0].name).toBe('Żółć');
  const utf16 = () => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  const fenced = `\`\`\`yaml\n${text}\`\`\`\n`;
  for (const saved of [fenced, `\ufeff${text}`, text.replaceAll('\n', '\r\n'), utf16(), utf16().swap16(), latin2]) {
    expect(load(saved, folder)).toEqual(plain);
  }
});

test('groups keep the order of the file, whatever their names', () => {
  const { phases } = load('groups:\n  2: ./a\n  1: ./b\n  constructor: ./c\nexpect: { shares: 1:2:3, even: 2 }');
  expect(phases[0].checks[0].shares).toEqual([
    ['2', 1],
    ['1', 2],
    ['constructor', 3],
  ]);
});

test.each([
  ['programs:', 'programms:', ':1: "programms" is not known here. Did you mean "programs"?'],
  ['spin.c', 'spinn.c', ':1: there is no file spinn.c. Did you mean "spin.c"?'],
  ['count', 'cuont', ':3: "cuont" is not known here. Did you mean "count"?'],
  ['count: 2', 'count: 0', ':3: "count" must be at least 1'],
  ['count: 2', 'count: 1.5', ':3: "count" must be a whole number'],
  ['count: 2', 'pid: evn', ':3: "pid" is not known. Did you mean "even"?'],
  ['count: 2', 'call: { m1_l2: 1 }', ':3: "m1_l2" is not known here. Did you mean'],
  ['B: ./spin 1', 'B:', ':4: "B" must be text, or keys with values'],
  ['B: ./spin 1', 'B: { count: 2 }', ':4: B needs one of run'],
  ['  B: ./spin 1', '\tB: ./spin 1', ':4: Tabs are not allowed as indentation. Indent with spaces.'],
  ['B: ./spin 1', 'A: ./spin 1', ':4: Map keys must be unique. Give each key once'],
  ['seconds: 60', 'seconds: 60s', ':6: "seconds" must be a number, without a unit'],
  ['shares', 'share', ':7: "share" is not known here. Did you mean "shares"?'],
  ['B: 2', 'b: 2', ':7: there is no group "b". Did you mean "B"?'],
  ['A: 1, B: 2', 'A: 0, B: 0', ':7: "shares" needs two parts or more, not all 0'],
  ['A: 1, B: 2', 'A: -1, B: 2', ':7: "A" must be at least 0'],
  ['{ A: 1, B: 2 }', '1:2:3', ':7: "shares" needs one part for each of A, B'],
  [
    'only-when-idle: [A]',
    'only_when_idle: [A]',
    ':10: "only_when_idle" is not known here. Did you mean "only-when-idle"?',
  ],
  ['only-when-idle: [A]', 'priority: [A, C]', ':10: there is no group "C". The choices are A and B.'],
  ['    seconds: 30\n    expect', '    seconds: 30\nexpect', ':10: "expect" belongs inside one of the phases'],
  [MANUAL, '', 'is empty'],
  [MANUAL, 'hello', ':1: an experiment must be keys with values'],
])('a mistake is reported with its line: %j to %j', (right, wrong, message) => {
  expect(() => load(MANUAL.replace(right, wrong))).toThrow(message);
});

test("the editors' schema is the one that files are checked by", () => {
  expect(JSON.parse(readFileSync(packagePath('docs/experiment.schema.json'), 'utf8'))).toEqual(jsonSchema());
});

test('flags start commands in their order, and a name given twice gets both', () => {
  const groups = [
    ['B', './b &'],
    ['A', './a'],
    ['B', '@call number=79, m1_i2 = 1 pid=m1_i1'],
  ];
  expect(experimentFromFlags({ groups: groups.map(([name, pick]) => ({ name, pick })), expect: [2, 0] })).toMatchObject(
    {
      commands: [{ line: './b' }, { line: './a' }],
      groups: [
        { name: 'B', selectors: [{ index: 0 }, { by: 'call', number: 79, where: { m1_i2: 1 }, pid: 'm1_i1' }] },
        { name: 'A', selectors: [{ index: 1 }] },
      ],
      phases: [
        {
          checks: [
            {
              shares: [
                ['B', 2],
                ['A', 0],
              ],
            },
          ],
        },
      ],
    },
  );
});
