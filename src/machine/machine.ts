// A running guest: its two terminals, its clock, and the watch for the ways it can die.
import { SECTOR_SIZE } from '../disk/layout.ts';
import { sparseCopy } from '../disk/sparse.ts';
import { GuestError } from '../errors.ts';
import { scanCodes } from './keyboard.ts';
import { lastLines, Output } from './output.ts';
import { ScreenReader } from './screen-reader.ts';
import type { Gate, InterruptListener, MachineAssets, Processor, Screen, Terminal, TranslationShelf } from './types.ts';
import { Emulator } from './v86/emulator.ts';
import { Wire } from './wire.ts';

export const INSTRUCTIONS_PER_SECOND = 6_000_000;
const DISK_DELAY_MS = 2;

const SERIAL_BYTE_MS = 1;
const SCAN_CODE_MS = 2;
/** Output is matched when it has paused for this long, so that `$` in a pattern means "and then nothing". */
const PAUSE_MS = 10;
/** Output that never pauses is matched this often. */
const MATCH_EVERY_MS = 250;
const WATCH_EVERY_MS = 250;
const DEAF_FOR_GOOD_MS = 30_000;

const HOST_TURN_MS = 25;
/** In real time, a host that has fallen further behind than this does not try to catch up. */
const LONGEST_LAG_MS = 250;

export interface MachineOptions {
  /** A raw hard-disk image. The machine works on a copy. */
  readonly disk: Uint8Array;
  /** The real-time clock at power-on, in seconds since 1970. */
  readonly time?: number;
  /** The processor's speed, which turns its instruction count into guest time. */
  readonly instructionsPerSecond?: number;
  /** The guest time that each disk request takes. */
  readonly diskDelayMs?: number;
  /** False lets data accesses pass a segment's limit, as QEMU does. By default they fault, as on an i386. */
  readonly segmentLimits?: boolean;
  /** Holds the guest's clock back to the host's. It can be changed later, through `Machine.realTime`. */
  readonly realTime?: boolean;
  /** Called about 40 times per host second while the guest runs. */
  readonly onProgress?: (guestSeconds: number) => void;
  /** Called with each piece of `console.transcript` as it appears. */
  readonly onConsole?: (text: string) => void;
  /** Likewise for `serial.transcript`. */
  readonly onSerial?: (text: string) => void;
  /** For a machine that runs for hours: each terminal forgets all but about this many characters. */
  readonly keepOutput?: number;
  /** How often code runs before it is translated for speed; 0 is never. The guest cannot tell the difference. */
  readonly translateAfter?: number;
  /** Read at power-on, and written by `close`. */
  readonly translations?: TranslationShelf;
  /** Saves the copy: the machine changes `disk` itself. */
  readonly inPlace?: boolean;
}

export type StopReason = 'panic' | 'halt' | 'hang' | 'reset' | 'crash' | 'unbootable' | 'closed';

export interface Stop {
  readonly reason: StopReason;
  readonly message: string;
}

/** Asked a few times per guest second, and once the processor has halted for good, whether the guest has failed. */
export type Watch = (state: { readonly halted: boolean; readonly deafSeconds: number }) => Stop | undefined;

const STOP_MESSAGES = {
  halt: 'the guest halted with interrupts off',
  hang: `the guest hangs: it has taken no clock interrupt for ${DEAF_FOR_GOOD_MS / 1000} seconds`,
  reset: 'the guest reset the machine',
  crash: 'the processor stopped: a triple fault, or an instruction that the emulator lacks',
  unbootable: 'the disk is not bootable; give a raw image of a hard disk that has a boot sector',
  closed: 'the machine was switched off',
};

interface Waiter {
  done(): boolean;
  readonly deadlineMs: number;
  resolve(done: boolean): void;
  reject(error: unknown): void;
}

function hostTurn(delayMs: number): Promise<void> {
  return new Promise((resolve) => {
    if (delayMs < 1 && typeof setImmediate === 'function') setImmediate(resolve);
    else setTimeout(resolve, delayMs);
  });
}

/** The guest runs only while someone waits for it, so what it does depends on its disk and its input alone. */
export class Machine {
  /** The first serial port. */
  readonly serial: Terminal;
  /** The keyboard, and the text that appears on the screen, row by row. */
  readonly console: Terminal;
  /** The disk as the guest has left it so far. */
  readonly disk: Uint8Array;
  realTime: boolean;

  #emulator!: Emulator;
  readonly #onProgress: MachineOptions['onProgress'];
  #translations: TranslationShelf | undefined;
  readonly #serialOutput: Output;
  readonly #consoleOutput: Output;
  readonly #serialInput = new Wire(
    (byte) => this.#emulator.offerSerial(byte),
    (next) => this.#emulator.after(SERIAL_BYTE_MS, next),
  );
  readonly #keyInput = new Wire(
    (code) => this.#emulator.offerScanCode(code),
    (next) => this.#emulator.after(SCAN_CODE_MS, next),
  );
  #waiters: Waiter[] = [];
  #running = false;
  #nextWatchMs = 0;
  /** When either terminal last printed. */
  #outputMs = 0;
  #nextTurn = 0;
  /** The host's clock minus the guest's, in real time. */
  #clockOffsetMs = Number.NEGATIVE_INFINITY;
  #stop: Stop | undefined;
  readonly #watches: Watch[] = [];
  readonly #debugListeners: ((byte: number) => void)[] = [];
  readonly #explanations: (() => string | undefined)[] = [];

  private constructor({ disk, inPlace, realTime = false, onProgress, keepOutput, translations }: MachineOptions) {
    const size = Math.max(1, Math.ceil(disk.length / SECTOR_SIZE)) * SECTOR_SIZE;
    this.disk = inPlace && size === disk.length ? disk : sparseCopy(disk, size);
    this.#translations = translations;
    this.realTime = realTime;
    this.#onProgress = onProgress;
    this.#serialOutput = new Output(keepOutput);
    this.#consoleOutput = new Output(keepOutput);
    this.serial = this.#terminal(this.#serialOutput, (text) =>
      this.#serialInput.send([...text].map((c) => c.charCodeAt(0))),
    );
    this.console = this.#terminal(this.#consoleOutput, (text) => this.#keyInput.send(scanCodes(text)));
  }

  static async start(assets: MachineAssets, options: MachineOptions & { readonly time: number }): Promise<Machine> {
    const machine = new Machine(options);
    const reader = new ScreenReader();
    machine.#emulator = await Emulator.start(assets, {
      disk: machine.disk,
      time: options.time,
      instructionsPerSecond: options.instructionsPerSecond ?? INSTRUCTIONS_PER_SECOND,
      diskDelayMs: options.diskDelayMs ?? DISK_DELAY_MS,
      segmentLimits: options.segmentLimits ?? true,
      translateAfter: options.translateAfter,
      translations: options.translations?.read(),
      onDebugPort: (byte) => {
        for (const listener of machine.#debugListeners) listener(byte);
      },
      onSerial: (byte) => {
        const text = String.fromCharCode(byte);
        machine.#serialOutput.append(text);
        machine.#outputMs = machine.#emulator.milliseconds;
        options.onSerial?.(text);
      },
      onScreen: (cursorMoved) => {
        const text = reader.read(machine.screen(), cursorMoved);
        if (text === '') return;
        machine.#consoleOutput.append(text);
        machine.#outputMs = machine.#emulator.milliseconds;
        options.onConsole?.(text);
      },
      onReset: () => machine.#stopFor('reset'),
    });
    return machine;
  }

  /** Guest time since power-on. */
  get seconds(): number {
    return this.#emulator.milliseconds / 1000;
  }

  /** The part of that time in which the processor had nothing to do. */
  get idleSeconds(): number {
    return this.#emulator.sleptMilliseconds / 1000;
  }

  get instructions(): number {
    return this.#emulator.instructions;
  }

  /** Some queued keys have not reached the guest yet. */
  get typing(): boolean {
    return this.#keyInput.busy;
  }

  /** Why the guest can run no further, once that is so. */
  get stopped(): StopReason | undefined {
    return this.#stop?.reason;
  }

  get processor(): Processor {
    return this.#emulator.processor;
  }

  /** The listener may read `processor`, and must not throw. */
  onInterrupt(listener: InterruptListener): void {
    this.#emulator.onInterrupt(listener);
  }

  /** For a debugger. A gate that holds the guest holds everyone who waits for it. */
  setGate(gate: Gate): void {
    this.#emulator.gate = gate;
  }

  /** Hears each byte that the guest writes to port 0xE9, which emulators keep for debugging. */
  onDebugPort(listener: (byte: number) => void): void {
    this.#debugListeners.push(listener);
  }

  /** What `explain` returns goes into every failure, after the cause. */
  explainFailures(explain: () => string | undefined): void {
    this.#explanations.push(explain);
  }

  screen(): Screen {
    return this.#emulator.screen();
  }

  /** The screen's rows as lines, without trailing blanks. */
  screenText(): string {
    const lines = this.screen().rows.map((row) => row.trimEnd());
    return lines.join('\n').trimEnd();
  }

  /** Queues one key: a character, or a name such as `F1`, `Enter` or `ArrowUp`. */
  press(key: string): void {
    this.#keyInput.send(scanCodes([key]));
  }

  /** Lets the guest run for some of its seconds. A guest that stops rejects with a GuestError. */
  async run(seconds: number): Promise<void> {
    await this.runUntil(() => false, seconds);
  }

  /**
   * Runs until `done`; false if the time ran out first. It is asked about once per guest millisecond, but only around
   * interrupts while the processor is halted or jumps to itself.
   */
  runUntil(done: () => boolean, seconds: number): Promise<boolean> {
    return new Promise((resolve, reject) => {
      this.#waiters.push({ done, deadlineMs: this.#emulator.milliseconds + seconds * 1000, resolve, reject });
      if (!this.#running) void this.#serveWaiters();
    });
  }

  addWatch(watch: Watch): void {
    this.#watches.push(watch);
  }

  /** Ends every wait with a GuestError. A machine that nobody waits for needs no closing. */
  close(): void {
    this.#stopFor('closed');
    const made = this.#translations && this.#emulator.translations(this.#translations.room);
    if (made) this.#translations?.write(made);
    this.#translations = undefined;
  }

  /** An error that ends with what the guest last printed. */
  failure(cause: string): GuestError {
    const parts = [
      ['The serial line', lastLines(this.recentSerial())],
      ['The console', lastLines(this.screenText())],
    ].flatMap(([name, lines]) => (lines ? [`${name} ends with:\n${lines}`] : []));
    const explanations = this.#explanations.flatMap((explain) => explain() || []);
    return new GuestError([cause, ...explanations, ...parts].join('\n'));
  }

  recentSerial(): string {
    return this.#serialOutput.from(this.#serialOutput.length - 2000);
  }

  #terminal(output: Output, send: (text: string) => void): Terminal {
    return {
      send,
      readUntil: (pattern, seconds) => this.#readUntil(output, pattern, seconds),
      get transcript(): string {
        return output.from(0);
      },
    };
  }

  async #readUntil(output: Output, pattern: RegExp, seconds: number): Promise<string> {
    let text = output.take(pattern);
    let length = output.length;
    let grewMs = this.#emulator.milliseconds;
    let matchedMs = grewMs;
    const matches = (): boolean => {
      const now = this.#emulator.milliseconds;
      if (output.length !== length) [length, grewMs] = [output.length, now];
      if (!this.#stop && now - grewMs < PAUSE_MS && now - matchedMs < MATCH_EVERY_MS) return false;
      matchedMs = now;
      text = output.take(pattern);
      return text !== undefined;
    };
    if (text === undefined) await this.runUntil(matches, seconds);
    text ??= output.take(pattern);
    if (text !== undefined) return text;
    throw this.failure(`the guest did not answer within ${Number(seconds.toFixed(1))} of its seconds`);
  }

  async #serveWaiters(): Promise<void> {
    this.#running = true;
    try {
      // Waits that begin together all start at the same guest time.
      await hostTurn(0);
      while (this.#waiters.length > 0) {
        // Whoever was waiting acts before the guest moves on.
        if (this.#settleWaiters()) {
          if (this.#waiters.length > 0) await hostTurn(0);
          continue;
        }
        for (let held = this.#step(); held; held = this.#step()) await held;
        const turn = this.#turnDue();
        if (turn === undefined) continue;
        this.#onProgress?.(this.seconds);
        await hostTurn(turn);
        this.#nextTurn = performance.now() + HOST_TURN_MS;
      }
    } catch (error) {
      for (const waiter of this.#waiters.splice(0)) waiter.reject(error);
    }
    this.#running = false;
  }

  /** True if a wait has ended. */
  #settleWaiters(): boolean {
    const now = this.#emulator.milliseconds;
    for (const waiter of this.#waiters) {
      if (waiter.done()) waiter.resolve(true);
      else if (this.#stop) waiter.reject(this.failure(this.#stop.message));
      else if (now >= waiter.deadlineMs) waiter.resolve(false);
      else continue;
      this.#waiters = this.#waiters.filter((other) => other !== waiter);
      return true;
    }
    return false;
  }

  /** How long to leave the host to itself, if it is time to. */
  #turnDue(): number | undefined {
    const now = performance.now();
    if (this.realTime) {
      const guestMs = this.#emulator.milliseconds;
      const aheadMs = guestMs + this.#clockOffsetMs - now;
      if (Math.abs(aheadMs) > LONGEST_LAG_MS) this.#clockOffsetMs = now - guestMs;
      else if (aheadMs > HOST_TURN_MS / 2) return aheadMs;
    }
    return now >= this.#nextTurn ? 0 : undefined;
  }

  /** Until then, no wait or watch depends on the passing of time alone. */
  #quietUntilMs(): number {
    if (this.#emulator.milliseconds <= this.#outputMs + 2 * PAUSE_MS) return 0;
    let until = this.#nextWatchMs;
    for (const { deadlineMs } of this.#waiters) until = Math.min(until, deadlineMs);
    return until;
  }

  #step(): Promise<void> | undefined {
    try {
      const held = this.#emulator.step(this.#quietUntilMs());
      if (held) return held;
    } catch (error) {
      this.#stopFor('crash', ` (${error instanceof Error ? error.message : error})`);
    }
    const halted = this.#emulator.dead;
    if (!halted && this.#emulator.milliseconds < this.#nextWatchMs) return undefined;
    this.#nextWatchMs += WATCH_EVERY_MS;

    const deafMs = this.#emulator.deafMilliseconds;
    for (const watch of this.#watches) this.#stop ??= watch({ halted, deafSeconds: deafMs / 1000 });
    if (halted) this.#stopFor('halt');
    if (deafMs > DEAF_FOR_GOOD_MS) this.#stopFor('hang');
    if (this.processor.realMode && this.screenText().includes('No bootable device')) this.#stopFor('unbootable');
    return undefined;
  }

  #stopFor(reason: keyof typeof STOP_MESSAGES, detail = ''): void {
    this.#stop ??= { reason, message: STOP_MESSAGES[reason] + detail };
  }
}
