/** Input on its way to the guest, which gets one value at a time, as over a real cable. */
export class Wire {
  #queue: number[] = [];
  #next = 0;
  readonly #offer: (value: number) => boolean;
  readonly #later: (action: () => void) => void;

  /** `offer` says whether the guest had room for the value, and `later` sets the pace. */
  constructor(offer: (value: number) => boolean, later: (action: () => void) => void) {
    this.#offer = offer;
    this.#later = later;
  }

  get busy(): boolean {
    return this.#queue.length > 0;
  }

  send(values: readonly number[]): void {
    if (!this.busy && values.length > 0) this.#later(() => this.#deliver());
    for (const value of values) this.#queue.push(value);
  }

  #deliver(): void {
    if (this.#offer(this.#queue[this.#next] ?? 0)) this.#next++;
    if (this.#next < this.#queue.length) this.#later(() => this.#deliver());
    else [this.#queue, this.#next] = [[], 0];
  }
}
