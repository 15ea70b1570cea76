// A submission's own process. A second thread does the work, so that the first can watch it even when it never yields.
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { killGroup } from './process-group.ts';
import type { Progress, Task } from './task.ts';

const WATCH_MS = 100;

function watch(task: Task): void {
  const tell = (progress: Progress): void => void process.send?.(progress);
  const { megabytes } = task.limits;
  const thread = new Worker(new URL(import.meta.url), { workerData: task });
  thread.on('message', tell);
  thread.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    tell({ kind: 'stopped', by: 'megabytes' });
  });
  const timer = setInterval(() => {
    if (process.memoryUsage.rss() > megabytes * 2 ** 20) tell({ kind: 'stopped', by: 'megabytes' });
  }, WATCH_MS);
  thread.on('exit', () => clearInterval(timer));
}

if (isMainThread) {
  process.once('message', watch);
  // The grader was killed, and can no longer end this process or its compilers.
  process.on('disconnect', () => killGroup(process.pid));
} else {
  const { runTask } = await import('./task.ts');
  await runTask(workerData as Task, (progress) => parentPort?.postMessage(progress));
}
