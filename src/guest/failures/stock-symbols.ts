// Function names on stock MINIX. Its boot image has no symbols, but the files that a rebuild links keep theirs.
import type { PartName } from '../../build/debug-area.ts';
import { textAt } from '../../build/elf.ts';
import { viewOf } from '../../disk/layout.ts';
import { GuestDisk } from '../guest-disk.ts';
import { type Call, type Context, LONGEST_CHAIN, type Symbols } from './types.ts';

const HEADER = { length: 4, text: 8, entry: 20, symbols: 28, bytes: 32 };
const SYMBOL = { name: 8, section: 12, bytes: 16 };
const SECTION_BITS = 7;
const IN_TEXT = 2;
/** This much of the running code must be in the file, or the file is another build's. */
const COMPARED_BYTES = 64;
const DEFINITION = /^[A-Za-z][\w \t*]*[ \t*](\w+)[ \t]*\([^;\n]*$/gm;

interface Program {
  readonly text: Uint8Array;
  /** The address of the text's first byte. */
  readonly start: number;
  /** In order of address. */
  readonly functions: readonly { readonly symbol: string; readonly address: number }[];
  /** The functions that the sources beside it define. */
  readonly defined: readonly string[];
}

function readProgram(disk: GuestDisk, part: PartName): Program | undefined {
  const folder = `/usr/src/${part}`;
  const status = disk.stat(`${folder}/${part}`);
  if (status?.kind !== 'file' || status.size < HEADER.bytes) return undefined;
  const file = disk.readFile(`${folder}/${part}`);
  const word = (at: number): number => viewOf(file).getUint32(at, true);

  const functions = [];
  for (let at = file.length - word(HEADER.symbols); at >= 0 && at + SYMBOL.bytes <= file.length; at += SYMBOL.bytes) {
    const symbol = textAt(file.subarray(at, at + SYMBOL.name), 0);
    const inText = (word(at + SYMBOL.section) & SECTION_BITS) === IN_TEXT;
    if (inText && /^[\w.]+$/.test(symbol)) functions.push({ symbol, address: word(at + SYMBOL.name) });
  }
  const sources = [...disk.walk(folder)].filter(([name, { kind }]) => kind === 'file' && name.endsWith('.c'));
  const defined = sources.flatMap(([name]) =>
    Array.from(
      new TextDecoder().decode(disk.readFile(`${folder}/${name}`)).matchAll(DEFINITION),
      ([, found = '']) => found,
    ),
  );
  return {
    text: file.subarray(file[HEADER.length]).subarray(0, word(HEADER.text)),
    start: word(HEADER.entry),
    functions: functions.sort((a, b) => a.address - b.address),
    defined: [...new Set(defined)],
  };
}

/** A symbol is an underscore and at most seven letters of the name. The sources supply the rest. */
function fullName(symbol: string, defined: readonly string[]): string {
  const name = symbol.replace(/^_/, '');
  if (symbol.length < SYMBOL.name) return name;
  return defined.filter((other) => other.startsWith(name)).join(' or ') || `${name}...`;
}

function callAt({ text, start, functions, defined }: Program, address: number, context: Context): Call | undefined {
  const found = functions.findLast((candidate) => candidate.address <= address);
  if (!found || address - start >= text.length) return undefined;
  const running = context.readCode(address, Math.min(COMPARED_BYTES, start + text.length - address));
  if (!running?.every((byte, index) => byte === text[address - start + index])) return undefined;
  return { name: fullName(found.symbol, defined) };
}

/** Stock's compiler gives every function a frame: at ebp lie the caller's ebp and the return address. */
function callChain(program: Program, context: Context): Call[] {
  const chain: Call[] = [];
  let { eip, ebp } = context;
  for (let call = callAt(program, eip, context); call && chain.length < LONGEST_CHAIN; ) {
    chain.push(call);
    if (ebp < context.esp) break;
    [eip, ebp] = [context.readWord(ebp + 4) ?? 0, context.readWord(ebp) ?? 0];
    call = callAt(program, eip - 1, context);
  }
  return chain;
}

export function stockSymbols(image: Uint8Array): Symbols {
  const programs = new Map<PartName, Program | undefined>();
  return {
    callChain(context) {
      if (!programs.has(context.part))
        programs.set(context.part, readProgram(new GuestDisk(image, 'the disk'), context.part));
      const program = programs.get(context.part);
      return program ? callChain(program, context) : [];
    },
  };
}
