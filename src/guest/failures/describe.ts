// Puts faults, call chains and ready queues into words.
import type { LimitFault } from '../../machine/types.ts';
import type { Call, Context, ReadyQueues } from './types.ts';

const MOST_CALLEES = 6;

function section(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [heading, ...lines.map((line) => `  ${line}`)] : [];
}

function table(calls: readonly Call[]): string[] {
  const width = Math.max(0, ...calls.map(({ name }) => name.length));
  return calls.map(({ name, place = '' }) => `${name.padEnd(width)}  ${place}`.trimEnd());
}

/** What panic() itself goes on to call is of no interest. */
export function describeChain(chain: readonly Call[]): string[] {
  const shown = chain.slice(chain.findLastIndex(({ name }) => name === 'panic') + 1);
  const hint = shown[0]?.rough ? ['For the exact lines, run this again with --line-numbers.'] : [];
  return [...section('Call chain, innermost first:', table(shown)), ...hint];
}

const hex = (address: number): string => `0x${address.toString(16)}`;

/** `chain` starts with the function that faulted, if that is known. */
export function describeLimitFault(fault: LimitFault, { part, eip }: Context, chain: readonly Call[]): string[] {
  const { segment, offset, writing, limit } = fault;
  const owner = part === 'kernel' ? 'the kernel' : part.toUpperCase();
  const [deed, room] = segment === 'cs' ? ['jumped to', 'code'] : [writing ? 'wrote to' : 'read from', 'data'];
  return [
    `Protection fault: ${chain[0]?.name ?? owner} (pc ${hex(eip)}) ${deed} address ${hex(offset)}, ` +
      `but ${owner}'s ${room} ends at ${hex(limit)}.`,
    'A real PC stops here too. QEMU does not check these limits, so the same code may seem to work there; ' +
      '--no-segment-limits turns the check off.',
  ];
}

/** The loop is in one of the functions that all the samples share. */
export function describeLoop(samples: readonly (readonly Call[])[]): string[] {
  const chains = samples.filter((chain) => chain.length > 0).map((chain) => [...chain].reverse());
  const [first = []] = chains;
  const isShared = (depth: number): boolean =>
    chains.every(
      (chain) => chain[depth]?.name === first[depth]?.name && chain[depth - 1]?.place === first[depth - 1]?.place,
    );
  let depth = 0;
  while (depth < first.length && isShared(depth)) depth++;
  if (depth === 0) return describeChain(samples.at(-1) ?? []);

  const shown = chains.find((chain) => chain[depth - 1]?.place) ?? first;
  const callees = new Map<string, Call>();
  for (const call of chains.flatMap((chain) => chain.slice(depth))) {
    if (!callees.get(call.name)?.place) callees.set(call.name, call);
  }
  return [
    ...describeChain(shown.slice(0, depth).reverse()),
    ...section('From there it keeps calling:', table([...callees.values()].slice(0, MOST_CALLEES))),
  ];
}

export function describeQueues(queues: ReadyQueues | undefined): string[] {
  return queues ? section('Ready queues:', [...queues.lines, ...queues.faults]) : [];
}
