import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Output } from '../../src/machine/output.ts';
import { ScreenReader } from '../../src/machine/screen-reader.ts';

test('text is read once, in order, however it arrives', () => {
  const output = new Output();
  const lines = Array.from({ length: 3000 }, (_, index) => `line ${index}\n`);
  const mark = /line \d*00\n/;
  let read = '';
  for (const character of `${lines.join('')}line 00\n`) {
    output.append(character);
    if (character === '\n') read += output.take(mark) ?? '';
  }
  expect(read).toBe(`${lines.join('')}line 00\n`);
  expect(output.from(0)).toBe(read);
  expect(output.take(mark)).toBeUndefined();
});

test('^ means the start of the unread text, however much there is', () => {
  const output = new Output();
  const pattern = /^b/;
  output.append('a');
  for (let count = 0; count < 100; count++) {
    output.append('b'.repeat(1000));
    expect(output.take(pattern)).toBeUndefined();
  }
  expect([output.take(/a/), output.take(pattern)]).toEqual(['a', 'b']);
});

test('with a limit, old text is forgotten and new text still matches', () => {
  const output = new Output(10_000);
  for (const character of `first${'.'.repeat(100_000)}last`) output.append(character);
  expect(output.from(0).length).toBeGreaterThanOrEqual(10_000);
  expect(output.take(/first|last/)).toMatch(/^\.{9000,20000}last$/);
});

test.each(['by moving its origin', 'by copying'])('a screen that scrolls %s gives back its text', (how) => {
  const [width, height] = [12, 6];
  const bursts = fc.array(fc.array(fc.stringMatching(/^[ab]{0,6}$/), { maxLength: height - 2 }));
  const property = fc.property(bursts, (groups) => {
    const reader = new ScreenReader();
    const printed = [];
    let text = '';
    for (const group of groups) {
      // Without an origin to go by, equal lines cannot be told from a screen that stands still.
      for (const line of group) printed.push(how === 'by copying' ? `${printed.length}${line}` : line);
      const top = Math.max(0, printed.length + 1 - height);
      const rows = Array.from({ length: height }, (_, row) => (printed[top + row] ?? '').padEnd(width));
      const origin = how === 'by copying' ? 0 : top * width;
      text += reader.read({ rows, origin, cursor: { row: printed.length - top, column: 0 } }, true);
    }
    expect(text).toBe(printed.map((line) => `${line}\n`).join(''));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
