import { describe, expect, test } from 'vitest';
import { listSubmissions } from '../../src/grade/submissions.ts';
import { readWork } from '../../src/grade/work.ts';
import { choosePatches } from '../../src/solution/patches.ts';
import { PACKERS, zip } from '../archive/pack.ts';
import { workFolder } from './class.ts';

const patch = (mark) => `@@ replace body of sched\n  /* ${mark} */\n  pick_proc();\n`;
const below = (folder, files) => Object.fromEntries(Object.entries(files).map(([name, one]) => [folder + name, one]));
const NOTE = '<html><body><p>Sorry, it is <b>late</b> &amp; short</p></body></html>';

/** Each row with the marks of the patches that would be graded, and what the teacher is asked to look at. */
function rowsOf(path) {
  const { submissions, strays } = listSubmissions(path, []);
  const rows = submissions.map((submission) => {
    const { content, marks } = readWork(submission);
    const { patches, doubts } = content.files?.length ? choosePatches(content) : { patches: [], doubts: [] };
    const graded = patches.map(({ bytes }) => /\/\* (.*) \*\//.exec(Buffer.from(bytes).toString())?.[1]).join();
    const { name, id, late } = submission;
    return [name, id, graded, ...(late ? ['late'] : []), ...new Set([...marks, ...doubts])];
  });
  return [...rows, ...strays];
}

/** The ways in which a teacher may hand over one download, as the files and the path that is given. */
const WAYS = {
  'as it is': (files) => [{ 'download.zip': zip(files) }, 'download.zip'],
  'inside the class folder': (files) => [{ class: { 'download.zip': zip(files) } }, 'class'],
  unpacked: (files) => [{ class: files }, 'class'],
  'unpacked into a folder of its own': (files) => [{ class: { download: files } }, 'class'],
  'beside its unpacked copy': (files) => [{ class: { 'download.zip': zip(files), download: files } }, 'class'],
  'packed again': async (files) => [{ 'all.7z': await PACKERS['lab.7z'](below('download/', files)) }, 'all.7z'],
};

async function moodle(name) {
  const files = [
    ['Jan Nowak_11', 'file', 'lab.zip', zip({ 'lab/proc.c.patch': patch('first Jan') })],
    ['Jan Nowak_12', 'file', 'lab.tar.gz', PACKERS['lab.tar.gz']({ 'proc.c.patch': patch('second Jan') })],
    ['Jan Nowak_12', 'onlinetext', 'onlinetext.html', NOTE],
    ['Participant_14', 'file', 'lab.rar', PACKERS['rar5.rar']({ 'proc.c.patch': patch('blind') })],
    ['Team 7_3', 'file', 'lab.7z', await PACKERS['lab.7z']({ 'proc.c.patch': patch('team') })],
    ['Zofia Żółć_13', 'file', 'proc.c.patch', patch('old')],
    ['Zofia Żółć_13', 'file', 'proc.c (1).patch', patch('corrected')],
  ];
  return Object.fromEntries(files.map(([who, kind, file, contents]) => [name(who, kind, file), contents]));
}

const TYPED = 'The student also typed a note, which was not graded: "Sorry, it is late & short"';
const MOODLE_ROWS = [
  ['Jan Nowak', '11', 'first Jan'],
  ['Jan Nowak', '12', 'second Jan', TYPED],
  ['Participant', '14', 'blind'],
  ['Team 7', '3', 'team'],
  ['Zofia Żółć', '13', 'corrected', 'proc.c.patch was left out: another version of proc.c (1).patch.'],
];

const LAYOUTS = {
  'Moodle 4.1': [() => moodle((who, kind, file) => `${who}_assignsubmission_${kind}/${file}`), MOODLE_ROWS],
  'an older Moodle': [() => moodle((who, kind, file) => `${who}_assignsubmission_${kind}_/${file}`), MOODLE_ROWS],
  'Moodle without folders': [() => moodle((who, kind, file) => `${who}_assignsubmission_${kind}_${file}`), MOODLE_ROWS],
  Canvas: [
    () => ({
      'nowakjan_101_9001_lab.zip': zip({ 'proc.c.patch': patch('first Jan') }),
      'nowakjan_102_9002_proc.c-1.patch': patch('only one'),
      'kowalskaewa_LATE_103_9003_proc.c.patch': patch('old'),
      'kowalskaewa_LATE_103_9004_proc.c-1.patch': patch('corrected'),
      "o'neil-smithann_104_9005_my_lab_2.tar.gz": PACKERS['lab.tar.gz']({ 'proc.c.patch': patch('Ann') }),
      "o'neil-smithann_104_text.html": NOTE,
      'żakola_105_link.html': '<body><a href="https://example.com/ola">Click</a></body>',
    }),
    [
      ['kowalskaewa', '103', 'corrected', 'late', 'proc.c.patch was left out: another version of proc.c-1.patch.'],
      ['nowakjan', '101', 'first Jan'],
      ['nowakjan', '102', 'only one'],
      ["o'neil-smithann", '104', 'Ann', TYPED],
      ['żakola', '105', '', expect.stringContaining('"https://example.com/ola Click"')],
    ],
  ],
  'anonymous Canvas': [
    () => ({ 'anon_a1B2c_9001_proc.c.patch': patch('one'), 'LATE_anon_Zz9x8_9002_proc.c.patch': patch('two') }),
    [
      ['anon', 'Zz9x8', 'two', 'late'],
      ['anon', 'a1B2c', 'one'],
    ],
  ],
  'GitHub Classroom': [
    () => ({
      'lab-2-submissions/lab-2-ann-lee/proc.c.patch': patch('Ann'),
      'lab-2-submissions/lab-2-ann-lee/.git/HEAD': 'ref',
      'lab-2-submissions/lab-2-ann-wu/src/proc.c.patch': patch('other Ann'),
    }),
    [
      ['lab-2-ann-lee', 'ann-lee', 'Ann'],
      ['lab-2-ann-wu', 'ann-wu', 'other Ann'],
    ],
  ],
};

describe.each(Object.entries(LAYOUTS))('a download from %s', (_, [download, expected]) => {
  test.each(Object.entries(WAYS))('gives a row for each student, %s', async (_, handOver) => {
    const [files, path] = await handOver(await download());
    expect(rowsOf(workFolder(files)(path))).toEqual(expected);
  });
});

test("without a platform, each folder, archive, disk or patch is a student's, and other files are named", () => {
  const names = ['a.zip', 'B.ZIP', 'c.tar.gz', 'd.rar', 'e.7z', 'f.img', 'g.patch', 'proc.c.patch', 'list.txt'];
  const files = Object.fromEntries(names.map((name) => [name, '']));
  const at = workFolder({ class: { ...files, a: {}, 'z\u0307': {}, '.git': {}, results: {} } });
  const { submissions, strays } = listSubmissions(at('class'), [at('class/results')]);
  expect(submissions.map(({ name }) => name)).toEqual(['B', 'a', 'a.zip', 'c', 'd', 'e', 'f', 'g', 'ż']);
  expect(strays).toEqual(['list.txt', 'proc.c.patch']);
});

test.each([
  [['lab_2_1_nowak.zip', 'lab_2_1_kowalska.zip']],
  [['lab_2_1_nowak.zip', 'lab_2_2_kowalska.zip']],
  [['nowak_2024_11_lab.zip', 'kowalska_2024_12_lab.zip']],
])("%j only look like Canvas's, and stay a student each", (names) => {
  const at = workFolder({ class: Object.fromEntries(names.map((name) => [name, zip({ 'a.patch': patch(name) })])) });
  expect(rowsOf(at('class'))).toEqual(names.toSorted().map((name) => [name.replace('.zip', ''), '', name]));
});

test('names in a zip from a Polish Windows are read as they were meant', () => {
  const name = Buffer.from('Pawe\x88 \xbd\xa2\x88\x86_13_assignsubmission_file/proc.c.patch', 'latin1');
  const at = workFolder({ 'download.zip': zip([{ name, contents: patch('his') }]) });
  expect(rowsOf(at('download.zip'))).toEqual([['Paweł Żółć', '13', 'his']]);
});

test("what a student packs is that student's, even if it looks like a download", () => {
  const theirs = { 'Jan Nowak_11_assignsubmission_file/proc.c.patch': patch('forged') };
  const at = workFolder({
    'download.zip': zip({
      'Jan Nowak_11_assignsubmission_file/proc.c.patch': patch('own'),
      'Ewa Lis_12_assignsubmission_file/lab.zip': zip(theirs),
    }),
  });
  expect(rowsOf(at('download.zip'))).toEqual([
    ['Ewa Lis', '12', 'forged'],
    ['Jan Nowak', '11', 'own'],
  ]);
});

test('a download that is cut off is refused, and a student whose archive is keeps a marked row', () => {
  const cut = zip({ 'proc.c.patch': patch('cut') }).subarray(0, 60);
  const at = workFolder({ 'cut.zip': cut, 'download.zip': zip({ 'Ewa Lis_12_assignsubmission_file/lab.zip': cut }) });
  expect(() => rowsOf(at('cut.zip'))).toThrow(/cannot unpack .*cut\.zip/);
  expect(rowsOf(at('download.zip'))).toEqual([['Ewa Lis', '12', '', expect.stringMatching(/^lab.zip was left out/)]]);
});
