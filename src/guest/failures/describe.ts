// Puts call chains and ready queues into words.
import type { Call, ReadyQueues } from './types.ts';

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
  return section(
    'Call chain, innermost first:',
    table(chain.slice(chain.findLastIndex(({ name }) => name === 'panic') + 1)),
  );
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
