// Log format 2, as docs/log-format.md describes it: what the guest printed, and then what the observer saw.
import { createHash } from 'node:crypto';
import { InputError } from '../errors.ts';
import type { Change, SeenProcess, Timeline, TimelineEvent } from '../observe/timeline.ts';
import { logLines } from './decode.ts';

const FORMAT = 2;
const HEADING = /(?:^|[^\w@])@log[ \t]+(\d+)\s*$/;
/** A CI time stamp may stand before a record. */
const RECORD = /@seen[ \t]+(\w+)[ \t]*(.*)/;
const EVENTS_PER_LINE = 8;
const OUTCOMES_PER_LINE = 24;
/** These have records of their own, which a reader that does not know them skips. */
const OUTCOME = { exit: 'status', call: 'result' } as const;
const UNKNOWN = '?';
const LETTERS = { fork: 'f', exec: 'e', sleep: 's', wake: 'w', exit: 'x' } as const;
const KINDS = new Map(Object.entries(LETTERS).map(([kind, letter]) => [letter as string, kind as Change['kind']]));

export interface Seen<Plan> {
  /** What the host did and was asked for. It must survive JSON. */
  readonly plan: Plan;
  readonly timeline: Timeline;
}

type WithOutcome = TimelineEvent & { kind: keyof typeof OUTCOME; status?: number; result?: number };

const hasOutcome = (event: TimelineEvent): event is WithOutcome => event.kind in OUTCOME;

/** One line of ASCII that holds no record's mark, whatever the value. */
function asJson(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[^ -~]|[@^]/g, escaped);
}

function eventText(event: TimelineEvent): string {
  if (event.kind === 'run') return `${event.process}.${event.ticks}.${event.length}`;
  if (event.kind === 'call') return `c${[event.process, event.number, ...event.words].join(',')}`;
  return LETTERS[event.kind] + event.process;
}

function checksum(records: readonly string[]): string {
  return createHash('sha256').update(records.join('\n')).digest('hex').slice(0, 16);
}

/** A line that a reader could take for one of ours loses its marks. Zero bytes could make the log pass for UTF-16. */
function disarmed(guestText: string): string {
  return guestText
    .replaceAll('\0', '')
    .split('\n')
    .map((line) => {
      const asRead = /[^ -~\r]|\^/.test(line) ? logLines(Buffer.from(line, 'latin1')).join('\n') : line;
      return /@(seen|log)/.test(asRead) ? line.replaceAll('@', '?') : line;
    })
    .join('\n');
}

/** `guestText` has one character per byte. */
export function writeLog(guestText: string, { plan, timeline }: Seen<unknown>): Uint8Array {
  const { processes, events, instructionsPerSecond } = timeline;
  const records = [
    `plan ${asJson(plan)}`,
    `speed ${instructionsPerSecond}`,
    ...processes.map(({ pid, parent, calls, name }) => `process ${asJson([pid, parent, calls, name])}`),
  ];
  for (let at = 0; at < events.length; at += EVENTS_PER_LINE) {
    const some = events.slice(at, at + EVENTS_PER_LINE);
    records.push(`events ${some.map(eventText).join(' ')}`);
  }
  const outcomes = events.filter(hasOutcome).map((event) => event[OUTCOME[event.kind]] ?? UNKNOWN);
  for (let at = 0; at < outcomes.length; at += OUTCOMES_PER_LINE) {
    records.push(`outcomes ${outcomes.slice(at, at + OUTCOMES_PER_LINE).join(' ')}`);
  }
  records.push(`end ${checksum(records)}`);
  const seen = records.map((record) => `@seen ${record}\n`).join('');
  return Buffer.from(`@log ${FORMAT}\n${disarmed(guestText)}\n${seen}`, 'latin1');
}

function readEvents(lines: readonly string[], outcomeLines: readonly string[]): TimelineEvent[] {
  const events: TimelineEvent[] = [];
  let [tick, clock] = [0, 0];
  for (const text of lines.flatMap((line) => line.split(' '))) {
    const kind = KINDS.get(text.charAt(0));
    if (kind) {
      events.push({ kind, process: Number(text.slice(1)), tick, clock });
    } else if (text.startsWith('c')) {
      const [process = 0, number = 0, ...words] = text.slice(1).split(',').map(Number);
      events.push({ kind: 'call', process, tick, clock, number, words });
    } else {
      const [process = 0, ticks = 0, length = 0] = text.split('.').map(Number);
      events.push({ kind: 'run', process, tick, clock, ticks, length });
      tick += ticks;
      clock += length;
    }
  }
  const outcomes = outcomeLines.flatMap((line) => line.split(' '));
  for (const [index, event] of events.filter(hasOutcome).entries()) {
    const outcome = outcomes[index] ?? UNKNOWN;
    if (outcome !== UNKNOWN) Object.assign(event, { [OUTCOME[event.kind]]: Number(outcome) });
  }
  return events;
}

/** The last run in the lines, with the guest's part of it. Undefined if they are not in this format. */
export function readLog<Plan>(lines: readonly string[]): (Seen<Plan> & { guestLines: string[] }) | undefined {
  const start = lines.findLastIndex((line) => HEADING.test(line));
  if (start < 0) {
    if (!lines.some((line) => RECORD.test(line))) return undefined;
    throw new InputError('the log is cut off at its start: the "@log" line is missing');
  }
  const format = Number(HEADING.exec(lines[start] ?? '')?.[1]);
  if (format !== FORMAT) {
    throw new InputError(`this release reads log formats up to ${FORMAT}, not ${format}; upgrade minix-sched`);
  }
  const own = lines.slice(start + 1);
  const records = own.flatMap((line) => {
    const [, name, rest = ''] = RECORD.exec(line) ?? [];
    return name ? [{ name, rest: rest.trimEnd() }] : [];
  });
  const end = records.pop();
  if (end?.name !== 'end' || end.rest.length < checksum([]).length) {
    throw new InputError('the log is cut off: it stops before its "@seen end" line');
  }
  if (end.rest !== checksum(records.map(({ name, rest }) => `${name} ${rest}`))) {
    throw new InputError('the log is damaged: its "@seen" lines are not as they were written; use the saved file');
  }

  const all = (wanted: string): string[] => records.filter(({ name }) => name === wanted).map(({ rest }) => rest);
  const processes = all('process').map((text, index): SeenProcess => {
    const [pid, parent, calls, name] = JSON.parse(text) as [number, number, number, string];
    return { id: index + 1, pid, parent, calls, name };
  });
  const guestEnd = own.findIndex((line) => RECORD.test(line));
  return {
    plan: JSON.parse(all('plan').join('')) as Plan,
    timeline: {
      processes,
      events: readEvents(all('events'), all('outcomes')),
      instructionsPerSecond: Number(all('speed')[0]),
    },
    // The heading's place is kept, so that messages count lines as an editor does.
    guestLines: [...new Array<string>(start + 1).fill(''), ...own.slice(0, guestEnd)],
  };
}
