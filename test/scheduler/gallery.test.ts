import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { boot } from '../../src/exercise/boot.ts';
import { verify } from '../../src/exercise/verify.ts';
import { packagePath } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';
import { scratchFolder } from '../support/cli.ts';
import { experiment } from '../support/guest.ts';
import { RIGHT } from './gallery/right.ts';
import { replayer, WRONG } from './gallery/wrong.ts';

function imageWith(patch) {
  const path = join(scratchFolder(), 'scheduler.patch');
  writeFileSync(path, patch);
  return buildImage({ patches: [path] });
}

const said = ({ failures, doubts, notes }) => [...failures, ...doubts, ...notes].join('\n');

describe('no pass for a scheduler that', () => {
  test.each(WRONG)('$name', async ({ patch, options, says }) => {
    const { verdict } = await boot(await imageWith(patch), { seconds: 32, ...options });
    expect(`${verdict.outcome}: ${said(verdict)}`).toMatch(/^fail/);
    expect(said(verdict)).toMatch(says);
  });

  test('replays a saved log', async () => {
    const good = await experiment({ seconds: 32 });
    const { verdict, log } = await boot(await imageWith(replayer(good.log.toString('latin1'))), { seconds: 32 });
    expect(log.toString('latin1')).toContain('?seen end');
    expect(verdict).toMatchObject({ outcome: 'fail', kernel: { error: 0 } });
    expect(said(verdict)).toMatch(/follow the number of processes.*but the observer saw/s);
    expect(verify(log).verdict).toEqual(verdict);
  });
});

describe('no fail for', () => {
  const mixes = [
    { seconds: 64 },
    { seconds: 12, procs: [1, 2, 7], weights: [3, 2, 2], load: ['calls', 'cpu', 'cpu'] },
    { seconds: 1, procs: [3, 2, 1], load: ['cpu', 'cpu', 'disk'] },
  ];

  test.each(Object.keys(RIGHT))('%s', async (name) => {
    const image = await imageWith(RIGHT[name]);
    const verdicts = [];
    for (const mix of mixes) verdicts.push((await boot(image, mix)).verdict);
    expect(verdicts.flatMap(({ failures }) => failures)).toEqual([]);
    // The kernel does not know the rounds of these, so their windows are too short.
    expect(`${verdicts[0].outcome} ${said(verdicts[0])}`).toMatch(
      /lottery|18 ticks/.test(name) ? /^inconclusive/ : /^pass/,
    );
  });
});

test('a lottery is too short to tell at first, and passes in the longer window that boot then tries', async () => {
  const patches = [packagePath('test/fixtures/schedulers/lottery.patch')];
  const short = (await experiment({ patches, seconds: 96 })).verdict;
  expect(short).toMatchObject({ ok: false, outcome: 'inconclusive', failures: [] });
  expect(said(short)).toMatch(/chance.*measure for about \d+ s/s);

  const { verdict } = await experiment({ patches, tolerance: 3.5 });
  expect(verdict).toMatchObject({ outcome: 'pass', notes: [expect.stringContaining('96 s were too short to tell')] });
  expect(verdict.windowTicks).toBeGreaterThan(2 * 5760);
});
