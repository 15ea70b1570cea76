// Call chains and ready queues on stock MINIX.
import type { PartName } from '../../../build/debug-area.ts';
import type { Processor } from '../../../machine/types.ts';
import { GuestDisk } from '../../guest-disk.ts';
import { readReadyQueues } from '../queues.ts';
import { type Call, type Context, LONGEST_CHAIN, type Symbols } from '../types.ts';
import { Places } from './places.ts';
import { stockProcessTable } from './process-table.ts';
import { type Routine, readProgram, type StockProgram } from './program.ts';

/** This much of the running code must be in the file, or the file is another build's. */
const COMPARED_BYTES = 64;

function routineAt(program: StockProgram, address: number, code: Pick<Context, 'readCode'>): Routine | undefined {
  const { text, start, routines } = program;
  const found = routines.findLast((candidate) => candidate.address <= address);
  if (!found || address >= found.end) return undefined;
  const running = code.readCode(address, Math.min(COMPARED_BYTES, start + text.length - address));
  return running?.every((byte, index) => byte === text[address - start + index]) ? found : undefined;
}

/** Stock's compiler gives every function a frame: at ebp lie the caller's ebp and the return address. */
function callChain(program: StockProgram, places: Places, context: Context): Call[] {
  const chain: Call[] = [];
  let { eip: address, ebp } = context;
  for (let routine = routineAt(program, address, context); routine && chain.length < LONGEST_CHAIN; ) {
    chain.push(places.callAt(routine, address, chain.at(-1)?.name));
    if (ebp < context.esp) break;
    // A return address may already belong to the next line.
    [address, ebp] = [(context.readWord(ebp + 4) ?? 0) - 1, context.readWord(ebp) ?? 0];
    routine = routineAt(program, address, context);
  }
  return chain;
}

/** `kernelData` is the start of the kernel's data in memory. */
export function stockSymbols(image: Uint8Array, cpu: Processor, kernelData: number): Symbols {
  const disk = new GuestDisk(image, 'the disk');
  const places = new Places(disk);
  const programs = new Map<PartName, StockProgram | undefined>();
  const programOf = (part: PartName): StockProgram | undefined => {
    if (!programs.has(part)) programs.set(part, readProgram(disk, part));
    return programs.get(part);
  };
  let table: ReturnType<typeof stockProcessTable>;
  return {
    callChain(context) {
      const program = programOf(context.part);
      return program ? callChain(program, places, context) : [];
    },
    readyQueues() {
      const kernel = programOf('kernel');
      table ??= kernel && stockProcessTable(disk, kernel, cpu, kernelData);
      return table && readReadyQueues(table, cpu);
    },
  };
}
