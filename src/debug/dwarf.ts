// Writes DWARF 4, the format in which gdb reads functions, variables, lines and stack frames.
import { type Bytes, counted, half, signed, text, unsigned, word } from './bytes.ts';

const VERSION = 4;
const TAGS = {
  ...{ array: 0x01, enumeration: 0x04, parameter: 0x05, member: 0x0d, pointer: 0x0f, unit: 0x11, struct: 0x13 },
  ...{ functionType: 0x15, typedef: 0x16, union: 0x17, range: 0x21, base: 0x24, enumerator: 0x28, function: 0x2e },
  ...{ variable: 0x34, void: 0x3b },
};
const FORM = { address: 0x01, text: 0x08, number: 0x0d, reference: 0x13, offset: 0x17, expression: 0x18, flag: 0x19 };
const ATTRIBUTES = {
  location: [0x02, FORM.expression],
  name: [0x03, FORM.text],
  size: [0x0b, FORM.number],
  bits: [0x0d, FORM.number],
  lines: [0x10, FORM.offset],
  start: [0x11, FORM.address],
  end: [0x12, FORM.address],
  language: [0x13, FORM.number],
  value: [0x1c, FORM.number],
  last: [0x2f, FORM.number],
  offset: [0x38, FORM.number],
  incomplete: [0x3c, FORM.flag],
  encoding: [0x3e, FORM.number],
  external: [0x3f, FORM.flag],
  frame: [0x40, FORM.expression],
  type: [0x49, FORM.reference],
  bitOffset: [0x6b, FORM.number],
} as const;
const C89 = 1;
const OP = { address: 0x03, dereference: 0x06, constant: 0x08, minus: 0x1c, plus: 0x23, inFrame: 0x91, frame: 0x9c };
/** The frame's address lies above the saved ebp and the return address. */
const ABOVE_EBP = 8;

export type Entry = {
  tag: keyof typeof TAGS;
  children?: Entry[];
} & { -readonly [Name in keyof typeof ATTRIBUTES]?: string | number | true | Bytes | Entry | undefined };

export const atAddress = (address: number): Bytes => [OP.address, ...word(address)];
export const fromEbp = (offset: number): Bytes => [OP.inFrame, ...signed(offset - ABOVE_EBP)];
export const FRAME: Bytes = [OP.frame];

/** Rows in order of address, which stand for the code up to `end`. */
export interface LineRun {
  readonly rows: readonly { readonly address: number; readonly file: string; readonly line: number }[];
  readonly end: number;
}

export interface SourceUnit {
  readonly name: string;
  /** Every type that these refer to must be among them. */
  readonly entries: Entry[];
  readonly lines: readonly LineRun[];
}

function encoded(form: number, value: unknown): Bytes {
  if (form === FORM.text) return text(value as string);
  if (form === FORM.number) return signed(value as number);
  if (form === FORM.expression) return [...unsigned((value as Bytes).length), ...(value as Bytes)];
  return form === FORM.flag ? [] : word(form === FORM.reference ? 0 : (value as number));
}

/** `shapes` numbers each combination of a tag and attributes that any unit has used. */
function unitInfo(root: Entry, shapes: Map<string, number>): Bytes {
  const LENGTH_BYTES = 4;
  const bytes = [...half(VERSION), ...word(0), 4];
  const places = new Map<Entry, number>();
  const references: [at: number, to: Entry][] = [];
  const write = (entry: Entry): void => {
    const fields = Object.entries(ATTRIBUTES).filter(([name]) => entry[name as keyof Entry] !== undefined);
    const shape = [TAGS[entry.tag], Number(Boolean(entry.children)), ...fields.flatMap(([, codes]) => codes)].join();
    if (!shapes.has(shape)) shapes.set(shape, shapes.size + 1);
    places.set(entry, LENGTH_BYTES + bytes.length);
    bytes.push(...unsigned(shapes.get(shape) ?? 0));
    for (const [name, [, form]] of fields) {
      const value = entry[name as keyof Entry];
      if (form === FORM.reference) references.push([bytes.length, value as Entry]);
      bytes.push(...encoded(form, value));
    }
    entry.children?.forEach(write);
    if (entry.children) bytes.push(0);
  };
  write(root);
  for (const [at, to] of references) bytes.splice(at, 4, ...word(places.get(to) ?? 0));
  return counted(bytes);
}

function lineTable({ name, lines }: SourceUnit): Bytes {
  const STEP = { row: 1, advanceLine: 3, setFile: 4, endRun: [0, 1, 1], setAddress: [0, 5, 2] };
  const files = [...new Set([name, ...lines.flatMap(({ rows }) => rows.map(({ file }) => file))])];
  // The usual settings and the operand counts of the first four steps; then no folders, and the files.
  const settings = [1, 1, 1, 0, 1, 5, 0, 1, 1, 1];
  const header = [...settings, 0, ...files.flatMap((file) => [...text(file), 0, 0, 0]), 0];
  const steps = lines.flatMap(({ rows, end }) => [
    ...rows.flatMap(({ address, file, line }, index) => [
      ...[...STEP.setAddress, ...word(address), STEP.setFile, ...unsigned(files.indexOf(file) + 1)],
      ...[STEP.advanceLine, ...signed(line - (rows[index - 1]?.line ?? 1)), STEP.row],
    ]),
    ...[...STEP.setAddress, ...word(end), ...STEP.endRun],
  ]);
  return counted([...half(VERSION), ...counted(header), ...steps]);
}

export function sourceSections(units: readonly SourceUnit[]): Record<string, Bytes> {
  const shapes = new Map<string, number>();
  let [info, lines]: [Bytes, Bytes] = [[], []];
  for (const unit of units) {
    const [start, end] = [unit.lines[0]?.rows[0]?.address, unit.lines.at(-1)?.end];
    const { name, entries: children } = unit;
    info = info.concat(
      unitInfo({ tag: 'unit', name, language: C89, start, end, lines: lines.length, children }, shapes),
    );
    lines = lines.concat(lineTable(unit));
  }
  const abbreviations = [...shapes].flatMap(([shape, code]) => [
    ...unsigned(code),
    ...shape.split(',').map(Number),
    0,
    0,
  ]);
  return { '.debug_info': info, '.debug_abbrev': [...abbreviations, 0], '.debug_line': lines };
}

/**
 * How to find each function's caller. `shift` is added to every return address, for code that gdb knows by other
 * addresses than the processor does.
 */
export function frameSection(
  functions: readonly { address: number; code: Uint8Array; outermost: boolean }[],
  shift: number,
): Bytes {
  const REGISTER = { esp: 4, ebp: 5, eip: 8 };
  const RULE = { moveTo: 0x01, undefined: 0x07, sameValue: 0x08, frameIs: 0x0c, valueIs: 0x16, savedAt: 0x80 };
  const [PUSH_EBP, SET_EBP, LEAVE, RETURN] = [0x55, 0x89, 0xc9, 0xc3];
  const ebpIsSaved = [RULE.savedAt | REGISTER.ebp, ABOVE_EBP];
  const bare = [RULE.frameIs, REGISTER.esp, 4, RULE.sameValue, REGISTER.ebp];
  const pushed = [RULE.frameIs, REGISTER.esp, ABOVE_EBP, ...ebpIsSaved];
  const framed = [RULE.frameIs, REGISTER.ebp, ABOVE_EBP, ...ebpIsSaved];
  const caller = [OP.constant, 4, OP.minus, OP.dereference, OP.plus, ...unsigned(shift)];
  const common = [...word(-1), 1, ...text(''), 1, ...signed(-1), REGISTER.eip];
  const rules = functions.flatMap(({ address, code, outermost }) => {
    const from = (offset: number, rule: Bytes): Bytes => [RULE.moveTo, ...word(address + offset), ...rule];
    // Bytes that only look like a return lie inside an instruction, where the processor never stands.
    const returns = [...code.keys()].filter((at) => code[at] === RETURN && code[at - 1] === LEAVE);
    const steps = [
      from(1, pushed),
      from(3, framed),
      ...returns.flatMap((at) => [from(at, bare), from(at + 1, framed)]),
    ];
    const hasFrame = code[0] === PUSH_EBP && code[1] === SET_EBP;
    const noCaller = outermost ? [RULE.undefined, REGISTER.eip] : [];
    return counted([
      ...word(0),
      ...word(address),
      ...word(code.length),
      ...noCaller,
      ...(hasFrame ? steps.flat() : []),
    ]);
  });
  return counted([...common, ...bare, RULE.valueIs, REGISTER.eip, caller.length, ...caller]).concat(rules);
}
