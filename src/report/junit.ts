// The verdict as JUnit XML: one test case for the whole, and one for each group's share.
import { GROUP_TITLES, tripleOf } from '../measure/exercise/groups.ts';
import { percent, type Verdict } from '../measure/exercise/verdict.ts';
import type { Measurement } from '../measure/verify.ts';
import { groupDeviations, signedPercent } from './figures.ts';
import { type Markup, markup } from './markup.ts';
import { renderTable } from './terminal.ts';

/** A name holds no measured figure, because CI servers follow a test from run to run by its name. */
interface TestCase {
  readonly name: string;
  readonly failure?: string;
  readonly skipped?: string;
  readonly output?: string;
}

function groupCases(verdict: Verdict): readonly TestCase[] {
  const deviations = groupDeviations(verdict);
  return tripleOf((group, index) => {
    const name = `the ${GROUP_TITLES[group]} group gets its share`;
    const { processes, share, expectedShare } = verdict.groups[group];
    const deviation = deviations[index];
    if (!deviation) return { name, skipped: processes ? 'It did not want its whole share.' : 'It has no processes.' };
    const output = `${percent(share)} for an expected ${percent(expectedShare ?? 0)}: off by ${signedPercent(deviation.off)}`;
    return deviation.tolerated ? { name, output } : { name, failure: output };
  });
}

function wholeCase({ verdict, processes }: Measurement): TestCase {
  const members = processes
    .filter(({ group }) => group !== 'base')
    .map(({ pid, name, group, ticks }) => `${name} (pid ${pid}, ${group}): ${ticks} ticks`);
  return {
    name: `the CPU is shared ${verdict.expected.join(':')}`,
    failure: verdict.ok ? undefined : verdict.failures.join(' '),
    output: [renderTable(verdict), '', ...members].join('\n').trimEnd(),
  };
}

function caseElement({ name, failure, skipped, output }: TestCase): Markup {
  const children = [
    failure !== undefined && markup`<failure message="${failure}">${failure}</failure>`,
    skipped !== undefined && markup`<skipped message="${skipped}"/>`,
    output !== undefined && markup`<system-out>${output}</system-out>`,
  ];
  return markup`
    <testcase classname="minix-sched" name="${name}" time="0">${children.map((child) => child && markup`\n      ${child}`)}
    </testcase>`;
}

/** JUnit XML for a CI server. It holds a failure exactly when the verdict is not ok. */
export function renderJunit(measurement: Measurement): string {
  const cases = [wholeCase(measurement), ...groupCases(measurement.verdict)];
  const count = (key: keyof TestCase): number => cases.filter((testCase) => testCase[key] !== undefined).length;
  const totals = markup`name="minix-sched" tests="${cases.length}" failures="${count('failure')}" errors="0" time="0"`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${totals}>
  <testsuite ${totals} skipped="${count('skipped')}">${cases.map(caseElement)}
  </testsuite>
</testsuites>
`.source;
}
