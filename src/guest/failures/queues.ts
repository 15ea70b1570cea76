// Minnow's ready queues, read from memory by the layout that this very kernel was compiled with.
import { type Elf, textAt } from '../../build/elf.ts';
import type { Processor } from '../../machine/types.ts';
import { AT, type Entries, numberOf, TAG } from './dwarf/entries.ts';
import { kernelBytes, kernelWord } from './memory.ts';
import type { ReadyQueues } from './types.ts';

const QUEUE_NAMES = ['TASK_Q', 'SERVER_Q', 'USER_Q'];
/** Of `enum proc_kind`. */
const KIND = { task: 1, user: 3 };
const NAME_BYTES = 16;
const MOST_LISTED = 20;
const PER_LINE = 4;

interface Process {
  readonly label: string;
  /** It belongs in a queue. */
  readonly runnable: boolean;
  readonly next: number;
}

/** By the address of each entry. */
function readProcesses(table: { value: number; size: number }, entries: Entries, cpu: Processor): Map<number, Process> {
  const struct = entries.units
    .flatMap(({ children }) => children)
    .find((entry) => entry.tag === TAG.struct && entry.children.length > 0 && entries.nameOf(entry) === 'proc');
  const fields = new Map(struct?.children.map((field) => [entries.nameOf(field), field]));
  const size = numberOf(struct, AT.size) || table.size;
  const hasCounter = numberOf(entries.follow(fields.get('counter'), AT.type), AT.size) === 4;

  const processes = new Map<number, Process>();
  for (let entry = table.value; entry < table.value + table.size; entry += size) {
    const at = (field: string): number => entry + (numberOf(fields.get(field), AT.offset) ?? 0);
    const word = (field: string): number => kernelWord(cpu, at(field)) ?? 0;
    const name = textAt(kernelBytes(cpu, at('p_name'), NAME_BYTES), 0).replace(/[^ -~]/g, '?');
    const kind = word('p_kind');
    const details = `pid ${word('p_pid') | 0}${hasCounter ? `, counter ${word('counter') | 0}` : ''}`;
    processes.set(entry, {
      label: kind === KIND.user ? `${name} (${details})` : name || 'a free slot',
      runnable: word('p_flags') === 0 && kind >= KIND.task && kind <= KIND.user,
      next: word('p_nextready'),
    });
  }
  return processes;
}

function listed(processes: readonly Process[], joint: string): string[] {
  const labels = processes.map(({ label }) => label);
  if (labels.length > MOST_LISTED)
    labels.splice(MOST_LISTED - 2, labels.length - MOST_LISTED + 1, `${labels.length - MOST_LISTED + 1} more`);
  const lines: string[] = [];
  while (labels.length > 0)
    lines.push(labels.splice(0, PER_LINE).join(joint) + (labels.length > 0 ? joint.trimEnd() : ''));
  return lines;
}

export function readReadyQueues(elf: Elf, entries: Entries, cpu: Processor): ReadyQueues {
  const symbols = elf.symbols();
  const [table, heads, tails] = ['proc', 'rdy_head', 'rdy_tail'].map((wanted) =>
    symbols.find(({ name }) => name === wanted),
  );
  if (!table || !heads) return { lines: [], faults: [] };
  const processes = readProcesses(table, entries, cpu);
  const unqueued = new Set([...processes.values()].filter(({ runnable }) => runnable));
  const [lines, faults]: [string[], string[]] = [[], []];

  const count = heads.size / 4;
  for (let index = 0; index < count; index++) {
    const name = (count === QUEUE_NAMES.length && QUEUE_NAMES[index]) || `queue ${index}`;
    const queue = new Set<Process>();
    let address = kernelWord(cpu, heads.value + 4 * index) ?? 0;
    for (let next = processes.get(address); next && !queue.has(next); next = processes.get(address)) {
      queue.add(next);
      unqueued.delete(next);
      address = next.next;
    }
    const members = [...queue];
    const [last, again] = [members.at(-1), processes.get(address)];
    const tail = tails && processes.get(kernelWord(cpu, tails.value + 4 * index) ?? 0);
    const blocked = members.filter(({ runnable }) => !runnable);
    if (again) faults.push(`${name} is a cycle: ${last?.label} leads back to ${again.label}`);
    else if (address !== 0) faults.push(`${name} leads to 0x${address.toString(16)}, which is no process`);
    else if (tails && last && tail !== last) {
      faults.push(`${name} ends with ${last.label}, but rdy_tail points at ${tail?.label ?? 'no process'}`);
    }
    if (blocked.length > 0) faults.push(`In ${name}, but not able to run: ${listed(blocked, ', ').join(' ')}`);
    const rows = last ? listed(members, ' -> ') : ['empty'];
    lines.push(...rows.map((row, number) => (number === 0 ? name : '').padEnd(10) + row));
  }
  if (unqueued.size > 0) faults.push(`Able to run, but in no queue: ${listed([...unqueued], ', ').join(' ')}`);
  return { lines, faults };
}
