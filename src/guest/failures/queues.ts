// The ready queues, read from the kernel's memory, and what is wrong with them.
import { textAt } from '../../build/elf.ts';
import type { Processor } from '../../machine/types.ts';
import { kernelBytes, kernelWord } from './memory.ts';
import type { ReadyQueues } from './types.ts';

const QUEUE_NAMES = ['TASK_Q', 'SERVER_Q', 'USER_Q'];
const NAME_BYTES = 16;
const MOST_LISTED = 20;
const PER_LINE = 4;

/** How this very kernel was compiled. Addresses are as its pointers have them, which count from `base`. */
export interface ProcessTable {
  readonly base: number;
  /** Of the array, which has `count` entries of `size` bytes. */
  readonly address: number;
  readonly count: number;
  readonly size: number;
  readonly fields: ReadonlyMap<string, { readonly offset: number; readonly size: number | undefined }>;
  /** `rdy_head` and `rdy_tail`, and their length. */
  readonly heads: number;
  readonly tails: number | undefined;
  readonly queues: number;
  /** Undefined for a free slot, or a process that is never queued. */
  kindOf(word: (field: string) => number, name: string): 'system' | 'user' | undefined;
}

interface Process {
  readonly label: string;
  /** It belongs in a queue. */
  readonly runnable: boolean;
  readonly next: number;
}

/** By the address of each entry. */
function readProcesses(
  { base, address, count, size, fields, kindOf }: ProcessTable,
  cpu: Processor,
): Map<number, Process> {
  const processes = new Map<number, Process>();
  for (let entry = address; entry < address + count * size; entry += size) {
    const at = (field: string): number => base + entry + (fields.get(field)?.offset ?? 0);
    const word = (field: string): number => kernelWord(cpu, at(field)) ?? 0;
    const name = textAt(kernelBytes(cpu, at('p_name'), NAME_BYTES), 0).replace(/[^ -~]/g, '?');
    const kind = kindOf(word, name);
    const counter = fields.get('counter')?.size === 4 ? `, counter ${word('counter') | 0}` : '';
    processes.set(entry, {
      label: kind === 'user' ? `${name} (pid ${word('p_pid') | 0}${counter})` : name || 'a free slot',
      runnable: word('p_flags') === 0 && kind !== undefined,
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

export function readReadyQueues(table: ProcessTable, cpu: Processor): ReadyQueues {
  const { base, heads, tails, queues: count } = table;
  const processes = readProcesses(table, cpu);
  const unqueued = new Set([...processes.values()].filter(({ runnable }) => runnable));
  const [lines, faults]: [string[], string[]] = [[], []];

  for (let index = 0; index < count; index++) {
    const name = (count === QUEUE_NAMES.length && QUEUE_NAMES[index]) || `queue ${index}`;
    const queue = new Set<Process>();
    let address = kernelWord(cpu, base + heads + 4 * index) ?? 0;
    for (let next = processes.get(address); next && !queue.has(next); next = processes.get(address)) {
      queue.add(next);
      unqueued.delete(next);
      address = next.next;
    }
    const members = [...queue];
    const [last, again] = [members.at(-1), processes.get(address)];
    const tail = tails ? processes.get(kernelWord(cpu, base + tails + 4 * index) ?? 0) : undefined;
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
