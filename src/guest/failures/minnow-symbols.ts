// Source lines and callers on Minnow, from the debugging information on its disk.
import type { PartName, SystemParts } from '../../build/debug-area.ts';
import { Elf } from '../../build/elf.ts';
import type { Processor } from '../../machine/types.ts';
import { AT, Entries, numberOf, TAG } from './dwarf/entries.ts';
import { type FrameRule, frameRuleAt } from './dwarf/frames.ts';
import { LineTable } from './dwarf/lines.ts';
import { type ProcessTable, readReadyQueues } from './queues.ts';
import { type Call, type Context, LONGEST_CHAIN, type Symbols } from './types.ts';

/** A call through a bad pointer has pushed its return address and nothing more. */
const JUST_CALLED: FrameRule = { fromEbp: false, offset: 4 };

/** Of `enum proc_kind`. A server's lies between them. */
const KIND = { task: 1, user: 3 };

class Program {
  readonly elf: Elf;
  readonly entries: Entries;

  constructor(bytes: Uint8Array) {
    this.elf = new Elf(bytes);
    this.entries = new Entries(this.elf);
  }

  /** More than one where the compiler has put a function's code into its caller. */
  callsAt(address: number): Call[] {
    for (const unit of this.entries.units) {
      const scopes = this.entries.scopesAt(address, unit).reverse();
      if (scopes.length === 0) continue;
      const lines = new LineTable(this.elf.section('.debug_line'), numberOf(unit, AT.lines) ?? 0);
      return scopes.map((scope, index) => {
        const called = scopes[index - 1];
        const place = called
          ? lines.place(numberOf(called, AT.callFile), numberOf(called, AT.callLine))
          : lines.placeAt(address);
        return { name: this.entries.nameOf(scope), place };
      });
    }
    return [];
  }

  callChain({ eip, esp, ebp, readWord }: Context): Call[] {
    const chain: Call[] = [];
    for (let depth = 0; depth < LONGEST_CHAIN; depth++) {
      // A return address may already belong to the next line, or the next function.
      const address = depth === 0 ? eip : eip - 1;
      const calls = this.callsAt(address);
      if (calls.length === 0 && depth > 0) break;
      chain.push(...(calls.length > 0 ? calls : [{ name: `address 0x${address.toString(16)}` }]));
      const rule = frameRuleAt(this.elf.section('.debug_frame'), address) ?? JUST_CALLED;
      esp = (rule.fromEbp ? ebp : esp) + rule.offset;
      if (rule.ebpBelow) ebp = readWord(esp - rule.ebpBelow) ?? 0;
      eip = readWord(esp - 4) ?? 0;
    }
    return chain;
  }
}

function processTable({ elf, entries }: Program): ProcessTable | undefined {
  const symbols = elf.symbols();
  const [table, heads, tails] = ['proc', 'rdy_head', 'rdy_tail'].map((wanted) =>
    symbols.find(({ name }) => name === wanted),
  );
  if (!table || !heads) return undefined;
  const struct = entries.units
    .flatMap(({ children }) => children)
    .find((entry) => entry.tag === TAG.struct && entry.children.length > 0 && entries.nameOf(entry) === 'proc');
  const size = numberOf(struct, AT.size) || table.size;
  const fields = new Map(
    struct?.children.map((field) => [
      entries.nameOf(field),
      { offset: numberOf(field, AT.offset) ?? 0, size: numberOf(entries.follow(field, AT.type), AT.size) },
    ]),
  );
  return {
    ...{ base: 0, address: table.value, count: table.size / size, size, fields },
    ...{ heads: heads.value, tails: tails?.value, queues: heads.size / 4 },
    kindOf(word) {
      const kind = word('p_kind');
      if (kind < KIND.task || kind > KIND.user) return undefined;
      return kind === KIND.user ? 'user' : 'system';
    },
  };
}

export function minnowSymbols(parts: SystemParts, cpu: Processor): Symbols {
  const programs: Partial<Record<PartName, Program>> = {};
  const program = (part: PartName): Program => (programs[part] ??= new Program(parts[part]));
  return {
    callChain: (context) => program(context.part).callChain(context),
    readyQueues() {
      const table = processTable(program('kernel'));
      return table && readReadyQueues(table, cpu);
    },
  };
}
