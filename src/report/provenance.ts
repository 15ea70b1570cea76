// What a run was made from, as every report lists it.
import type { Provenance } from '../judge/verdict.ts';

function quoted(value: string): string {
  return /^[\w.,:=/%@+-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`;
}

export function provenanceRows({ version, sha256, changes, options = {} }: Provenance): [string, string][] {
  const flags = Object.entries(options).map(([name, value]) => (value ? `--${name} ${quoted(value)}` : `--${name}`));
  const rows: [string, string | undefined][] = [
    ['changes', changes && (changes.join(', ') || 'none')],
    ['image SHA-256', sha256],
    ['options', flags.join(' ')],
    ['minix-sched', version],
  ];
  return rows.filter((row): row is [string, string] => Boolean(row[1]));
}
