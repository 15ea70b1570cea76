// Files that release eff6782 wrote. Never record them again: they stand for what users have kept.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/host.ts';
import * as library from '../../src/index.ts';
import { loadPatches } from '../../src/patch/load.ts';
import { stockGuest } from '../support/stock-guest.ts';

const stored = (name) => readFileSync(packagePath('test/fixtures/eff6782', name));
const VALUES = `BuildError GuestError GuestShell INSTRUCTIONS_PER_SECOND InputError MinixSchedError Observer boot
  buildImage compileProgram compileStudentProgram defineExperiment grade judge loadExperiment loadImage measure
  patchFolder patchImage prepareSystem renderHtml renderJunit renderTable renderTrace review runJob startMachine verify`;
const TYPES = `BootOptions Change ClassGrades CommandResult Criteria Experiment ExperimentSpec Finding Grade GradeOptions
  GradedRun Group GroupFigures GroupVerdict ImageOptions Job JobResult Judgement Load LoadOptions LoggedResult Machine
  MachineOptions Measurement Outcome PatchFolderOptions PatchImageOptions PatchReport Policy Process ProcessFigures
  Result ReviewOptions RunOptions Scenario SeenProcess Span System SystemOptions Terminal Timeline TimelineEvent Triple
  Verdict`;

test('the library still has every name', () => {
  expect(Object.keys(library)).toEqual(expect.arrayContaining(VALUES.split(/\s+/)));
  const exported = readFileSync(packagePath('src/index.ts'), 'utf8').match(/(?<=export (type )?\{[^}]*)\w+/g);
  expect(exported).toEqual(expect.arrayContaining(TYPES.split(/\s+/)));
});

describe.each(['boot', 'judge'])('of %s', (command) => {
  const result = JSON.parse(String(stored(`${command}-result.txt`)));

  test('a log gives every field of the verdict that it gave, and holds every check', () => {
    // Instructions were then left out beside a sleeper, with a note that said so.
    const lenient = ({ checks, phases, notes, instructions, ...figures }) => ({
      ...figures,
      ...(instructions && { instructions }),
      notes: expect.arrayContaining(notes.filter((note) => !note.startsWith('Only ticks'))),
      checks: expect.arrayContaining(checks.map((check) => expect.objectContaining(check))),
      ...(phases && { phases: phases.map(lenient) }),
    });
    expect(library.review(stored(`${command}-log.txt`)).verdict).toMatchObject(lenient(result.verdict));
  });

  test('a result can still be made into every report', () => {
    expect(library.renderTable(result.verdict)).toMatch(/^ticks seen +\d.*^PASS/ms);
    expect(library.renderJunit(result)).toMatch(/tests="[1-9]\d*" failures="0"/);
    const [html, trace] = [library.renderHtml(result), library.renderTrace(result)];
    expect(html).toContain('PASS');
    expect(JSON.parse(trace).traceEvents.some(({ ph }) => ph === 'X')).toBe('observation' in result);
    expect(library.renderTable(result.verdict)).not.toMatch(/NaN|undefined/);
  });
});

test('a stock disk that was rebuilt with its patch passes under both policies', async () => {
  const image = await stockGuest({ serial: true, patches: loadPatches(packagePath('test/fixtures/eff6782/patches')) });
  for (const policy of ['counter', 'smooth']) {
    const { verdict } = await library.boot(image, { procs: [2, 1, 1], policy, seconds: 16 });
    expect(verdict).toMatchObject({ outcome: 'pass', policy });
  }
});
