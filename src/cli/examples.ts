// The examples of --help. yargs would wrap a long one, and a wrapped command cannot be pasted.
import type { Argv } from 'yargs';

const examples: string[] = [];

/** Keeps what `example()` is given, for `parseAndRun` to print. */
export function withPlainExamples(parser: Argv): Argv {
  const example = (command: string, purpose: string): Argv => {
    examples.push(`  ${purpose}\n    ${command.replaceAll('$0', 'npx minix-sched')}`);
    return parser;
  };
  return Object.assign(parser, { example }).exitProcess(false);
}

export async function parseAndRun(parser: Argv): Promise<void> {
  // A command adds its own only once it is chosen.
  const general = examples.splice(0);
  const { help, version, _: words } = await parser.parseAsync();
  // yargs takes the word "help" away.
  const wasAsked = help || (words.length === 0 && !version);
  if (wasAsked) console.log(`\nExamples:\n${(examples.length > 0 ? examples : general).join('\n')}`);
}
