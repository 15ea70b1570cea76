// A PC whose clock is its instruction count. Every use of v86's internals is in this folder.
import { SECTOR_SIZE } from '../../disk/layout.ts';
import type { InterruptKind, InterruptListener, MachineAssets, Processor, Screen } from '../types.ts';
import { quickBios } from './firmware.ts';
import { PIC, State } from './layout.ts';
import { ProcessorView } from './processor.ts';
import { WasmFile } from './wasm-file.ts';

const MEMORY_BYTES = 64 << 20;
const HEAP_RESERVE_BYTES = 16 << 20;
const VGA_MEMORY_BYTES = 256 << 10;
const LONGEST_SLEEP_MS = 20;
/** The timer fires only once its deadline has passed, so a sleep ends two of its counts late. */
const OVERSLEEP_MS = 0.002;

/** v86 looks at its timers once per this many instructions, which is as long as a whole tick of ours. */
const STOCK_SLICE = 100_003;
const SLICE = 4_999;
/** The constant stands once in the main loop and twice in the code generator. */
const SLICE_SITES = 3;

const ADDRESS = { flags: 120, halted: 616, instructions: 664, protectedMode: 800 };
const INTERRUPTS_ON = 0x200;
const PIC_REQUESTS = 3;
const ATA_BUSY = 0x80;
const FIRST_JIT_SLOT = 1024;
/** The number of a setting. */
const JIT_PAGES_PER_MODULE = 1;

type Done<T> = (value: T) => void;

interface Cpu {
  wasm_memory: WebAssembly.Memory;
  wm: {
    wasm_table: WebAssembly.Table;
    exports: { v86_malloc(bytes: number): number; v86_free(address: number): void };
  };
  jit_imports: WebAssembly.ModuleImports;
  main_loop(): number;
  reboot_internal(): void;
  set_jit_config(setting: number, value: number): void;
  codegen_finalize_finished(slot: number, start: number, flags: number): void;
  get_pic_addr_master(): number;
  get_pic_addr_slave(): number;
  mem8: Uint8Array;
  devices: {
    pit: {
      counter_enabled: Uint8Array;
      did_rollover(counter: number, now: number): boolean;
      timer(now: number, quiet: boolean): number;
      get_counter_value(counter: number, now: number): number;
    };
    rtc: { timer(): number };
    ps2: { kbd_buffer: { length: number }; kbd_send_code(code: number): void };
    uart0: { input: number[]; data_received(byte: number): void };
    ide: { primary: { master: { status_reg: number; do_write(): void } } };
    vga: {
      vga_memory: Uint8Array;
      start_address: number;
      cursor_address: number;
      max_cols: number;
      max_rows: number;
      vga_memory_write_text_mode(address: number, value: number): void;
      text_mode_redraw(): void;
      update_layers(): void;
      update_cursor(): void;
    };
  };
}

interface V86 {
  v86: { cpu: Cpu };
  add_listener(event: string, listener: (value: number) => void): void;
  serial_set_clear_to_send(port: number, on: boolean): void;
}

export interface EmulatorOptions {
  /** Changed in place. */
  readonly disk: Uint8Array;
  readonly instructionsPerSecond: number;
  readonly diskDelayMs: number;
  /** What the real-time clock shows at power-on, in seconds since 1970. */
  readonly time: number;
  onSerial(byte: number): void;
  /** The screen is in a state worth reading. `cursorMoved` says whether the cursor marks the end of the text. */
  onScreen(cursorMoved: boolean): void;
  onReset(): void;
}

/** Three bytes of LEB128, padded if need be so that no offset in the module moves. */
function leb128(value: number): [number, number, number] {
  return [(value & 0x7f) | 0x80, ((value >> 7) & 0x7f) | 0x80, value >> 14];
}

/** A copy of v86's code that looks at its timers often enough to deliver each interrupt near its time. */
function withShortSlices(wasm: Uint8Array): Uint8Array<ArrayBuffer> {
  const [I32_CONST, I64_CONST] = [0x41, 0x42];
  const code = new Uint8Array(wasm);
  const [first, second, third] = leb128(STOCK_SLICE);
  let sites = 0;
  for (let at = code.indexOf(first); at >= 0; at = code.indexOf(first, at + 1)) {
    if (code[at + 1] !== second || code[at + 2] !== third) continue;
    if (code[at - 1] !== I32_CONST && code[at - 1] !== I64_CONST) continue;
    code.set(leb128(SLICE), at);
    sites++;
  }
  if (sites !== SLICE_SITES) throw new Error('v86.wasm is not the version that package.json names; reinstall it');
  return code;
}

/** Reports each interrupt through v86's import for panic messages, with a negative length. */
function withInterruptHook(wasm: Uint8Array): Uint8Array<ArrayBuffer> {
  const file = new WasmFile(wasm);
  file.prepend(2519 - 21, [0x20, 0, 0x20, 1, 0x41, 0x7f, 0x73, 0x10, 20]);
  return file.bytes();
}

const compiled = new WeakMap<Uint8Array, Promise<WebAssembly.Module>>();

function compile(wasm: Uint8Array): Promise<WebAssembly.Module> {
  const module = compiled.get(wasm) ?? WebAssembly.compile(withInterruptHook(withShortSlices(wasm)));
  compiled.set(wasm, module);
  return module;
}

/** Runs v86's script with the given names in place of the host's globals, which stay as they are. */
function evaluate(script: string, scope: Record<string, unknown>): new (options: object) => V86 {
  const module = { exports: {} as { V86: new (options: object) => V86 } };
  new Function('module', ...Object.keys(scope), script)(module, ...Object.values(scope));
  return module.exports.V86;
}

function dateFrom(now: () => number): unknown {
  return class extends Date {
    static override now = now;
    constructor(value: number | string = now()) {
      super(value);
    }
    override getTimezoneOffset(): number {
      return 0;
    }
  };
}

function ownBuffer(bytes: Uint8Array): { buffer: ArrayBuffer } {
  return { buffer: new Uint8Array(bytes).buffer };
}

const ignore = (): void => {};

export class Emulator {
  readonly #options: EmulatorOptions;
  readonly #instructionsPerMs: number;
  processor!: Processor;
  readonly listeners: InterruptListener[] = [];
  #cpu!: Cpu;
  #pics = { master: 0, slave: 0 };
  /** The start of v86's memory, where it keeps the processor's state. */
  #bytes = new Uint8Array(0);
  #words = new Uint32Array(0);
  #counted = 0;
  #counter = 0;
  #sleptMs = 0;
  #lastTickTakenMs = 0;
  #random = 1;
  #due: { ms: number; action: () => void }[] = [];
  #newCode: (() => void)[] = [];
  #cursorMoved = false;
  #scrolled = false;
  #screenBusy = false;

  private constructor(options: EmulatorOptions) {
    this.#options = options;
    this.#instructionsPerMs = options.instructionsPerSecond / 1000;
  }

  static async start(assets: MachineAssets, options: EmulatorOptions): Promise<Emulator> {
    const emulator = new Emulator(options);
    await emulator.#powerOn(assets);
    return emulator;
  }

  get instructions(): number {
    if (!this.#cpu) return 0;
    // v86's own counter has 32 bits and wraps.
    const counter = this.#word(ADDRESS.instructions);
    this.#counted += (counter - this.#counter) >>> 0;
    this.#counter = counter;
    return this.#counted;
  }

  get milliseconds(): number {
    return this.#sleptMs + this.instructions / this.#instructionsPerMs;
  }

  get sleptMilliseconds(): number {
    return this.#sleptMs;
  }

  /** How long the guest has gone without taking a timer interrupt. */
  get deafMilliseconds(): number {
    return this.milliseconds - this.#lastTickTakenMs;
  }

  /** Halted with interrupts off: nothing can wake the processor. */
  get dead(): boolean {
    return this.#byte(ADDRESS.halted) !== 0 && (this.#word(ADDRESS.flags) & INTERRUPTS_ON) === 0;
  }

  get inRealMode(): boolean {
    return this.#byte(ADDRESS.protectedMode) === 0;
  }

  /** Runs for about a millisecond, or sleeps until the next interrupt. It throws when v86 gives up. */
  step(): void {
    this.#screenBusy = false;
    while (this.#due[0] && this.#due[0].ms <= this.milliseconds) this.#due.shift()?.action();
    const untilTimer = this.#cpu.main_loop();
    // New code takes over between steps, never whenever the host happens to have compiled it.
    while (this.#newCode.length > 0) this.#newCode.shift()?.();
    if (!this.#screenBusy || this.dead) this.#reportScreen();
    if (this.#byte(ADDRESS.halted) === 0) return;
    const untilDue = this.#due[0] ? this.#due[0].ms - this.milliseconds : LONGEST_SLEEP_MS;
    this.#sleptMs += Math.max(0, Math.min(untilTimer, untilDue, LONGEST_SLEEP_MS)) + OVERSLEEP_MS;
  }

  /** Calls `action` between two steps, after some guest time. */
  after(delayMs: number, action: () => void): void {
    this.#due.push({ ms: this.milliseconds + delayMs, action });
    this.#due.sort((a, b) => a.ms - b.ms);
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

  screen(): Screen {
    const { vga_memory: memory, start_address: origin, cursor_address, max_cols, max_rows } = this.#cpu.devices.vga;
    const [width, height] = [max_cols || 80, max_rows || 25];
    const attributes = new Uint8Array(width * height);
    const codes = new Array<number>(width);
    const rows: string[] = [];
    for (let cell = 0; rows.length < height; rows.push(String.fromCharCode(...codes))) {
      for (let column = 0; column < width; column++, cell++) {
        codes[column] = memory[2 * (origin + cell)] || 0x20;
        attributes[cell] = memory[2 * (origin + cell) + 1] ?? 0;
      }
    }
    const offset = cursor_address - origin;
    const row = Math.floor(offset / width);
    return { rows, attributes, origin, cursor: { row, column: offset - row * width } };
  }

  // Growing v86's memory empties every view of it.
  #byte(address: number): number {
    if (this.#bytes.length === 0) this.#bytes = new Uint8Array(this.#cpu.wasm_memory.buffer);
    return this.#bytes[address] ?? 0;
  }

  #word(address: number): number {
    if (this.#words.length === 0) this.#words = new Uint32Array(this.#cpu.wasm_memory.buffer);
    return this.#words[address >> 2] ?? 0;
  }

  async #powerOn(assets: MachineAssets): Promise<void> {
    const module = compile(assets.wasm);
    const Pc = evaluate(assets.script, {
      performance: { now: () => this.milliseconds },
      Date: dateFrom(() => this.#options.time * 1000 + Math.floor(this.milliseconds)),
      console: { log: ignore, warn: ignore, error: ignore, assert: ignore },
      setTimeout: (action: () => void) => queueMicrotask(action),
      process: undefined,
      Worker: undefined,
    });
    await module;
    const pc = await new Promise<V86>((resolve, reject) => {
      const starting: V86 = new Pc({
        wasm_fn: async ({ env }: { env: WebAssembly.ModuleImports }) => {
          const instance = WebAssembly.instantiate(await module, { env: { ...env, ...this.#imports() } });
          return instance.then(
            ({ exports }) => exports,
            (error) => new Promise(() => reject(error)),
          );
        },
        memory_size: MEMORY_BYTES,
        vga_memory_size: VGA_MEMORY_BYTES,
        bios: ownBuffer(quickBios(assets.bios)),
        vga_bios: ownBuffer(assets.vgaBios),
        hda: this.#diskDevice(),
        net_device: { type: 'none' },
        disable_keyboard: true,
        disable_mouse: true,
        disable_speaker: true,
      });
      starting.add_listener('emulator-loaded', () => resolve(starting));
    });
    this.#cpu = pc.v86.cpu;
    this.#pics = { master: this.#cpu.get_pic_addr_master(), slave: this.#cpu.get_pic_addr_slave() };
    this.processor = new ProcessorView(
      new State(this.#cpu.wasm_memory),
      { start: this.#cpu.mem8.byteOffset, size: MEMORY_BYTES },
      () => this.instructions + Math.floor(this.#sleptMs * this.#instructionsPerMs),
    );
    // Modules of one page cost the host less time and memory to compile than they lose in speed.
    this.#cpu.set_jit_config(JIT_PAGES_PER_MODULE, 1);
    // v86's heap grows in small steps, and each step may make the host collect its garbage.
    const { v86_malloc, v86_free } = this.#cpu.wm.exports;
    v86_free(v86_malloc(HEAP_RESERVE_BYTES));
    this.#cpu.reboot_internal = this.#options.onReset;
    pc.add_listener('serial0-output-byte', this.#options.onSerial);
    pc.serial_set_clear_to_send(0, true);
    this.#delayDiskWrites();
    this.#watchScreen();
  }

  /** What the processor calls, in place of v86's versions that follow the host. */
  #imports(): WebAssembly.ModuleImports {
    return {
      stop_idling: ignore,
      console_log_from_wasm: (vector: number, code: number) => {
        if (code >= 0) return;
        const kind = code === -1 ? this.#hardwareKind(vector) : 'software';
        for (const listener of this.listeners) listener(kind, vector);
      },
      run_hardware_timers: (_acpi: number, now: number) => this.#runTimers(now),
      get_rand_int: () => {
        this.#random = (Math.imul(this.#random, 1664525) + 1013904223) | 0;
        return this.#random;
      },
      codegen_finalize: (slot: number, start: number, flags: number, address: number, length: number) => {
        const cpu = this.#cpu;
        const module = new WebAssembly.Module(new Uint8Array(cpu.wasm_memory.buffer, address >>> 0, length));
        this.#newCode.push(() => {
          cpu.wm.wasm_table.set(
            FIRST_JIT_SLOT + slot,
            new WebAssembly.Instance(module, { e: cpu.jit_imports }).exports.f,
          );
          cpu.codegen_finalize_finished(slot, start, flags);
        });
      },
    };
  }

  #hardwareKind(vector: number): InterruptKind {
    for (const pic of [this.#pics.master, this.#pics.slave]) {
      const line = vector - this.#byte(pic + PIC.firstVector);
      if (line < 0 || line > 7 || !(this.#byte(pic + PIC.inService) & (1 << line))) continue;
      return pic === this.#pics.master && line === 0 ? 'timer' : 'device';
    }
    return 'fault';
  }

  /** Returns the milliseconds to the next tick. */
  #runTimers(now: number): number {
    const PIT_COUNTS_PER_MS = 1193.1816666;
    const { pit, rtc } = this.#cpu.devices;
    const untilRtc = rtc.timer();
    if (!pit.counter_enabled[0]) return untilRtc;
    // Asked between ticks, v86's timer would withdraw a tick that the guest has not taken yet.
    if (pit.did_rollover(0, now)) {
      const lastTickWaits = this.#byte(this.#cpu.get_pic_addr_master() + PIC_REQUESTS) & 1;
      if (!lastTickWaits) this.#lastTickTakenMs = now;
      pit.timer(now, false);
    }
    return Math.min(untilRtc, pit.get_counter_value(0, now) / PIT_COUNTS_PER_MS);
  }

  /** A request takes time, so that its process blocks. The firmware would only spin, so it is served at once. */
  #whenDiskIsReady(action: () => void): void {
    if (this.inRealMode) action();
    else this.after(this.#options.diskDelayMs, action);
  }

  #diskDevice(): object {
    const { disk } = this.#options;
    return {
      byteLength: disk.length,
      load(this: { onload(): void }): void {
        this.onload();
      },
      get_from_cache: () => disk.subarray(0, SECTOR_SIZE),
      get_and_cache: (_start: number, _length: number, done: Done<void>) => done(),
      get: (start: number, length: number, done: Done<Uint8Array>) =>
        this.#whenDiskIsReady(() => done(disk.subarray(start, start + length))),
      set: (start: number, bytes: Uint8Array, done: Done<void>) => done(disk.set(bytes, start)),
    };
  }

  #delayDiskWrites(): void {
    const drive = this.#cpu.devices.ide.primary.master;
    const write = drive.do_write.bind(drive);
    // The drive is sealed, but its class belongs to this machine alone.
    Object.getPrototypeOf(drive).do_write = () => {
      drive.status_reg = ATA_BUSY;
      this.#whenDiskIsReady(write);
    };
  }

  /** Replaces v86's drawing. The video registers are written by halves, so a change is reported once they rest. */
  #watchScreen(): void {
    const { vga } = this.#cpu.devices;
    vga.text_mode_redraw = ignore;
    vga.update_cursor = () => {
      this.#cursorMoved = this.#screenBusy = true;
    };
    vga.update_layers = () => {
      this.#scrolled = this.#screenBusy = true;
    };
    vga.vga_memory_write_text_mode = (address, value) => {
      // A console that scrolls by copying starts at the top left.
      this.#scrolled ||= address === 2 * vga.start_address;
      if (this.#scrolled) this.#reportScreen();
      vga.vga_memory[address] = value;
    };
  }

  #reportScreen(): void {
    if (this.#cursorMoved || this.#scrolled) this.#options.onScreen(this.#cursorMoved);
    this.#cursorMoved = this.#scrolled = false;
  }
}
