// Where stock's kernel keeps its processes. The fields' places are worked out from its proc.h, and used only if the
// size that follows is the true one.
import type { Processor } from '../../../machine/types.ts';
import type { CFile } from '../../../patch/c-file.ts';
import { evaluate } from '../../../patch/expression.ts';
import { isName, type Token } from '../../../patch/tokens.ts';
import type { GuestDisk } from '../../guest-disk.ts';
import { kernelWord } from '../memory.ts';
import type { ProcessTable } from '../queues.ts';
import type { Executable } from './formats.ts';
import { readCFile } from './places.ts';
import { variableIn } from './program.ts';

const HEADERS = ['src/kernel/proc.h', 'src/kernel/const.h', 'include/minix/const.h', 'include/minix/config.h'];
const WORD = 4;
/** In bytes. Any other type is taken for a word. */
const SIZES = new Map(
  Object.entries({
    ...{ char: 1, u8_t: 1, i8_t: 1, gid_t: 1, short: 2, u16_t: 2, i16_t: 2, uid_t: 2, double: 8, u64_t: 8 },
    ...{ stackframe_s: 64, segdesc_s: 8, mem_map: 12, message: 36, timer_t: 16, timer: 16 },
  }),
);
/** These are never queued. */
const NOT_SCHEDULED = /^(IDLE|HARDWAR)/;
/** In `p_priority`, which 2.0.0 and 2.0.2 lack. They mark a free slot in `p_flags`. */
const FREE = 0;
/** After MM and FS. */
const FIRST_USER = 2;

function split(tokens: readonly Token[], separator: string): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.text === separator) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts.filter((part) => part.length > 0);
}

/** The offset and size of each field of `struct proc`, and the whole size. That is NaN if a length is unknown. */
function layOut([header, ...others]: readonly (CFile | undefined)[]): Pick<ProcessTable, 'fields' | 'size'> {
  const constant = (name: string): number | undefined =>
    [header, ...others].map((file) => file?.constant(name)).find((value) => value !== undefined);
  const struct = header?.blocks.find(({ kind, name }) => kind === 'struct' && name.text === 'proc');
  const fields = new Map<string, { offset: number; size: number }>();
  let end = 0;
  for (const declaration of split(header?.tokens.slice((struct?.open ?? 0) + 1, struct?.close ?? 0) ?? [], ';')) {
    const typeSize = declaration.map(({ text }) => SIZES.get(text)).find(Boolean) ?? WORD;
    for (const declarator of split(declaration, ',')) {
      const [named = [], ...lengths] = split(declarator, '[');
      const one = named.some(({ text }) => text === '*') ? WORD : typeSize;
      const size = lengths.reduce(
        (bytes, length) => bytes * (evaluate(length.slice(0, -1), constant) ?? Number.NaN),
        one,
      );
      const alignment = Math.min(one, WORD);
      const offset = Math.ceil(end / alignment) * alignment;
      fields.set(named.findLast(({ text }) => isName(text))?.text ?? '', { offset, size });
      end = offset + size;
    }
  }
  return { fields, size: Math.ceil(end / WORD) * WORD };
}

/** `base` is where the kernel's data starts in memory. */
export function stockProcessTable(
  disk: GuestDisk,
  kernel: Executable,
  cpu: Processor,
  base: number,
): ProcessTable | undefined {
  const [table, pointers, heads, tails] = ['proc', 'pproc_addr', 'rdy_head', 'rdy_tail'].map((name) =>
    variableIn(kernel, name),
  );
  if (!table || !pointers || !heads) return undefined;
  const { fields, size } = layOut(HEADERS.map((path) => readCFile(disk, `/usr/${path}`)));
  const count = pointers.size / WORD;
  const last = kernelWord(cpu, base + pointers.address + pointers.size - WORD);
  if (last !== table.address + (count - 1) * size || !fields.has('p_nextready')) return undefined;
  return {
    ...{ base, address: table.address, count, size, fields },
    ...{ heads: heads.address, tails: tails?.address, queues: heads.size / WORD },
    kindOf(word, name) {
      if (NOT_SCHEDULED.test(name) || (fields.has('p_priority') && word('p_priority') === FREE)) return undefined;
      return (word('p_nr') | 0) >= FIRST_USER ? 'user' : 'system';
    },
  };
}
