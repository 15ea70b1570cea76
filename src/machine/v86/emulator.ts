// A PC whose clock is its instruction count. Nothing outside this folder knows of v86's internals.
import type { Gate, InterruptKind, InterruptListener, MachineAssets, Screen } from '../types.ts';
import { changeDevices, type Hooks } from './changes.ts';
import { Clock } from './clock.ts';
import { Display } from './display.ts';
import type { Cpu } from './internals.ts';
import { ADDRESS, FLAG, PIC, SEGMENT, State } from './layout.ts';
import { accessTable } from './limits/accesses.ts';
import { powerOn } from './power-on.ts';
import { ProcessorView } from './processor.ts';
import { Timers } from './timers.ts';
import { TABLE } from './translator/tables.ts';
import { HOT_RUNS, Translator } from './translator/translator.ts';

const STEP_MS = 1;
const LONGEST_SLEEP_MS = 20;
const DEBUG_PORT = 0xe9;

export interface EmulatorOptions {
  /** Changed in place. */
  readonly disk: Uint8Array;
  readonly instructionsPerSecond: number;
  readonly diskDelayMs: number;
  /** What the real-time clock shows at power-on, in seconds since 1970. */
  readonly time: number;
  readonly segmentLimits: boolean;
  readonly translateAfter?: number;
  readonly translations?: Uint8Array;
  onSerial(byte: number): void;
  onDebugPort(byte: number): void;
  /** The screen is in a state worth reading. `cursorMoved` says whether the cursor marks the end of the text. */
  onScreen(cursorMoved: boolean): void;
  onReset(): void;
}

function checkLimits(state: State): void {
  state.setWord(TABLE.checksLimits, 1);
  state.words.set(accessTable(), TABLE.accesses >> 2);
  // A segment keeps its limit from power-on until it is loaded in protected mode, and v86 starts them at 0.
  state.words.fill(0xffff, ADDRESS.segmentLimits >> 2, (ADDRESS.segmentLimits >> 2) + SEGMENT.gs + 1);
}

export class Emulator {
  readonly processor: ProcessorView;
  gate: Gate | undefined;
  readonly #cpu: Cpu;
  readonly #clock: Clock;
  readonly #state: State;
  readonly #timers: Timers;
  readonly #display: Display;
  readonly #translator: Translator;
  readonly #pics: readonly number[];
  readonly #listeners: InterruptListener[] = [];
  /** The end of a step that the gate has held up. */
  #heldEnd: number | undefined;

  private constructor(cpu: Cpu, clock: Clock, options: EmulatorOptions) {
    const state = new State(cpu.wasm_memory);
    this.#cpu = cpu;
    this.#clock = clock;
    this.#state = state;
    this.#timers = new Timers(cpu, state, clock);
    this.#display = new Display(cpu.devices.vga, options.onScreen);
    this.#translator = new Translator(
      state,
      cpu.wm.wasm_table,
      options.translateAfter ?? HOT_RUNS,
      options.translations,
    );
    if (options.segmentLimits) checkLimits(state);
    this.#pics = [cpu.get_pic_addr_master(), cpu.get_pic_addr_slave()];
    const ram = { start: state.word(ADDRESS.ramStart), size: state.word(ADDRESS.ramSize) };
    this.processor = new ProcessorView(state, ram, () => clock.now);
  }

  static async start(assets: MachineAssets, options: EmulatorOptions): Promise<Emulator> {
    const clock = new Clock(options.instructionsPerSecond);
    // Only the clock is asked for before the first instruction runs.
    const hooks: Hooks = {
      milliseconds: () => clock.milliseconds,
      calendar: () => options.time * 1000 + Math.floor(clock.milliseconds),
      onInterrupt: (vector, software) => emulator.#announce(software ? 'software' : emulator.#kindOf(vector), vector),
      onHotCode: (address, eip, mode, record) => emulator.#translator.onHot(address, eip, mode, record),
      beforePortWrite: (port, byte) =>
        port === DEBUG_PORT ? options.onDebugPort(byte) : emulator.#timers.onPortWrite(port),
      // A request takes time, so that its process blocks. The firmware would only spin, so it is served at once.
      whenDiskIsReady: (action) =>
        emulator.processor.realMode ? action() : emulator.after(options.diskDelayMs, action),
      onReset: options.onReset,
    };
    const pc = await powerOn(assets, options.disk, hooks);
    const emulator: Emulator = new Emulator(pc.v86.cpu, clock, options);
    changeDevices(pc.v86.cpu, hooks, emulator.#display.drawing);
    pc.add_listener('serial0-output-byte', options.onSerial);
    pc.serial_set_clear_to_send(0, true);
    return emulator;
  }

  get instructions(): number {
    return this.#clock.now - this.#clock.slept;
  }

  get milliseconds(): number {
    return this.#clock.milliseconds;
  }

  get sleptMilliseconds(): number {
    return this.#clock.slept / this.#clock.perMillisecond;
  }

  /** How long the guest has gone without taking a timer interrupt. */
  get deafMilliseconds(): number {
    return (this.#clock.now - this.#timers.lastTickTaken) / this.#clock.perMillisecond;
  }

  /** Halted with interrupts off: nothing can wake the processor. */
  get dead(): boolean {
    return this.#halted && (this.#state.word(ADDRESS.flags) & FLAG.interrupts) === 0;
  }

  /**
   * Runs for a millisecond, or until the processor halts and then to its next interrupt. Throws if v86 gives up.
   * If the gate holds the guest, its promise comes back, and the next call finishes the step.
   * Steps in which nothing can happen are taken together, up to the guest time `quietUntilMs`.
   */
  step(quietUntilMs: number): Promise<void> | undefined {
    const clock = this.#clock;
    const end = this.#heldEnd ?? this.#endOfStep(quietUntilMs);
    this.#heldEnd = undefined;
    do {
      if (this.#timers.nextDue <= clock.now) this.#timers.run();
      clock.runDue();
      const allowed = this.gate?.();
      if (typeof allowed === 'object') {
        this.#heldEnd = end;
        return allowed;
      }
      clock.runUntil(
        Math.min(allowed === 'step' ? clock.now + 1 : end, this.#nextEvent),
        this.#state,
        this.#cpu.wm.exports.run,
      );
    } while (clock.now < end && !this.#halted);
    this.#display.afterStep(this.dead);
    if (this.#halted) clock.sleepUntil(Math.min(this.#nextEvent, clock.in(LONGEST_SLEEP_MS)));
    return undefined;
  }

  /** Calls `action` after some guest time. */
  after(delayMs: number, action: () => void): void {
    this.#clock.at(this.#clock.in(delayMs), action);
  }

  onInterrupt(listener: InterruptListener): void {
    this.#listeners.push(listener);
    this.#state.setWord(TABLE.listening, 1);
  }

  /** False when the guest has not read the previous byte yet. */
  offerSerial(byte: number): boolean {
    const { uart0 } = this.#cpu.devices;
    if (uart0.input.length > 0) return false;
    uart0.data_received(byte);
    return true;
  }

  /** False when the guest has not read the previous code yet. */
  offerScanCode(code: number): boolean {
    const { ps2 } = this.#cpu.devices;
    if (ps2.kbd_buffer.length > 0) return false;
    ps2.kbd_send_code(code);
    return true;
  }

  /** For a later machine to start with; undefined if this one has added little. */
  translations(room: number): Uint8Array | undefined {
    return this.#translator.packed(room);
  }

  screen(): Screen {
    return this.#display.screen();
  }

  get #halted(): boolean {
    return this.#state.byte(ADDRESS.halted) !== 0;
  }

  get #nextEvent(): number {
    return Math.min(this.#timers.nextDue, this.#clock.nextDue);
  }

  #endOfStep(quietUntilMs: number): number {
    const { now, perMillisecond } = this.#clock;
    const length = Math.ceil(STEP_MS * perMillisecond);
    const steps = Math.floor((Math.min(this.#nextEvent, quietUntilMs * perMillisecond) - now) / length);
    const isEventless =
      steps > 1 && this.processor.jumpsToItself && !this.#halted && !this.#display.hasUnreportedChange;
    return now + (isEventless ? steps : 1) * length;
  }

  #announce(kind: InterruptKind, vector: number): void {
    for (const listener of this.#listeners) listener(kind, vector);
    if (this.gate) this.#clock.stopBy(this.#clock.now);
  }

  /** A controller has just marked the line that it passes on as being in service. */
  #kindOf(vector: number): InterruptKind {
    for (const pic of this.#pics) {
      const line = vector - this.#state.byte(pic + PIC.firstVector);
      if (line < 0 || line > 7 || !(this.#state.byte(pic + PIC.inService) & (1 << line))) continue;
      return pic === this.#pics[0] && line === 0 ? 'timer' : 'device';
    }
    return 'fault';
  }
}
