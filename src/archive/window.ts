// The shared memory through which the archive thread reads. It never holds a copy of an archive, nor a host's path.
import type { Fill, Source } from './source.ts';

const WINDOW_BYTES = 2 ** 18;
const [WORKING, WANTS_BYTES, ANSWERED] = [0, 1, 2];

export interface Window {
  readonly turn: Int32Array;
  /** Where in the archive `bytes` start, and how many of them are filled. */
  readonly range: Float64Array;
  readonly bytes: Uint8Array;
}

export function newWindow(): Window {
  const memory = new SharedArrayBuffer(24 + WINDOW_BYTES);
  return {
    turn: new Int32Array(memory, 0, 1),
    range: new Float64Array(memory, 8, 2),
    bytes: new Uint8Array(memory, 24),
  };
}

function handOver({ turn }: Window, state: number): void {
  Atomics.store(turn, 0, state);
  Atomics.notify(turn, 0);
}

/** The asking side: fills the window on demand until the thread has answered. False if the time runs out first. */
export function serve(window: Window, fill: Fill, seconds: number): boolean {
  const { turn, range, bytes } = window;
  const deadline = performance.now() + seconds * 1000;
  while (performance.now() < deadline) {
    Atomics.wait(turn, 0, WORKING, deadline - performance.now());
    if (Atomics.compareExchange(turn, 0, ANSWERED, WORKING) === ANSWERED) return true;
    if (Atomics.load(turn, 0) !== WANTS_BYTES) continue;
    range[1] = fill(bytes, range[0] ?? 0);
    handOver(window, WORKING);
  }
  return false;
}

export function markAnswered(window: Window): void {
  handOver(window, ANSWERED);
}

/** The thread's side. `close` ends it, since a library that has failed may still try to read ahead. */
export function sourceBehind(window: Window, size: number): Source & { close(): void } {
  const { turn, range, bytes } = window;
  let [first, filled, isOpen] = [0, 0, true];
  const from = (position: number): Uint8Array => {
    if (position < first || position >= first + filled) {
      range[0] = first = position;
      handOver(window, WANTS_BYTES);
      while (Atomics.load(turn, 0) === WANTS_BYTES) Atomics.wait(turn, 0, WANTS_BYTES);
      filled = range[1] ?? 0;
    }
    return bytes.subarray(position - first, filled);
  };
  return {
    size,
    read(start, length) {
      const piece = new Uint8Array(isOpen && start >= 0 ? Math.max(0, Math.min(length, size - start)) : 0);
      for (let done = 0; done < piece.length; ) {
        const part = from(start + done).subarray(0, piece.length - done);
        if (part.length === 0) return piece.subarray(0, done);
        piece.set(part, done);
        done += part.length;
      }
      return piece;
    },
    close() {
      isOpen = false;
    },
  };
}
