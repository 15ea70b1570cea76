// Tells tasks and servers from other processes, with no knowledge of the kernel's data.
//
// The TSS points into the running process's entry, so that address stands for the process. Tasks run first, in ring 1,
// and all but the idle task make a call. MM and then FS are the first to make one from ring 3.
import type { Processor } from '../../machine/types.ts';
import { contextOf, kernelBytes, type SystemProcess } from './memory.ts';
import type { Context } from './types.ts';

const SERVERS = ['mm', 'fs'] as const;
/** Students add fields to `struct proc`, but not this much. */
const NAME_WITHIN = 2048;
const LONGEST_NAME = 8;

export class Roster {
  readonly #processes = new Map<number, SystemProcess>();
  #servers = 0;
  #kernelData = 0;

  constructor(private readonly cpu: Processor) {}

  /** Some process has made a system call, so this is a system of MINIX's kind. */
  get started(): boolean {
    return this.#processes.size > 0;
  }

  get complete(): boolean {
    return this.#servers === SERVERS.length;
  }

  /** Any task, for all share the kernel's code and data. */
  get kernel(): SystemProcess | undefined {
    return this.#processes.values().next().value;
  }

  /** The task or server that was running at the last interrupt. */
  get current(): SystemProcess | undefined {
    return this.#processes.get(this.cpu.kernelStack);
  }

  /** Call at every system call, until it is complete. */
  noteCaller(): void {
    const { ring, kernelStack, codeBase, dataBase } = this.cpu;
    if (this.current || (ring === 3 && !this.started)) return;
    const part = ring === 3 ? SERVERS[this.#servers++] : 'kernel';
    if (part === 'kernel') this.#kernelData = dataBase;
    if (part) this.#processes.set(kernelStack, { part, entry: this.#kernelData + kernelStack, codeBase, dataBase });
  }

  server(part: (typeof SERVERS)[number]): SystemProcess | undefined {
    return [...this.#processes.values()].find((process) => process.part === part);
  }

  /** Where the processor is now, unless that is in a user's program. */
  runningContext(): Context | undefined {
    const { ring, codeBase, dataBase } = this.cpu;
    const process = ring === 3 ? this.current : ({ part: 'kernel', entry: 0, codeBase, dataBase } as const);
    return process && contextOf(this.cpu, process, this.cpu);
  }

  /** The name lies where MM's entry has "MM". */
  nameOf({ part, entry }: SystemProcess): string {
    if (part !== 'kernel') return part.toUpperCase();
    const textAt = (address: number, length: number): string =>
      String.fromCharCode(...kernelBytes(this.cpu, address, length));
    const mm = this.server('mm');
    const offset = mm ? textAt(mm.entry, NAME_WITHIN).indexOf('MM\0') : -1;
    return (offset >= 0 && /^[!-~]+/.exec(textAt(entry + offset, LONGEST_NAME))?.[0]) || 'a task';
  }
}
