// What a user of the library might write. install.long.test.ts compiles and runs it beside the installed package.
const hostClocks = () => [Date, Date.now, performance, performance.now, setTimeout];
const before = hostClocks();
const library = await import('minix-sched');
const { buildImage, GuestShell, InputError, measure, patchImage, renderHtml, renderJunit, startMachine, verify } =
  library;

const disk: Uint8Array = await buildImage();
const machine: import('minix-sched').Machine = await startMachine({ disk });
const { output } = await new GuestShell(machine.serial).run('echo hello');
const log = await measure(machine.serial, { procs: [1, 1, 1], weights: [3, 2, 1], seconds: 12 });
const measurement = verify(log, { tolerance: 1 });
const verdict: import('minix-sched').Verdict = measurement.verdict;

const experiment = library.defineExperiment({
  groups: { A: './int1', B: './io1' },
  seconds: 12,
  expect: { shares: { A: 5, B: 1 } },
});
const judged = await library.judge((await library.prepareSystem()).bytes, experiment);
const outcome: import('minix-sched').Outcome = library.review(judged.log).verdict.outcome;
const options: import('minix-sched').GradeOptions = { out: 'results', jobs: 1 };
const { grades } = await library.grade('class', options);

function refuses(action: () => unknown): boolean {
  try {
    action();
    return false;
  } catch (error) {
    return error instanceof InputError;
  }
}

console.log(
  JSON.stringify({
    names: Object.keys(library),
    output,
    outcome,
    grades: grades.map((grade) => `${grade.submission} ${grade.outcome}`),
    ok: verdict.ok,
    expected: verdict.expected,
    reports: [renderHtml(measurement).slice(0, 15), renderJunit(measurement).slice(0, 5)],
    // @ts-expect-error: a ratio has three parts.
    refusals: [refuses(() => verify(log, { expect: [5, 2] })), refuses(() => patchImage(new Uint8Array(4096)))],
    clocksUntouched: hostClocks().every((clock, index) => clock === before[index]),
  }),
);
