// The guest's memory as the kernel and the servers see it, whichever process is running.
import type { PartName } from '../../build/debug-area.ts';
import type { Processor } from '../../machine/types.ts';
import type { Context } from './types.ts';

/** Minnow's kernel sees physical memory from here on. Stock has no paging, and no address this high. */
export const MINNOW_KERNEL_BASE = 0xc0000000;
const PAGE = 4096;
/** Both systems save registers in the same order. These count back from their end. */
const SAVED = { esp: 8, eip: 20, ebp: 48 };

/** A task or a server. */
export interface SystemProcess {
  readonly part: PartName;
  /** The linear address in its `struct proc` at which its saved registers end. */
  readonly entry: number;
  readonly codeBase: number;
  readonly dataBase: number;
}

export function kernelBytes(cpu: Processor, address: number, length: number): Uint8Array {
  return cpu.readPhysical(address % MINNOW_KERNEL_BASE, length);
}

function wordOf(bytes: Uint8Array | undefined): number | undefined {
  return bytes?.length === 4 ? new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) : undefined;
}

export function kernelWord(cpu: Processor, address: number): number | undefined {
  return wordOf(kernelBytes(cpu, address, 4));
}

/** On Minnow the address of a server's page directory follows its saved registers. It stops at the end of a page. */
function readLinear(
  cpu: Processor,
  { part, entry }: SystemProcess,
  address: number,
  length: number,
): Uint8Array | undefined {
  if (part === 'kernel' || entry < MINNOW_KERNEL_BASE) return kernelBytes(cpu, address, length);
  let page = kernelWord(cpu, entry) ?? 0;
  for (const index of [address >>> 22, (address >>> 12) & 1023]) {
    const mapping = kernelWord(cpu, page + 4 * index) ?? 0;
    // Not the present bit: the kernel clears that of the first table while it runs.
    if (mapping === 0) return undefined;
    page = mapping - (mapping % PAGE);
  }
  return cpu.readPhysical(page + (address % PAGE), Math.min(length, PAGE - (address % PAGE)));
}

export function contextOf(
  cpu: Processor,
  process: SystemProcess,
  { eip, esp, ebp }: Pick<Context, 'eip' | 'esp' | 'ebp'>,
): Context {
  return {
    ...{ part: process.part, eip, esp, ebp },
    readWord: (offset) => wordOf(readLinear(cpu, process, process.dataBase + offset, 4)),
    readData: (offset, length) => readLinear(cpu, process, process.dataBase + offset, length),
    readCode: (offset, length) => readLinear(cpu, process, process.codeBase + offset, length),
  };
}

/** Of a process that is not running. */
export function savedContext(cpu: Processor, process: SystemProcess): Context {
  const saved = (back: number): number => kernelWord(cpu, process.entry - back) ?? 0;
  return contextOf(cpu, process, { eip: saved(SAVED.eip), esp: saved(SAVED.esp), ebp: saved(SAVED.ebp) });
}
