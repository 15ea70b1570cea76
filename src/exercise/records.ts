// One line of what schedstat and the test programs print, as docs/log-format.md describes it.
import { InputError } from '../errors.ts';
import { ALL_GROUPS, type AnyGroup, LOADS, type Load, POLICY_NAME, type Triple } from './groups.ts';

export const LOG_VERSION = 1;

export interface Settings {
  readonly policy: string;
  readonly weights: Triple;
  /** Ticks in a quantum. */
  readonly quantum: number;
  /** Room for user processes. */
  readonly slots: number;
}

export interface Process {
  readonly pid: number;
  readonly group: AnyGroup;
  readonly budget: number;
  readonly counter: number;
  /** User and system time since it began. */
  readonly ticks: number;
  /** Chosen by whoever named the program: treat it as text. */
  readonly name: string;
}

/** Ticks in a row that were all alike. */
export interface Span {
  readonly start: number;
  readonly ticks: number;
  /** Who was billed; 0 for nobody. */
  readonly pid: number;
  /** Undefined when nobody was billed. */
  readonly group: AnyGroup | undefined;
  /** The groups that had a member able to run. */
  readonly wanting: readonly AnyGroup[];
  /** The groups, other than base, that had a member unable to run. */
  readonly asleep: readonly AnyGroup[];
  readonly startsRound: boolean;
  /** Nothing ran, not even a server. */
  readonly idle: boolean;
}

/** What a test program says that it got done in the window. */
export interface Work {
  readonly pid: number;
  readonly load: Load;
  readonly count: number;
  /** The most ticks by which it came back late from a sleep. */
  readonly wake: number;
}

export interface WindowMarks {
  readonly from: number;
  readonly until: number;
  /** How many test programs will report their work. */
  readonly reports: number;
}

export type LogRecord =
  | { readonly kind: 'schedstat' }
  | { readonly kind: 'settings'; readonly settings: Settings }
  | { readonly kind: 'snapshot'; readonly uptime: number; readonly changed: number; readonly procs: number }
  | { readonly kind: 'proc'; readonly process: Process }
  | { readonly kind: 'trace'; readonly spans: Span[] }
  | { readonly kind: 'window'; readonly marks: WindowMarks }
  | { readonly kind: 'work'; readonly work: Work }
  | { readonly kind: 'end'; readonly uptime: number };

const SPAN_GROUP = 0x03;
const SPAN_NEW_ROUND = 0x04;
const SPAN_IDLE = 0x08;
const SPAN_WANTING_SHIFT = 4;
const SPAN_ASLEEP_SHIFT = 8;
/** By mask, so that long traces share sixteen arrays. */
const GROUP_SETS = Array.from({ length: 16 }, (_, mask) => ALL_GROUPS.filter((_group, bit) => mask & (1 << bit)));

/** A prompt or a CI time stamp may stand before the record. */
const RECORD = /(?:^|[^\w@])@(schedstat|settings|snapshot|proc|trace|window|work|end)[ \t]+(?=\d|\w+=)/;

function integer(text: string | undefined, what: string, pattern = /^\d{1,10}$/): number {
  if (!pattern.test(text ?? '')) throw new InputError(`${what} should be a whole number, not "${text ?? ''}"`);
  return Number(text);
}

function oneOf<T extends string>(choices: readonly T[], text: string | undefined, what: string): T {
  const choice = choices.find((name) => name === text);
  if (!choice) throw new InputError(`"${text ?? ''}" is not a ${what}`);
  return choice;
}

function parseProcess([pid, group, budget, counter, user, sys, name = '']: string[]): Process {
  return {
    pid: integer(pid, 'the pid'),
    group: oneOf(ALL_GROUPS, group, 'group'),
    budget: integer(budget, 'the budget'),
    counter: integer(counter, 'the counter', /^-?\d{1,10}$/),
    ticks: integer(user, 'the user time') + integer(sys, 'the system time'),
    name: name.replace(/%([0-9A-F]{2})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16))),
  };
}

function parseSpans([first, ...items]: string[]): Span[] {
  let end = integer(first, "the trace's start");
  return items.map((item) => {
    const match = /^(\d{1,10})\.([0-9a-f]{1,3})\.([1-9]\d{0,9})$/.exec(item);
    if (!match) throw new InputError(`"${item}" is not PID.FLAGS.TICKS`);
    const [pid, flags, ticks] = [Number(match[1]), Number.parseInt(match[2] ?? '', 16), Number(match[3])];
    end += ticks;
    return {
      start: end - ticks,
      ticks,
      pid,
      group: pid === 0 ? undefined : ALL_GROUPS[flags & SPAN_GROUP],
      wanting: GROUP_SETS[(flags >> SPAN_WANTING_SHIFT) & 0xf] ?? [],
      asleep: GROUP_SETS[flags >> SPAN_ASLEEP_SHIFT] ?? [],
      startsRound: (flags & SPAN_NEW_ROUND) !== 0,
      idle: (flags & SPAN_IDLE) !== 0,
    };
  });
}

function parseWeights(text = ''): Triple {
  const [int, cal, io] = text.split(':');
  const weight = (part: string | undefined): number => integer(part, 'a weight', /^[1-9]\d{0,8}$/);
  return [weight(int), weight(cal), weight(io)];
}

/** Gives undefined for a line that holds no record, and throws an InputError for a damaged one. */
export function parseRecord(line: string): LogRecord | undefined {
  const match = RECORD.exec(line);
  if (!match) return undefined;
  const words = line
    .slice(match.index + match[0].length)
    .trim()
    .split(/\s+/);
  const field = (key: string): string | undefined =>
    words.find((word) => word.startsWith(`${key}=`))?.slice(key.length + 1);
  const number = (key: string): number => integer(field(key), key);

  switch (match[1]) {
    case 'schedstat':
      if (integer(words[0], 'the version') === LOG_VERSION) return { kind: 'schedstat' };
      throw new InputError(`this release reads log format ${LOG_VERSION}, not ${words[0]}; upgrade minix-sched`);
    case 'settings': {
      const [policy, weights] = [field('policy') ?? '', parseWeights(field('weights'))];
      if (!POLICY_NAME.test(policy)) throw new InputError(`"${policy}" is not a policy`);
      return { kind: 'settings', settings: { policy, weights, quantum: number('quantum'), slots: number('slots') } };
    }
    case 'snapshot':
      return { kind: 'snapshot', uptime: number('uptime'), changed: number('changed'), procs: number('procs') };
    case 'proc':
      return { kind: 'proc', process: parseProcess(words) };
    case 'trace':
      return { kind: 'trace', spans: parseSpans(words) };
    case 'window':
      return { kind: 'window', marks: { from: number('from'), until: number('until'), reports: number('reports') } };
    case 'work': {
      const load = oneOf(LOADS, field('load'), 'load');
      return { kind: 'work', work: { pid: number('pid'), load, count: number('count'), wake: number('wake') } };
    }
    default:
      return { kind: 'end', uptime: number('uptime') };
  }
}
