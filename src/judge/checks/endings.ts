// How processes ended, and what the commands printed.
import { signalText } from '../../observe/signals.ts';
import type { Change, SeenProcess } from '../../observe/timeline.ts';
import { counted, listed } from '../numbers.ts';
import { named, type Tally } from '../tally.ts';
import type { Finding } from '../verdict.ts';
import { type CheckOf, type Evidence, failedIf, passed, unfinished } from './check.ts';

/** SIGILL, SIGTRAP, SIGABRT, SIGFPE and SIGSEGV. Test programs end each other, and themselves, with the rest. */
const CRASH_SIGNALS = [4, 5, 6, 8, 11];
const CRASHES_SHOWN = 3;
const LINES_SHOWN = 3;
const LONGEST_QUOTE = 200;
const SCREEN_COLUMNS = 80;

export interface End extends SeenProcess, Pick<Change, 'tick' | 'clock' | 'status'> {}

/** Those of the experiment's processes that have ended by the end of the window, by id. */
export function endsIn({ timeline, roster, window }: Tally): Map<number, End> {
  const ends = new Map<number, End>();
  for (const event of timeline.events) {
    if (event.kind !== 'exit' || event.tick >= window.until || !roster.groupOf.has(event.process)) continue;
    const process = timeline.processes[event.process - 1];
    if (process) ends.set(process.id, { ...process, tick: event.tick, clock: event.clock, status: event.status });
  }
  return ends;
}

export const crashed = ({ status = 0 }: End): boolean => CRASH_SIGNALS.includes(status & 0x7f);

/** A test may make a child crash on purpose, so only the crash of a command or of a group's member is `grave`. */
export function crashes({
  whole,
  began = whole.window.from,
  commands = [],
}: Evidence): { text: string; grave: boolean }[] {
  return [...endsIn(whole).values()]
    .filter((end) => crashed(end) && end.tick >= began)
    .map((end) => {
      const group = whole.roster.groupOf.get(end.id);
      const text = `${named(end)}${group ? ` of ${group}` : ''} crashed with ${signalText(end.status ?? 0)}.`;
      return { text, grave: Boolean(group) || commands.includes(end.id) };
    });
}

export function checkNoCrash(_: CheckOf<'no-crash'>, evidence: Evidence): Finding {
  const texts = crashes(evidence).flatMap(({ text, grave }) => (grave ? text : []));
  const more = texts.length > CRASHES_SHOWN ? [`So did ${counted(texts.length - CRASHES_SHOWN, 'other')}.`] : [];
  return failedIf('no test program crashes', [...texts.slice(0, CRASHES_SHOWN), ...more]);
}

function stillRunning(ids: readonly number[], whole: Tally): string | undefined {
  const ends = endsIn(whole);
  const running = whole.timeline.processes.filter(({ id }) => ids.includes(id) && !ends.has(id));
  return running.length > 0 ? `${listed(running.map(named))} had not ended` : undefined;
}

export function checkStatus({ status }: CheckOf<'status'>, { whole, commands = [] }: Evidence): Finding {
  const name = `every command ends with status ${status}`;
  const failures = [...endsIn(whole).values()].flatMap((end) => {
    const { id, status: own = 0 } = end;
    if (!commands.includes(id) || own === status << 8) return [];
    const how = own & 0x7f ? `was killed by ${signalText(own)}` : `ended with status ${own >> 8}`;
    return `${named(end)} ${how}; status ${status} was expected.`;
  });
  const running = stillRunning(commands, whole);
  return failures.length === 0 && running ? unfinished(name, `${running}.`) : failedIf(name, failures);
}

/** The screen turns tabs into blanks, and breaks a line that fills a row. So any white space matches any other. */
function contains(printed: string, wanted: string): boolean {
  const rows = printed.split('\n').map((row) => row + (row.length >= SCREEN_COLUMNS ? '\0' : '\n'));
  const words = wanted.split(/\s+/).map((word) => [...word].map((one) => one.replace(/\W/, '\\$&')).join('\0?'));
  return new RegExp(words.join('[\\s\0]+')).test(rows.join(''));
}

export function checkOutput({ text }: CheckOf<'output'>, { whole, printed = '' }: Evidence): Finding {
  const [wanted, got] = [text.trim(), printed.trim()];
  const name = `the output contains ${JSON.stringify(wanted)}`;
  if (contains(printed, wanted)) return passed(name);
  const last = got.split('\n').slice(-LINES_SHOWN).join('\n').slice(-LONGEST_QUOTE);
  const lack = `The output lacks ${JSON.stringify(wanted)}. ${got ? `It ends with ${JSON.stringify(last)}.` : 'Nothing was printed.'}`;
  const running = stillRunning([...whole.roster.groupOf.keys()], whole);
  return running ? unfinished(name, `${lack} ${running}.`) : failedIf(name, [lack]);
}
