// Runs a task in a process of its own, so that nothing a submission does can stop the class.
import { fork } from 'node:child_process';
import { GuestError } from '../errors.ts';
import { packagePath } from '../host.ts';
import { HAS_GROUPS, killGroup } from './process-group.ts';
import type { Limits, Remarks, RunFiles } from './records.ts';
import { failedRun } from './run-files.ts';
import type { Progress, Task } from './task.ts';

const KEPT_STDERR = 1000;
/** The longest that a timer can wait. */
const LONGEST_MS = 2 ** 31 - 1;

/** How a process ended before its last run. */
interface Interruption {
  readonly files: RunFiles;
  readonly wasBuilt: boolean;
}

function overLimit(by: keyof Limits, limits: Limits, wasBuilt: boolean): GuestError {
  const [limit, flag] =
    by === 'seconds' ? [`${limits.seconds} s`, 'time-limit'] : [`${limits.megabytes} MB`, 'memory-limit'];
  return new GuestError(`the ${wasBuilt ? 'run' : 'build'} took more than ${limit} on the host (--${flag})`);
}

function attempt(task: Task, onRun: (files: RunFiles) => void): Promise<Interruption | undefined> {
  const { limits, trials } = task;
  const child = fork(packagePath('dist/grade-worker.js'), {
    detached: HAS_GROUPS,
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  return new Promise((resolve, reject) => {
    let remarks: Remarks | undefined;
    let runs = 0;
    let stderr = '';
    let isOver = false;
    const end = (): void => {
      if (!isOver && child.pid) killGroup(child.pid);
      isOver = true;
      clearTimeout(timer);
    };
    const interrupt = (error: Error, stoppedBy?: Limits): void => {
      if (isOver) return;
      end();
      resolve({ files: failedRun(error, { ...remarks, stoppedBy }), wasBuilt: remarks !== undefined });
    };
    const stop = (by: keyof Limits): void => interrupt(overLimit(by, limits, remarks !== undefined), limits);
    const timer = setTimeout(() => stop('seconds'), Math.min(limits.seconds * 1000, LONGEST_MS));
    const fail = (error: unknown): void => {
      end();
      reject(error);
    };
    const hear = (progress: Progress): void => {
      timer.refresh();
      if (progress.kind === 'stopped') stop(progress.by);
      else if (progress.kind === 'built') remarks = progress.remarks;
      else if (progress.kind === 'run') {
        onRun(progress.files);
        if (++runs < trials.length) return;
        end();
        resolve(undefined);
      }
    };

    child.on('message', (progress: Progress) => {
      try {
        if (!isOver) hear(progress);
      } catch (error) {
        fail(error);
      }
    });
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      stderr = (stderr + text).slice(-KEPT_STDERR);
    });
    child.on('error', fail);
    child.on('close', (status, signal) => {
      interrupt(new Error(`its process ended with ${signal ?? `status ${status}`}\n${stderr}`.trim()));
    });
    // If the process is gone before it has read this, 'close' says so.
    child.send(task, () => {});
  });
}

/** Calls `onRun` once for each trial, in order. A run that is stopped costs no other run its chance. */
export async function runIsolated(task: Task, onRun: (index: number, files: RunFiles) => void): Promise<void> {
  let next = 0;
  const record = (files: RunFiles): void => onRun(next++, files);
  while (next < task.trials.length) {
    const interruption = await attempt({ ...task, trials: task.trials.slice(next) }, record);
    if (!interruption) return;
    do record(interruption.files);
    while (!interruption.wasBuilt && next < task.trials.length);
  }
}
