// Every command that the manual or --help shows must mean the same to sh, PowerShell and cmd.
import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../src/host.ts';
import { cli } from '../support/cli.ts';

const QUOTED = /"[^"]*"/g;
const bare = (line) => line.replace(QUOTED, '""');

const RULES = [
  [(line) => /^minix-sched /.test(line), 'only npx finds the command'],
  [(line) => /^\$ /.test(line), 'a prompt is no part of a command'],
  [(line) => /'/.test(bare(line)), 'cmd has no single quotes'],
  [(line) => /\\/.test(line), 'each shell reads a backslash in its own way'],
  [(line) => /(?!^\$ )[$`%!]/.test(line), 'one of the shells expands $, `, % or !, even in double quotes'],
  [(line) => /#/.test(bare(line)), 'cmd has no # comments'],
  [(line) => /,/.test(bare(line)), 'PowerShell makes a list of words with commas, unless they are in double quotes'],
  [(line) => /[<&;(){}*?~^@[\]]/.test(bare(line)), 'it has an operator or wildcard that one of the shells lacks'],
  [(line) => /^(export |\w+=)/.test(line), 'only sh sets variables so'],
  [(line) => /^npx .* -- (.* )?-/.test(bare(line)), 'PowerShell may drop the --, so put what follows it in quotes'],
  [(line) => line.split('"').length % 2 === 0, 'a quote is not closed'],
];

const helps = new Map();
beforeAll(async () => {
  const helpOf = async (...words) => (await cli([...words, '--help'], { cwd: packagePath() })).stdout;
  helps.set('', await helpOf());
  const list = /^Commands:\n(.*?)\n\n/ms.exec(helps.get(''))[1];
  for (const [, name] of list.matchAll(/^ +minix-sched (\w+)/gm)) helps.set(name, await helpOf(name));
});

function unknownWords(line) {
  const [, name, rest] = /^npx minix-sched ([a-z]+)(.*?)( -- .*)?$/.exec(bare(line)) ?? [];
  if (!name) return [];
  if (!helps.has(name)) return [`there is no command ${name}`];
  return [...rest.matchAll(/ --(?:no-)?([\w-]+)/g)]
    .filter(([, flag]) => !new RegExp(`^ +(-\\w, )?--(no-)?${flag} `, 'm').test(helps.get(name)))
    .map(([flag]) => `${name} has no${flag}`);
}

const faultsOf = (line) =>
  [...RULES.flatMap(([breaks, why]) => (breaks(line) ? why : [])), ...unknownWords(line)].map(
    (why) => `${line}  <- ${why}`,
  );

/** The lines of `sh` blocks, the typed lines of `console` blocks, and whole commands in running text. */
function commandsIn(page) {
  const blocks = [...page.matchAll(/^ *```(\w*)\n(.*?)^ *```/gms)].flatMap(([, kind, body]) => {
    const lines = body.split('\n').map((line) => line.trim());
    if (kind === 'sh') return lines.filter(Boolean);
    return kind === 'yaml' ? [] : lines.filter((line) => /^(\$ |(npx )?minix-sched [a-z]+ -)/.test(line));
  });
  const inText = page.replace(/```.*?```/gs, '').matchAll(/`((?:npx )?minix-sched [a-z][^`]*)`/g);
  return [...blocks, ...[...inText].map(([, line]) => line.replaceAll('\n', ' '))];
}

const pages = ['.', 'docs', 'examples'].flatMap((folder) =>
  readdirSync(packagePath(folder), { recursive: folder !== '.' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`),
);

test.each(pages)('the commands of %s can be pasted', (page) => {
  expect(commandsIn(readFileSync(packagePath(page), 'utf8')).flatMap(faultsOf)).toEqual([]);
});

test('so can the examples of --help, each from one line', () => {
  expect(helps.size).toBeGreaterThan(10);
  const faults = [...helps].flatMap(([name, help]) => {
    expect(help, name).not.toContain('$0');
    const examples = help.split('\nExamples:\n')[1].trimEnd().split('\n');
    expect(examples.length % 2, name).toBe(0);
    const commands = examples.filter((_, index) => index % 2 === 1).map((line) => line.trim());
    for (const line of commands) expect(line).toMatch(/^npx minix-sched /);
    return commands.flatMap(faultsOf);
  });
  expect(faults).toEqual([]);
});

test.each([
  'minix-sched boot',
  '$ npx minix-sched boot',
  "npx minix-sched boot --rebuild 'COMMAND'",
  'npx minix-sched boot \\',
  'npx minix-sched boot --rebuild "$LINE"',
  'npx minix-sched boot # judge',
  'npx minix-sched boot --procs 1,1,12',
  'npx minix-sched shell < lines.txt',
  'export NO_COLOR=1',
  'npx minix-sched run -- ls -l',
  'npx minix-sched run -- "ls',
  'npx minix-sched boot --speed 2',
  'npx minix-sched start',
])('%s would be noticed', (line) => {
  expect(commandsIn(`\`\`\`sh\n${line}\n\`\`\``).flatMap(faultsOf)).toHaveLength(1);
});
