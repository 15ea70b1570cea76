import { afterAll, expect, test } from 'vitest';
import { caseNames, Guest } from './harness.ts';

const guest = new Guest({ programs: ['verdicts'], seconds: 5 });
afterAll(() => guest.close());

const FAILURES = {
  is_false: /verdicts\.c:\d+: 1 > 2 is false/,
  differs: /1 \+ 1 is 2 \(0x2\), not 3/,
  differs_in_text: /is "one", not "two"/,
  call_fails: /failed: No such file/,
  call_succeeds: /gave 0 with/,
  wrong_errno: /not -1 with "Permission denied"/,
  wrong_exit: /is 256 \(0x100\), not 0/,
  not_killed: /is 0 \(0\), not 9/,
  fails_in_child: /0 is false/,
  child_runs_on: /no child runs on/,
  exits_early: /exited early with status 0/,
  crashes: /killed by signal 11/,
  hangs: /did not answer within 5/,
  left_out: /no such case/,
};

test('every TEST in the source is found, also one that was not compiled', () => {
  expect(caseNames('verdicts')).toEqual(['passes', ...Object.keys(FAILURES)]);
  expect(() => caseNames('check')).toThrow('has no TEST');
});

test.each(Object.entries(FAILURES))('the case %s goes red, and the next one passes', async (name, reason) => {
  await expect(guest.runCase('verdicts', name)).rejects.toThrow(reason);
  await expect(guest.runCase('verdicts', 'passes')).resolves.toBeUndefined();
});
