// JUnit XML. A verdict has a test case for each check, and one for each group's share.
import { phaseTitle } from '../judge/conclude.ts';
import { percent } from '../judge/numbers.ts';
import type { ErrorReport, Judgement, PhaseJudgement, Provenance, Result } from '../judge/verdict.ts';
import { groupTitle } from './exercise.ts';
import { groupDeviations, groupsOf } from './groups.ts';
import { phasesOf } from './headline.ts';
import { type Markup, markup } from './markup.ts';
import { provenanceRows } from './provenance.ts';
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

interface TestSuite {
  readonly name: string;
  readonly cases: readonly TestCase[];
  readonly provenance?: Provenance;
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
    const got =
      phase.countedBy === 'ticks'
        ? `${percent(share)} for an expected ${percent(expectedShare ?? 0)}`
        : 'By instructions';
    const text = `${got}: off by ${signedPercent(deviation.off)}`;
    if (deviation.tolerated || phase.ok) return [{ name, output: text }];
    return [{ name, problem: { type: phase.outcome === 'fail' ? 'fail' : 'inconclusive', message: text } }];
  });
}

function verdictCases(verdict: Judgement): TestCase[] {
  const phases = phasesOf(verdict);
  const [first = { name: 'the run is measured' }, ...others] = phases.flatMap((phase, index) =>
    [...checkCases(phase), ...groupCases(phase)].map((testCase) =>
      phases.length > 1 ? { ...testCase, name: `${phaseTitle(phase, index)}: ${testCase.name}` } : testCase,
    ),
  );
  return [{ ...first, output: renderTable(verdict) }, ...others];
}

function problemElement({ type, message }: NonNullable<TestCase['problem']>): Markup {
  if (type === 'skipped') return markup`<skipped message="${message}"/>`;
  const [summary] = message.split('\n');
  return markup`<${ELEMENTS[type]} type="${type}" message="${summary}">${message}</${ELEMENTS[type]}>`;
}

function caseElement(suite: string, { name, problem, output }: TestCase): Markup {
  const children = [problem && problemElement(problem), output && markup`<system-out>${output}</system-out>`];
  return markup`
    <testcase classname="${suite}" name="${name}" time="0">${children.map((child) => child && markup`\n      ${child}`)}
    </testcase>`;
}

function count(cases: readonly TestCase[], element: string): number {
  return cases.filter(({ problem }) => problem && ELEMENTS[problem.type] === element).length;
}

function totals(name: string, cases: readonly TestCase[]): Markup {
  return markup`name="${name}" tests="${cases.length}" failures="${count(cases, 'failure')}" errors="${count(cases, 'error')}" time="0"`;
}

function suiteElement({ name, cases, provenance }: TestSuite): Markup {
  const properties = (provenance ? provenanceRows(provenance) : []).map(
    ([key, value]) => markup`\n      <property name="${key}" value="${value}"/>`,
  );
  return markup`
  <testsuite ${totals(name, cases)} skipped="${count(cases, 'skipped')}">
    <properties>${properties}
    </properties>${cases.map((testCase) => caseElement(name, testCase))}
  </testsuite>`;
}

export function renderSuites(suites: readonly TestSuite[]): string {
  const all = suites.flatMap(({ cases }) => cases);
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${totals('minix-sched', all)}>${suites.map(suiteElement)}
</testsuites>
`.source;
}

/** JUnit XML for a CI server. It holds a failure or an error exactly when the run is not ok. */
export function renderJunit(result: Result | ErrorReport): string {
  const name = 'minix-sched';
  if ('verdict' in result) return renderSuites([{ ...result.verdict, name, cases: verdictCases(result.verdict) }]);
  const problem = { type: 'error', message: result.message } as const;
  return renderSuites([{ ...result, name, cases: [{ name: 'the run ends in a verdict', problem }] }]);
}
