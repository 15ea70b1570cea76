// The verdict as JUnit XML: a test case for each check, and one for each group's share.
import { percent } from '../judge/numbers.ts';
import type { Judgement, PhaseJudgement, Provenance } from '../judge/verdict.ts';
import { groupDeviations, groupsOf } from './groups.ts';
import { phasesOf } from './headline.ts';
import { type Markup, markup } from './markup.ts';
import { provenanceRows } from './provenance.ts';
import { currentResult, type Ending, groupTitle } from './released.ts';
import { renderTable } from './terminal.ts';
import { signedPercent } from './text.ts';

/** JUnit has nothing between red and green, and a skipped case shows as green, so a doubt is a failure of its own type. */
const ELEMENTS = { fail: 'failure', inconclusive: 'failure', error: 'error', skipped: 'skipped' } as const;

/** A name holds no measured figure, because CI servers follow a test from run to run by its name. */
interface TestCase {
  readonly name: string;
  /** Missing in one that passed. */
  readonly problem?: { readonly type: keyof typeof ELEMENTS; readonly message: string };
  readonly output?: string;
}

function checkCases({ checks, doubts, neededSeconds }: PhaseJudgement): TestCase[] {
  const cure = neededSeconds ? doubts.slice(-1) : [];
  return checks.map(({ name, outcome, messages }) => {
    if (outcome === 'pass') return { name };
    const sentences = outcome === 'fail' ? messages : ['Inconclusive.', ...messages, ...cure];
    return { name, problem: { type: outcome, message: sentences.join(' ') } };
  });
}

function groupCases(phase: PhaseJudgement): TestCase[] {
  const deviations = groupDeviations(phase);
  return groupsOf(phase).flatMap(({ name: group, processes, share, expectedShare }, index): TestCase[] => {
    if ((phase.expected[index] ?? null) === null) return [];
    const name = `the ${groupTitle(phase, group) ?? group} group gets its share`;
    const deviation = deviations[index];
    const reason = processes ? 'Its share was not compared.' : 'It has no processes.';
    if (!deviation) return [{ name, problem: { type: 'skipped', message: reason } }];
    const text = `${percent(share)} for an expected ${percent(expectedShare ?? 0)}: off by ${signedPercent(deviation.off)}`;
    if (deviation.tolerated || phase.ok) return [{ name, output: text }];
    return [{ name, problem: { type: phase.outcome === 'fail' ? 'fail' : 'inconclusive', message: text } }];
  });
}

function verdictCases(verdict: Judgement): TestCase[] {
  const phases = phasesOf(verdict);
  const [first = { name: 'the run is measured' }, ...others] = phases.flatMap((phase, index) =>
    [...checkCases(phase), ...groupCases(phase)].map((testCase) =>
      phases.length > 1 ? { ...testCase, name: `Phase ${index + 1}: ${testCase.name}` } : testCase,
    ),
  );
  return [{ ...first, output: renderTable(verdict) }, ...others];
}

function problemElement({ type, message }: NonNullable<TestCase['problem']>): Markup {
  if (type === 'skipped') return markup`<skipped message="${message}"/>`;
  const [summary] = message.split('\n');
  return markup`<${ELEMENTS[type]} type="${type}" message="${summary}">${message}</${ELEMENTS[type]}>`;
}

function caseElement({ name, problem, output }: TestCase): Markup {
  const children = [problem && problemElement(problem), output && markup`<system-out>${output}</system-out>`];
  return markup`
    <testcase classname="minix-sched" name="${name}" time="0">${children.map((child) => child && markup`\n      ${child}`)}
    </testcase>`;
}

function suite(cases: readonly TestCase[], provenance: Provenance): string {
  const count = (element: string): number =>
    cases.filter(({ problem }) => problem && ELEMENTS[problem.type] === element).length;
  const totals = markup`name="minix-sched" tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" time="0"`;
  const properties = provenanceRows(provenance).map(
    ([name, value]) => markup`\n      <property name="${name}" value="${value}"/>`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${totals}>
  <testsuite ${totals} skipped="${count('skipped')}">
    <properties>${properties}
    </properties>${cases.map(caseElement)}
  </testsuite>
</testsuites>
`.source;
}

/** JUnit XML for a CI server. It holds a failure or an error exactly when the run is not ok. */
export function renderJunit(ending: Ending): string {
  if (!('verdict' in ending)) {
    const problem = { type: 'error', message: ending.message } as const;
    return suite([{ name: 'the run ends in a verdict', problem }], ending.provenance);
  }
  const { verdict } = currentResult(ending);
  return suite(verdictCases(verdict), verdict.provenance);
}
