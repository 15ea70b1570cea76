/** Runs tasks in order of arrival, a limited number at a time. */
export class Pool {
  private readonly waiting: (() => Promise<void>)[] = [];
  private readonly workers: Promise<void>[] = [];
  private busy = 0;
  private known = 0;
  private done = 0;
  private closed = false;

  constructor(
    private readonly size: number,
    private readonly onProgress?: (done: number, known: number) => void,
  ) {}

  run<T>(task: () => Promise<T>): Promise<T> {
    this.known++;
    return new Promise((resolve, reject) => {
      this.waiting.push(() => task().then(resolve, reject));
      if (this.busy < this.size) this.workers.push(this.work());
    });
  }

  /** Drops the tasks that have not started, and waits for those that have. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.workers);
  }

  private async work(): Promise<void> {
    this.busy++;
    while (!this.closed && this.waiting.length > 0) {
      await this.waiting.shift()?.();
      this.onProgress?.(++this.done, this.known);
    }
    this.busy--;
  }
}
