// Recognises a guest system that has panicked or hangs, and says where. It runs in the browser too.
import { readDebugArea } from '../../build/debug-area.ts';
import type { Machine, Stop } from '../../machine/machine.ts';
import type { InterruptKind, LimitFault, Processor } from '../../machine/types.ts';
import { describeChain, describeLimitFault, describeLoop, describeQueues } from './describe.ts';
import { recordKernelOutput } from './kernel-output.ts';
import { MINNOW_KERNEL_BASE, savedContext } from './memory.ts';
import { minnowSymbols } from './minnow-symbols.ts';
import { Roster } from './roster.ts';
import { Stall, type Suspect, TICKS_PER_SECOND } from './stall.ts';
import { stockSymbols } from './stock/symbols.ts';
import type { Call, Context, ReadyQueues, Symbols } from './types.ts';

const VECTOR = { biosVideo: 0x10, systemCall: 33, minnowHalt: 34 };
/** A panicked MINIX polls the keyboard with interrupts masked, so a stopped guest is one that takes no ticks. */
const DEAF_AFTER_PANIC_SECONDS = 2;
const HANG_SECONDS = 3;
/** For a driver, which may poll a device or copy megabytes, and for a server whose requests keep changing. */
const LONG_JOB_SECONDS = 60;
const SHORT_JOBS_ONLY = ['CLOCK', 'SYS', 'MM', 'FS'];
/** A loop is looked at for this long before it is reported. */
const SAMPLED_SECONDS = 2;
const PANIC = /(?:Kernel panic(?=: (MM|FS):|)|(Memory manager|File system) panic):? *(.*)/i;

interface Sample {
  readonly chain: Call[];
  readonly queues: ReadyQueues | undefined;
}

/** The failure may have damaged what is read here, and must be reported all the same. */
function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

class FailureWatch {
  readonly #cpu: Processor;
  readonly #stall = new Stall();
  #roster: Roster;
  #loadedSymbols: Symbols | undefined;
  #idleSeconds = 0;
  /** The system's first fault, which is fatal; failing that, where Minnow asked to halt. */
  #fault: Context | undefined;
  #limitFault: LimitFault | undefined;
  #halt: Context | undefined;
  #samples: Sample[] = [];
  #lastScreen = '';
  #hang: Stop | undefined;

  constructor(private readonly machine: Machine) {
    this.#cpu = machine.processor;
    this.#roster = new Roster(this.#cpu);
  }

  /** This runs on every system call, so the usual way through it reads nothing. */
  onInterrupt(kind: InterruptKind, vector: number): void {
    if (kind === 'software' && vector === VECTOR.systemCall) {
      if (this.#stall.looksAtCalls || !this.#roster.complete) this.#onCall();
    } else if (this.#cpu.realMode) {
      // Only firmware and a boot monitor print this way, so another kernel may follow.
      if (kind === 'software' && vector === VECTOR.biosVideo && this.#roster.started) this.#restart();
    } else if (kind === 'timer') this.#onTick();
    else if (kind === 'fault') this.#onFault();
    else if (vector === VECTOR.minnowHalt && this.#inMinnow) this.#halt = this.#roster.runningContext();
  }

  check(halted: boolean, deafSeconds: number): Stop | undefined {
    const panic = (halted || deafSeconds > DEAF_AFTER_PANIC_SECONDS) && this.#panic();
    if (panic) return panic;
    if (halted || deafSeconds < HANG_SECONDS - SAMPLED_SECONDS) return this.#hang;

    const inSystem = !this.#cpu.realMode && (this.#roster.started || this.#inMinnow);
    if (!inSystem || /System Halted/i.test(this.machine.screenText())) return undefined;
    this.#sample(this.#roster.runningContext());
    if (deafSeconds < HANG_SECONDS) return undefined;
    return this.#loopIn('the kernel', `it has taken no clock interrupt for ${HANG_SECONDS} seconds`);
  }

  /** For a guest that runs on but does not answer. A scheduler that loses a process ends this way. */
  explain(): string | undefined {
    const { stopped } = this.machine;
    // A fault can leave too little of the kernel to panic with.
    if (stopped) return stopped !== 'panic' && this.#limitFault ? this.#describe(this.#fault).join('\n') : undefined;
    return (this.#roster.complete && describeQueues(this.queues()).join('\n')) || undefined;
  }

  get roster(): Roster {
    return this.#roster;
  }

  queues(): ReadyQueues | undefined {
    return ifReadable(() => this.#symbols.readyQueues());
  }

  get #inMinnow(): boolean {
    return this.#cpu.eip >= MINNOW_KERNEL_BASE;
  }

  get #symbols(): Symbols {
    if (!this.#loadedSymbols) {
      const parts = readDebugArea(this.machine.disk);
      this.#loadedSymbols = parts
        ? minnowSymbols(parts, this.#cpu)
        : stockSymbols(this.machine.disk, this.#cpu, (this.#roster.kernel ?? this.#cpu).dataBase);
    }
    return this.#loadedSymbols;
  }

  #restart(): void {
    this.#roster = new Roster(this.#cpu);
    this.#loadedSymbols = this.#fault = this.#limitFault = undefined;
    this.#endStall();
  }

  #endStall(): void {
    this.#stall.end();
    this.#samples.length = 0;
  }

  #onFault(): void {
    if (this.#fault) return;
    this.#fault = this.#roster.runningContext();
    this.#limitFault = this.#fault && this.#cpu.limitFault;
  }

  #onCall(): void {
    if (this.#cpu.realMode) return;
    if (!this.#roster.complete) this.#roster.noteCaller();
    const caller = this.#roster.current;
    if (!caller) this.#endStall();
    else if (this.#stall.looksAtCalls) this.#stall.noteCall(caller, this.#cpu);
  }

  #onTick(): void {
    const slept = this.machine.idleSeconds !== this.#idleSeconds;
    this.#idleSeconds = this.machine.idleSeconds;
    // Stock takes ticks during a system call. In Minnow's ring 0 only the idle task does.
    const inKernel = this.#cpu.ring === 0 && !this.#inMinnow;
    const running = inKernel ? undefined : this.#roster.current;
    if (slept || !this.#roster.started || !(inKernel || running)) {
      this.#endStall();
      return;
    }
    this.#stall.noteTick(running);
    const suspect = this.#hang ? undefined : this.#stall.suspect();
    const seconds = (suspect?.ticks ?? 0) / TICKS_PER_SECOND;
    if (!suspect || seconds <= HANG_SECONDS - SAMPLED_SECONDS) {
      this.#samples.length = 0;
      return;
    }
    const { process } = suspect;
    this.#sample(!process || process === running ? this.#roster.runningContext() : savedContext(this.#cpu, process));
    if (seconds % HANG_SECONDS === 0) this.#judge(suspect, seconds);
  }

  #judge({ process, repeats }: Suspect, seconds: number): void {
    const name = process ? this.#roster.nameOf(process) : 'the kernel';
    const inDump = this.#samples.every(({ chain }) => chain.some((call) => call.name.endsWith('_dmp')));
    const screen = `${this.machine.screen().origin} ${this.machine.screenText()}`;
    const isWriting = name === 'TTY' && screen !== this.#lastScreen;
    this.#lastScreen = screen;
    if (
      !process ||
      inDump ||
      (repeats && SHORT_JOBS_ONLY.includes(name)) ||
      (seconds >= LONG_JOB_SECONDS && !isWriting)
    ) {
      this.#hang = this.#loopIn(name, `no user process has run for ${seconds} seconds`);
    }
    this.#samples.length = 0;
  }

  #chain(context: Context | undefined): Call[] {
    return (context && ifReadable(() => this.#symbols.callChain(context))) ?? [];
  }

  #describe(context: Context | undefined): string[] {
    const chain = this.#chain(context);
    const fault = context === this.#fault && context && this.#limitFault;
    return [...(fault ? describeLimitFault(fault, context, chain) : []), ...describeChain(chain)];
  }

  /** A loop may be caught with a queue half changed, so queues are read until they look sound. */
  #sample(context: Context | undefined): void {
    const last = this.#samples.at(-1)?.queues;
    const next = last?.faults.length === 0 ? last : this.queues();
    const queues = last && next && last.faults.length < next.faults.length ? last : next;
    this.#samples.push({ chain: this.#chain(context), queues });
  }

  #loopIn(name: string, evidence: string): Stop {
    const lines = [
      `the guest hangs in ${name}: ${evidence}`,
      ...describeLoop(this.#samples.map(({ chain }) => chain)),
      ...describeQueues(this.#samples.at(-1)?.queues),
    ];
    return { reason: 'hang', message: lines.join('\n') };
  }

  #panic(): Stop | undefined {
    const found = PANIC.exec(`${this.machine.screenText()}\n${this.machine.recentSerial()}`);
    if (!found) return undefined;
    const [, onMinnow, onStock, cause] = found;
    const speaker = onMinnow ?? onStock;
    const server = speaker === undefined ? undefined : this.#roster.server(/^m/i.test(speaker) ? 'mm' : 'fs');
    const context = server
      ? savedContext(this.#cpu, server)
      : (this.#fault ?? this.#halt ?? this.#roster.runningContext());
    const lines = [
      `the guest's ${onStock?.toLowerCase() ?? 'kernel'} panicked${cause ? `: ${cause.trim()}` : ''}`,
      ...this.#describe(context),
      ...describeQueues(this.queues()),
    ];
    return { reason: 'panic', message: lines.join('\n') };
  }
}

/** What a debugger needs of the watch. */
export type SystemView = Pick<FailureWatch, 'roster' | 'queues'>;

const views = new WeakMap<Machine, SystemView>();

/** Starts to watch a machine, unless that has been done. */
export function watchForFailures(machine: Machine): SystemView {
  const known = views.get(machine);
  if (known) return known;
  const watch = new FailureWatch(machine);
  views.set(machine, watch);
  machine.onInterrupt((kind, vector) => watch.onInterrupt(kind, vector));
  machine.addWatch(({ halted, deafSeconds }) => watch.check(halted, deafSeconds));
  machine.explainFailures(() => watch.explain());
  recordKernelOutput(machine);
  return watch;
}
