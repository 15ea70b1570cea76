// Keeps a served lab up to date: builds it again on each save, and gives it the verdict on its kernel.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MinixSchedError } from '../errors.ts';
import { readInput } from '../host.ts';
import { Snapshot } from '../project/saves.ts';
import type { LiveSite } from '../web/live-site.ts';
import type { Site } from '../web/site.ts';
import { imageOptions } from './image.ts';
import { endProgress, note } from './progress.ts';
import { type Arguments, projectFor } from './project.ts';
import { type Ending, Runner, verdictLine } from './runner.ts';
import { describeSave, inputsOf } from './watch.ts';

/** The flags that chose the system, as they were typed. */
function systemFlags(argv: Arguments): string[] {
  return [...Object.keys(imageOptions), 'project'].flatMap((flag) =>
    [argv[flag] ?? []].flat().map((value) => (value === false ? `--no-${flag}` : `--${flag}=${value}`)),
  );
}

export class Follower {
  readonly #argv: Arguments;
  readonly #runner = new Runner({ shown: false });
  readonly #scratch = mkdtempSync(join(tmpdir(), 'minix-sched-'));
  readonly #report = join(this.#scratch, 'report.html');

  /** `argv` is not filled in from the project file, which may change. */
  constructor(argv: Arguments) {
    this.#argv = argv;
    process.on('exit', () => rmSync(this.#scratch, { recursive: true, force: true }));
  }

  /** Take it before a build, so that a save during the build is noticed. */
  async snapshot(): Promise<Snapshot> {
    return new Snapshot(await inputsOf(this.#argv));
  }

  async #startJudging(lab: LiveSite): Promise<void> {
    const hasExperiment = (await projectFor(this.#argv))?.settings.experiment !== undefined;
    if (!hasExperiment && !lab.hasExercise) return lab.tell({ activity: undefined, verdict: undefined });
    lab.tell({ activity: 'Judging…' });
    const outputs = ['--log', join(this.#scratch, 'serial.log'), '--report', this.#report];
    const onEnd = (ending: Ending | undefined): void => {
      if (!ending) return;
      const line = verdictLine(ending) ?? `No verdict: ${ending.error?.split('\n')[0]}`;
      const report = existsSync(this.#report) ? readInput(this.#report) : undefined;
      lab.tell({ activity: undefined, verdict: { line, text: ending.error ?? ending.output } }, report);
      note(line);
    };
    void this.#runner.run([hasExperiment ? 'judge' : 'boot', ...systemFlags(this.#argv), ...outputs]).then(onEnd);
  }

  async follow(lab: LiveSite, first: Snapshot, build: () => Promise<Site>): Promise<never> {
    await this.#startJudging(lab);
    for (let snapshot = first; ; ) {
      const saved = describeSave(await snapshot.nextSave());
      note(saved);
      await this.#runner.drop();
      lab.tell({ activity: `${saved}. Building…` });
      snapshot = await this.snapshot();
      try {
        lab.replace(await build());
        await this.#startJudging(lab);
      } catch (error) {
        if (!(error instanceof MinixSchedError)) throw error;
        note(`minix-sched: ${error.message}`);
        lab.tell({ activity: 'The kernel from before this save still runs.', problem: error.message });
      }
      endProgress();
    }
  }
}
