// The kernel or a server as a debugger sees it: it runs, stops at breakpoints and faults, and can be looked at.
import type { PartName } from '../build/debug-area.ts';
import { describeLimitFault } from '../guest/failures/describe.ts';
import { contextOf, MINNOW_KERNEL_BASE, type SystemProcess, savedContext } from '../guest/failures/memory.ts';
import { type SystemView, watchForFailures } from '../guest/failures/watch.ts';
import type { Machine } from '../machine/machine.ts';
import type { Gate, InterruptKind, Processor } from '../machine/types.ts';

export const SIGNAL = { interrupt: 2, illegal: 4, trap: 5, abort: 6, arithmetic: 8, memory: 11 };
/** By vector. Any other is about memory. */
const FAULT_SIGNALS: Record<number, number> = { 0: SIGNAL.arithmetic, 6: SIGNAL.illegal };
const USER_RING = 3;

/** In gdb's order. */
export const REGISTERS = ['eax', 'ecx', 'edx', 'ebx', 'esp', 'ebp', 'esi', 'edi', 'eip'] as const;
type Registers = Partial<Record<(typeof REGISTERS)[number], number>>;

/** The code from `from` up to `until` has addresses that are `shift` higher in gdb than in the guest. */
export interface CodeAddresses {
  readonly shift: number;
  readonly from: number;
  readonly until: number;
}

export interface Stop {
  readonly signal: number;
  readonly registers: Registers;
  readonly atBreakpoint?: boolean;
  /** The watched address whose contents have changed. */
  readonly changed?: number;
  readonly message?: string | undefined;
}

function awaited(): { promise: Promise<Stop>; resolve(stop: Stop): void } {
  let resolve: (stop: Stop) => void = () => {};
  const promise = new Promise<Stop>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}

/** Addresses are gdb's. */
export class Debuggee {
  readonly breakpoints = new Set<number>();
  readonly view: SystemView;
  /** The system has failed, and can only be looked at. */
  dead = false;

  readonly #cpu: Processor;
  readonly #watched = new Map<number, Uint8Array>();
  #next = awaited();
  #release: (() => void) | undefined;
  #kernel: SystemProcess | undefined;
  /** A stop that has happened, and one that waits for the next instruction of our part. */
  #due: Stop | undefined;
  #pausing = false;
  /** It has not yet run the instruction at which it stopped. */
  #leaving = false;
  /** A step that an interrupt has cut into ends when the handler returns. */
  #step: { resumesAt?: { eip: number; esp: number } } | undefined;

  constructor(
    machine: Machine,
    private readonly part: PartName,
    private readonly code: CodeAddresses,
  ) {
    this.#cpu = machine.processor;
    this.view = watchForFailures(machine);
    machine.onInterrupt((kind, vector) => this.#onInterrupt(kind, vector));
    machine.setGate(() => this.#gate());
  }

  /** The stop at which it stands, or else the next one. */
  get stop(): Promise<Stop> {
    return this.#next.promise;
  }

  resume(oneStep: boolean): void {
    this.#next = awaited();
    this.#step = oneStep ? {} : undefined;
    this.#leaving = true;
    this.#release?.();
  }

  pause(): void {
    this.#pausing = true;
  }

  die(message: string): void {
    this.dead = true;
    this.#next.resolve({ signal: SIGNAL.abort, registers: this.#registers(), message });
  }

  /** False if there is no such memory. */
  watch(address: number, length: number): boolean {
    const contents = this.read(address, length);
    if (contents) this.#watched.set(address, contents);
    return contents !== undefined;
  }

  unwatch(address: number): void {
    this.#watched.delete(address);
  }

  /** It may give fewer bytes than were asked for. */
  read(address: number, length: number): Uint8Array | undefined {
    const process = this.#process;
    // Minnow's kernel has nothing at the low addresses, where a null pointer leads.
    if (!process || (this.code.shift === 0 && this.part === 'kernel' && address < MINNOW_KERNEL_BASE)) return undefined;
    const context = contextOf(this.#cpu, process, this.#cpu);
    const { shift, from, until } = this.code;
    const isCode = address >= shift + from && address < shift + until;
    const bytes = isCode ? context.readCode(address - shift, length) : context.readData(address, length);
    return bytes?.length ? bytes : undefined;
  }

  get #process(): SystemProcess | undefined {
    return this.part === 'kernel' ? (this.view.roster.kernel ?? this.#kernel) : this.view.roster.server(this.part);
  }

  get #isRunning(): boolean {
    if (this.#cpu.ring === USER_RING) return this.view.roster.current?.part === this.part;
    return this.part === 'kernel' && !this.#cpu.realMode;
  }

  /** Of a server that is not running, only a few are known. */
  #registers(): Registers {
    const [cpu, process] = [this.#cpu, this.#process];
    if (this.#isRunning) {
      this.#kernel ??= { part: 'kernel', entry: 0, codeBase: cpu.codeBase, dataBase: cpu.dataBase };
      return { ...Object.fromEntries(REGISTERS.map((name) => [name, cpu[name]])), eip: cpu.eip + this.code.shift };
    }
    const { eip, esp, ebp } =
      process && this.part !== 'kernel' ? savedContext(cpu, process) : { eip: 0, esp: 0, ebp: 0 };
    return { eip: eip + this.code.shift, esp, ebp };
  }

  #onInterrupt(kind: InterruptKind, vector: number): void {
    const { eip, esp, limitFault, realMode } = this.#cpu;
    if (kind !== 'fault') {
      if (this.#step && this.#isRunning) this.#step.resumesAt ??= { eip, esp };
      return;
    }
    const context = realMode ? undefined : this.view.roster.runningContext();
    if (!context) return;
    const { part } = context;
    const cure = part === 'kernel' ? 'without --server' : `with --server ${part}`;
    const lines = [
      ...(limitFault ? describeLimitFault(limitFault, context, []) : []),
      ...(part === this.part ? [] : [`The fault is in ${part}. To look at that, start again ${cure}.`]),
    ];
    this.#due = {
      signal: FAULT_SIGNALS[vector] ?? SIGNAL.memory,
      registers: this.#registers(),
      message: lines.join('\n'),
    };
  }

  #gate(): ReturnType<Gate> {
    const leaving = this.#leaving;
    this.#leaving = false;
    if (leaving) return 'step';
    const isLooking = this.#pausing || this.#step || this.breakpoints.size > 0 || this.#watched.size > 0;
    if (!isLooking && !this.#due) return 'run';
    const isRunning = this.#isRunning;
    const stop = this.#due ?? (isRunning || (this.#pausing && this.part !== 'kernel') ? this.#stopHere() : undefined);
    // Only ring 0 can hand the processor to somebody else without an interrupt.
    if (!stop) return isRunning || this.#cpu.ring === 0 ? 'step' : 'run';
    this.#due = undefined;
    this.#pausing = false;
    this.#next.resolve(stop);
    return new Promise((resolve) => {
      this.#release = resolve;
    });
  }

  #stopHere(): Stop | undefined {
    const stop = (signal: number, why?: Partial<Stop>): Stop => ({ signal, registers: this.#registers(), ...why });
    const { eip } = this.#cpu;
    for (const [address, before] of this.#watched) {
      const now = this.read(address, before.length);
      if (!now || now.every((byte, index) => byte === before[index])) continue;
      this.#watched.set(address, now);
      return stop(SIGNAL.trap, { changed: address });
    }
    if (this.#pausing) return stop(SIGNAL.interrupt);
    if (this.breakpoints.has(eip + this.code.shift)) return stop(SIGNAL.trap, { atBreakpoint: true });
    const back = this.#step?.resumesAt;
    return this.#step && (!back || (back.eip === eip && back.esp === this.#cpu.esp)) ? stop(SIGNAL.trap) : undefined;
  }
}
