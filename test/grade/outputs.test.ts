import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { renderCsv } from '../../src/grade/csv.ts';
import { feedbackPaths } from '../../src/grade/feedback.ts';
import { renderGradescope } from '../../src/grade/gradescope.ts';
import { classOf, gradeOf } from './class.ts';

test.each(['=1+1', '+1', '-1', '@A1', '\t=1', ' =1', 'a;=1', 'a;"=1'])('%j is no formula in a spreadsheet', (text) => {
  const csv = renderCsv(classOf(gradeOf(text, { id: text, messages: [text], marks: [text] })));
  expect(csv).not.toMatch(/[\n;,][\s"]*[=+@-]/);
  expect(parse(csv, { columns: true })[0].submission.at(-1)).toBe(text.at(-1));
});

test("Gradescope is told that a kernel's output is text", () => {
  const output = '</script>"\n\u0007<b>';
  const graded = classOf(gradeOf('one', { score: 0, messages: [output] }));
  expect(JSON.parse(renderGradescope(graded.grades[0], graded.rubric))).toMatchObject({
    score: 0,
    test_output_format: 'text',
    tests: [{ name: 'lab', score: 0, max_score: 100, visibility: 'visible', output: expect.stringContaining(output) }],
  });
});

test('a page is named after its student, stays in its folder, and takes no name twice', () => {
  const names = ['Zofia Żółć', '../../x', 'ann', 'ANN', 'con', '?'];
  expect(feedbackPaths(names.map((name) => ({ name, id: '' })))).toEqual(
    ['Zofia_Żółć', 'x', 'ann', 'ANN_2', 'con_', '_'].map((stem) => `feedback/${stem}.html`),
  );
});
