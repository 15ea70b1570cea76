import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';
import { unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/host.ts';
import { PHONE, scrollsSideways, useBrowser } from '../support/browser.ts';
import { cli } from '../support/cli.ts';
import { tool } from '../support/tools.ts';
import { rowsIn, TEACHERS_FILES, writeTree, zipOf } from './class.ts';

describe("Moodle's download, of students with a call of their own", () => {
  const cwd = mkdtempSync(join(tmpdir(), 'minix sched-'));
  const read = (...path) => readFileSync(join(cwd, ...path), 'utf8');
  const TEAMS = readFileSync(packagePath('test/fixtures/two-teams/two.patch'));
  const JOIN = 'join: { call: JOINTEAM, m1_i1: pid, m1_i2: value';
  const DIAGNOSIS = 'Each turn is one quantum too long';
  const MARKUP = '<img src=x onerror=document.write(1)>';
  const STUDENTS = {
    [`${MARKUP}_14`]: { 'two.patch': TEAMS, 'join.yaml': `${JOIN}, values: { A: 0, B: 1 } }`, [`${MARKUP}.docx`]: '' },
    'Jan Nowak_11': { 'two.patch': TEAMS, 'join.yaml': `${JOIN} }` },
    'Jan Nowak_12': { 'two.patch': TEAMS },
  };
  const folderOf = (student) => `${student}_assignsubmission_file`;
  const GRADE = ['grade', 'download.zip', '--experiment', 'teams.yaml'];
  let first = {};

  beforeAll(async () => {
    const files = Object.entries(STUDENTS).flatMap(([student, own]) =>
      Object.entries(own).map(([name, contents]) => [`${folderOf(student)}/${name}`, contents]),
    );
    const rows = ['11,Jan Nowak', '12,Jan Nowak', `14,${MARKUP}`, '15,Ewa Lis'].map((row) => `Participant ${row},,5,-`);
    writeTree(cwd, {
      ...TEACHERS_FILES,
      'download.zip': zipOf(Object.fromEntries(files)),
      'book.csv': ['Identifier,Full name,Grade,Maximum Grade,Last modified (grade)', ...rows].join('\n'),
      'teams.yaml': `points: 10
join: { call: SETGROUP, m1_i1: pid, m1_i2: value }
groups: { A: { value: 0 }, B: { value: 2 } }
seconds: 12
tolerance: 10
expect: { shares: { A: 1, B: 2 } }`,
    });
    first = await cli([...GRADE, '--out', 'results', '--gradebook', 'book.csv'], { cwd });
  }, 240_000);
  afterAll(() => rmSync(cwd, { recursive: true, force: true }));

  test('is graded by one experiment, and the row without a join says what it lacks', () => {
    expect(first).toMatchObject({ status: 0, stdout: expect.stringContaining('Check Jan Nowak (12): ') });
    expect(rowsIn(cwd, 'results')).toMatchObject([
      { submission: MARKUP, id: '14', outcome: 'fail', check: '', reason: expect.stringContaining(DIAGNOSIS) },
      { submission: 'Jan Nowak', id: '11', outcome: 'pass', score: '10', check: '' },
      { id: '12', outcome: 'error', reason: expect.stringMatching(/no call SETGROUP.* adds JOINTEAM \(\d+\)/) },
    ]);
  });

  test("the lines that the overview offers serve as the teacher's file, which goes before a student's", async () => {
    const offered = /id="joins".*?<pre>(.*?)<\/pre>/s.exec(read('results/index.html'))[1].replaceAll('&quot;', '"');
    writeTree(cwd, { 'joins.yaml': `${offered}\n14: { ${JOIN} } }` });
    const { stdout } = await cli([...GRADE, '--out', 'again', '--merge', 'results', '--joins', 'joins.yaml'], { cwd });
    expect(stdout).toContain(': 3 pass.');
    expect(read('again/index.html')).not.toContain('id="joins"');
  });

  test("the gradebook and the feedback zip are ready for the upload, and no page holds another's name", () => {
    expect(parse(read('results/gradebook.csv'), { columns: true }).map((row) => row.Grade)).toEqual([
      '5',
      '0',
      '0',
      '',
    ]);
    expect(first.stdout).toMatch(/want of a submission: Ewa Lis \(15\)/);
    const pages = unzipSync(readFileSync(join(cwd, 'results/moodle-feedback.zip')));
    expect(Object.keys(pages)).toEqual(Object.keys(STUDENTS).map((student) => `${folderOf(student)}/feedback.html`));
    const named = (page) => ['onerror=', 'Nowak (11)', 'Nowak (12)'].filter((name) => Buffer.from(page).includes(name));
    expect(Object.values(pages).map(named)).toEqual([['onerror='], ['Nowak (11)'], ['Nowak (12)']]);
  });

  test.each([
    ['m1_i3', 'may not fit its call'],
    ['m1_i2', /^$/],
  ])("a failure with the experiment's value in %s is marked only if the join may be the cause", async (field, mark) => {
    const lab = read('teams.yaml')
      .replace('SETGROUP', 'JOINTEAM')
      .replace('m1_i2', field)
      .replace('value: 2', 'value: 1');
    writeTree(cwd, { 'field.yaml': lab, 'one/Nowak': { 'two.patch': TEAMS } });
    await cli(['grade', 'one', '--out', field, '--experiment', 'field.yaml'], { cwd });
    expect(rowsIn(cwd, field)).toMatchObject([{ outcome: 'fail', check: expect.stringMatching(mark) }]);
  });

  test("a teacher's program that names another call gives that cause, and no path of the host's", async () => {
    writeTree(cwd, { 'one/Nowak': { 'two.patch': TEAMS } });
    await cli(['grade', 'one', '--out', 'program', '--experiment', 'lab.yaml'], { cwd });
    const [{ reason, check }] = rowsIn(cwd, 'program');
    expect(reason).toMatch(/adds JOINTEAM \(\d+\): member\.c:10:\d+: error: .*SETPROCGROUP/);
    expect(check).toContain('its scheduler was not judged');
  });

  describe.skipIf(!tool('chromium'))('in a browser', () => {
    const open = useBrowser();
    const allowed = pathToFileURL(join(cwd, 'results')).href;

    test('the overview sorts, and leads to a page with score, diagnosis, timeline and command', async () => {
      const page = await open(`${allowed}/index.html`, { allowed, viewport: PHONE });
      const ids = () => page.locator('td.id').allTextContents();
      await page.getByRole('button', { name: 'Outcome' }).click();
      expect(await ids()).toEqual(['12', '14', '11']);
      await page.getByRole('button', { name: 'Outcome' }).click();
      expect(await ids()).toEqual(['11', '14', '12']);
      expect([await page.locator('img').count(), await scrollsSideways(page)]).toEqual([0, false]);

      await page.getByRole('link', { name: MARKUP }).click();
      await page.locator('canvas').first().waitFor();
      const text = await page.locator('main').innerText();
      for (const part of [`${MARKUP} (14)`, '0 of 10', 'values: { A: 0, B: 1 }', 'npx minix-sched judge teams.yaml']) {
        expect(text).toContain(part);
      }
      expect(text).toContain(DIAGNOSIS);
      expect([await page.locator('img, a').count(), await scrollsSideways(page)]).toEqual([0, false]);
    });
  });
});
