// Watches a guest from the processor's side, and works out which user process each moment is billed to.
//
// It needs no layout of the kernel's data. While a process runs, the TSS points into its entry in the process table, so
// that address tells who was interrupted. Everything else is read from the messages that pass through `int 33`.
import { INSTRUCTIONS_PER_SECOND, type Machine } from '../machine/machine.ts';
import type { Processor } from '../machine/types.ts';
import {
  CALL,
  FIELD,
  isAddedCall,
  MESSAGE_WORDS,
  OPERATION,
  PARTNER,
  SYSTEM_CALL_VECTOR,
  TASK_CALL,
} from './protocol.ts';
import { Recorder } from './recorder.ts';
import { SIGNAL_OF_FAULT, UNKNOWN_SIGNAL } from './signals.ts';
import { type AddedCall, type Change, NOBODY, type Timeline } from './timeline.ts';

const INIT_PID = 1;
const LONGEST_PATH = 256;
const LONGEST_NAME = 14;
/** A program that polls through an added call must not fill the log. */
const ADDED_CALLS_PER_PROCESS = 64;

interface User {
  readonly seen: { readonly id: number; readonly pid: number; readonly parent: number; name: string; calls: number };
  /** The system call that it has made and has had no reply to. */
  calling: number | undefined;
  asleep: boolean;
  /** The program that its last exec asked for. */
  nextName: string;
  addedCalls: number;
  /** The added call that waits for its result. */
  openCall?: AddedCall | undefined;
  /** Its status if it ends before it runs again: from its exit call, its fault, or a kill that was aimed at it. */
  doom?: number | undefined;
  readonly lastWords: Map<number, readonly number[]>;
}

/** An entry of the process table. */
interface Slot {
  user: User | undefined;
  /** Tasks and servers begin by asking for a message. The idle task never does. */
  hasCalled: boolean;
}

export class Observer {
  /** How many added calls of each process are recorded. */
  addedCallLimit = ADDED_CALLS_PER_PROCESS;
  readonly #cpu: Processor;
  readonly #instructionsPerSecond: number;
  readonly #recorder = new Recorder();
  readonly #processes: User['seen'][] = [];
  readonly #slots = new Map<number, Slot>();
  /** The place of MM's entry, which is number 0, and the distance between two. Known from the first fork on. */
  #table: { readonly mm: number; readonly stride: number } | undefined;
  /** By pid, the ends by a signal that no parent has yet been told of. */
  readonly #unreaped = new Map<number, Change>();
  #firstForker = 0;
  #billed: User | undefined;
  #lastClock = 0;
  #lastUserTick = 0;

  /** The machine must not have run its kernel yet. */
  constructor(machine: Machine, instructionsPerSecond = INSTRUCTIONS_PER_SECOND) {
    this.#cpu = machine.processor;
    this.#instructionsPerSecond = instructionsPerSecond;
    machine.onInterrupt((kind, vector) => {
      // The firmware and the boot monitor are no part of the system, and nor are the ticks that they take.
      if (this.#cpu.realMode) return;
      // As a signed number it is a much faster key.
      const stack = this.#cpu.kernelStack | 0;
      const slot = this.#slotAt(stack);
      this.#bill(slot);
      if (kind === 'timer') this.#recorder.countTick();
      else if (kind === 'software' && vector === SYSTEM_CALL_VECTOR) this.#readCall(slot, stack);
      else if (kind === 'fault' && slot.user) slot.user.doom = SIGNAL_OF_FAULT[vector];
    });
  }

  /** The clock interrupts that the kernel has taken. */
  get tick(): number {
    return this.#recorder.tick;
  }

  /** When a user process was last seen on the processor itself. A kernel that loops lets none run. */
  get lastUserTick(): number {
    return this.#lastUserTick;
  }

  /** The number of the system call that a process has made and has had no reply to. */
  callInProgress(id: number): number | undefined {
    return [...this.#slots.values()].find(({ user }) => user?.seen.id === id)?.user?.calling;
  }

  /** All that has been seen so far. Later events do not change it. */
  timeline(): Timeline {
    return {
      processes: this.#processes.map((process) => ({ ...process })),
      events: this.#recorder.events(this.#lastClock),
      instructionsPerSecond: this.#instructionsPerSecond,
    };
  }

  /** Calls `listener` with each event other than a run, as it happens. */
  onChange(listener: Recorder['listener']): void {
    this.#recorder.listener = listener;
  }

  /** For a machine that runs for hours. Windows that open at this tick or later count as before. */
  forget(beforeTick: number): void {
    this.#recorder.forget(beforeTick);
  }

  #slotAt(stack: number): Slot {
    let slot = this.#slots.get(stack);
    if (!slot) {
      slot = { user: undefined, hasCalled: false };
      this.#slots.set(stack, slot);
    }
    return slot;
  }

  #numbered(number: number): Slot | undefined {
    return this.#table && this.#slots.get((this.#table.mm + number * this.#table.stride) | 0);
  }

  /** The slot's process has run since the last interrupt. As in MINIX, the last user pays for tasks and servers. */
  #bill({ user, hasCalled }: Slot): void {
    const payer = user ?? (hasCalled ? this.#billed : undefined);
    if (payer !== this.#billed) {
      const before = this.#billed;
      if (before && before.calling !== undefined) {
        before.asleep = true;
        this.#recorder.change('sleep', before.seen.id, this.#lastClock);
      }
      this.#billed = payer;
      this.#recorder.switchTo(payer?.seen.id ?? NOBODY, this.#lastClock);
    }
    if (user) {
      this.#lastUserTick = this.#recorder.tick;
      // A tick may fall inside the kernel, on the way to the end.
      if (this.#cpu.ring !== 0) user.doom = undefined;
      // A call that the kernel refuses gets no reply.
      this.#release(user);
    }
    this.#lastClock = this.#cpu.clock;
  }

  #release(user: User | undefined): void {
    if (user?.calling === undefined) return;
    if (user.asleep) this.#recorder.change('wake', user.seen.id, this.#lastClock);
    user.calling = undefined;
    user.asleep = false;
  }

  #reply(user: User | undefined): void {
    if (user?.openCall) this.#recorder.amend(user.openCall, { result: this.#field(FIELD.type) });
    if (user?.calling === CALL.wait || user?.calling === CALL.waitpid) {
      const pid = this.#field(FIELD.type);
      const end = this.#unreaped.get(pid);
      if (end) this.#recorder.amend(end, { status: this.#field(FIELD.i1) & 0x7f || end.status });
      this.#unreaped.delete(pid);
    }
    if (user) user.openCall = undefined;
    this.#release(user);
  }

  #field(offset: number): number {
    return (this.#cpu.readWord(this.#cpu.ebx + offset) ?? 0) | 0;
  }

  #readCall(slot: Slot, stack: number): void {
    const partner = this.#cpu.eax | 0;
    if (slot.user) {
      this.#userCalls(slot.user, partner);
      return;
    }
    slot.hasCalled = true;
    if (!this.#table) this.#learnTable(partner, stack);
    if (this.#cpu.ecx === OPERATION.send) this.#reply(this.#numbered(partner)?.user);
    else if (partner === PARTNER.systemTask && stack === this.#table?.mm) this.#mmCalls();
  }

  /** Init makes the first fork, and MM then names init's number to the system task. */
  #learnTable(partner: number, stack: number): void {
    if (this.#cpu.ecx !== OPERATION.both) return;
    if (partner === PARTNER.mm && this.#field(FIELD.type) === CALL.fork) this.#firstForker = stack;
    if (partner !== PARTNER.systemTask || !this.#firstForker || this.#field(FIELD.type) !== TASK_CALL.fork) return;
    this.#table = { mm: stack, stride: (this.#firstForker - stack) / this.#field(FIELD.i1) };
    this.#create(this.#slotAt(this.#firstForker), INIT_PID, undefined);
  }

  #userCalls(user: User, partner: number): void {
    const number = this.#field(FIELD.type);
    user.calling = number;
    user.seen.calls++;
    user.openCall = undefined;
    if (number === CALL.exec && partner === PARTNER.mm) user.nextName = this.#programName();
    if (number === CALL.exit) user.doom = (this.#field(FIELD.i1) & 0xff) << 8;
    if (number === CALL.kill) this.#aim(this.#field(FIELD.i1), this.#field(FIELD.i2));
    if (!isAddedCall(number) || user.addedCalls >= this.addedCallLimit) return;

    const last = user.lastWords.get(number);
    if (last?.every((word, index) => word === this.#field(FIELD.i1 + 4 * index))) return;
    const words = Array.from({ length: MESSAGE_WORDS }, (_, index) => this.#field(FIELD.i1 + 4 * index));
    user.lastWords.set(number, words);
    user.addedCalls++;
    user.openCall = this.#recorder.call(user.seen.id, number, words, this.#lastClock);
  }

  #aim(pid: number, signal: number): void {
    const target = [...this.#slots.values()].find(({ user }) => user?.seen.pid === pid)?.user;
    if (target && signal > 0 && signal < UNKNOWN_SIGNAL) target.doom ??= signal;
  }

  #programName(): string {
    const length = Math.max(0, Math.min(this.#field(FIELD.i1) - 1, LONGEST_PATH));
    const path = String.fromCharCode(...(this.#cpu.readBytes(this.#field(FIELD.p1) >>> 0, length) ?? []));
    return path.slice(path.lastIndexOf('/') + 1).slice(0, LONGEST_NAME);
  }

  #mmCalls(): void {
    const type = this.#field(FIELD.type);
    if (!this.#table || (type !== TASK_CALL.fork && type !== TASK_CALL.exec && type !== TASK_CALL.exit)) return;
    const first = this.#numbered(this.#field(FIELD.i1));
    const second = this.#field(FIELD.i2);
    if (type === TASK_CALL.fork) {
      this.#create(this.#slotAt(this.#table.mm + second * this.#table.stride), this.#field(FIELD.i3), first?.user);
    } else if (type === TASK_CALL.exit) {
      // Stock names the parent first and then the process; Minnow names the process alone.
      this.#end(second === 0 ? first : this.#numbered(second));
    } else if (first?.user) {
      first.user.seen.name = first.user.nextName;
      this.#recorder.change('exec', first.user.seen.id, this.#lastClock);
      this.#release(first.user);
    }
  }

  #create(slot: Slot, pid: number, parent: User | undefined): void {
    // Only a restart of the system leaves a slot taken.
    this.#end(slot);
    const [id, name] = [this.#processes.length + 1, parent?.seen.name ?? 'init'];
    const seen = { id, pid, parent: parent?.seen.id ?? NOBODY, name, calls: 0 };
    this.#processes.push(seen);
    slot.user = { seen, calling: undefined, asleep: false, nextName: name, addedCalls: 0, lastWords: new Map() };
    this.#recorder.change('fork', id, this.#lastClock);
  }

  #end(slot: Slot | undefined): void {
    if (!slot?.user) return;
    slot.user.calling = undefined;
    const { seen, doom = UNKNOWN_SIGNAL } = slot.user;
    const end = this.#recorder.change('exit', seen.id, this.#lastClock, doom);
    if (doom & 0xff) this.#unreaped.set(seen.pid, end);
    slot.user = undefined;
  }
}
