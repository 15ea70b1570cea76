// From power-on to a root prompt, and from there to a clean halt, by keyboard and screen alone.
import { GuestError } from '../errors.ts';
import type { Machine } from '../machine/machine.ts';
import type { Terminal } from '../machine/types.ts';

const LOOK_EVERY_SECONDS = 0.1;
/** Enough for a file-system check. Waiting costs the host little, because idle time is skipped. */
const BOOT_SECONDS = 900;
/** A sound start-up can be silent for a while, so no limit is shorter than this. */
const LEAST_PATIENCE_SECONDS = 30;
/** A shell that shares the CPU with many busy processes answers slowly. */
const SHUTDOWN_SECONDS = 300;
/** Text that ends in a question mark counts as a question when nothing follows it for this long. */
const QUESTION_SECONDS = 5;
/** How often a start-up tries to bring back a prompt that other text has followed. */
const MOST_ENTERS = 3;
const BY_HAND = 'minix-sched shell --image IMAGE --save NEW-IMAGE';

/** A start-up that cannot mount /usr says so, and opens a shell for the repair. */
const MOUNT_FAILED = /^Mount .*\/usr failed/m;

/** What the guest may be waiting at, told by the text before its cursor. The first match counts. */
const PROMPTS = {
  // After a command that failed, the stock shell shows a star instead.
  shell: /(#|^\*) $/,
  login: /login: ?$/,
  password: /password: ?$/i,
  terminal: /^Terminal type\?.*\) ?$/,
  monitor: /^[cdfh][a-z0-9]{1,7}> ?$/,
  continuation: /[$>] $/,
  question: /(\?|y\/n[)\]]:?|MMDDYYhhmmss:|\/dev\/) ?$/i,
};

export type Prompt = keyof typeof PROMPTS | 'menu';

/** The guest is alive, but waits for an answer that only its owner can give. */
export class UnansweredError extends GuestError {}

export function promptOn(machine: Machine): Prompt | undefined {
  const { rows, cursor } = machine.screen();
  const line = rows[cursor.row]?.slice(0, cursor.column) ?? '';
  const prompt = Object.entries(PROMPTS).find(([, pattern]) => pattern.test(line))?.[0] as Prompt | undefined;
  if (prompt) return prompt;
  return menuOn(machine) === undefined ? undefined : 'menu';
}

/** The entries of the boot monitor's menu, if the cursor is just below them. */
function menuOn(machine: Machine): string | undefined {
  const { rows, cursor } = machine.screen();
  return /Hit a key as follows: *\n((?: *\n| +\S +\S.*\n)*) *$/.exec(rows.slice(0, cursor.row + 1).join('\n'))?.[1];
}

/** A daemon has written after the prompt. Nobody has typed there, so Enter only brings the prompt back. */
function hasBuriedPrompt(screen: string): boolean {
  const [, rest] = [...screen.matchAll(/(?:login:|^#)(?= |$)(.*)/gm)].at(-1) ?? [];
  return rest !== undefined && rest.trim() !== 'root';
}

/** Runs the guest until it rests at a prompt. Undefined if `giveUp` says so first. */
export async function nextPrompt(machine: Machine, giveUp: () => boolean): Promise<Prompt | undefined> {
  let screen = '';
  let changed = machine.seconds;
  while (!giveUp()) {
    await machine.run(LOOK_EVERY_SECONDS);
    const before = screen;
    screen = machine.screenText();
    if (screen !== before || machine.typing) {
      changed = machine.seconds;
      continue;
    }
    const prompt = promptOn(machine);
    if (prompt && (prompt !== 'question' || machine.seconds - changed > QUESTION_SECONDS)) return prompt;
  }
  return undefined;
}

function after(machine: Machine, seconds: number): () => boolean {
  const deadline = machine.seconds + seconds;
  return () => machine.seconds > deadline;
}

/** Must be asked often. Says when the screen has shown nothing new for that long. */
function silentFor(machine: Machine, seconds: number): () => boolean {
  let [screen, changed] = ['', machine.seconds];
  return () => {
    const now = machine.screenText();
    if (now !== screen) [screen, changed] = [now, machine.seconds];
    return machine.seconds - changed > seconds;
  };
}

/** Says when to give up on a start-up: after `patience` guest seconds with nothing new on the screen, if not before. */
export function bootLimit(machine: Machine, patience = BOOT_SECONDS): () => boolean {
  const late = after(machine, BOOT_SECONDS);
  const silent = silentFor(machine, Math.max(patience, LEAST_PATIENCE_SECONDS));
  return () => silent() || late();
}

/** Types an answer, and lets the guest run until its prompt has gone. */
async function answer(machine: Machine, prompt: Prompt, text: string): Promise<void> {
  machine.console.send(text);
  const late = after(machine, QUESTION_SECONDS);
  do await machine.run(LOOK_EVERY_SECONDS);
  while (promptOn(machine) === prompt && !late());
}

/** Gives each answer at most once, until the guest rests at a prompt that has none. */
async function answerPrompts(
  machine: Machine,
  answers: Map<Prompt, string>,
  late: () => boolean,
): Promise<Prompt | undefined> {
  let enters = 0;
  for (;;) {
    const silent = silentFor(machine, QUESTION_SECONDS + 1);
    const isBuried = (): boolean => silent() && enters < MOST_ENTERS && hasBuriedPrompt(machine.screenText());
    const prompt = await nextPrompt(machine, () => late() || isBuried());
    if (!prompt && !late()) {
      enters++;
      machine.console.send('\n');
      continue;
    }
    const text = prompt && answers.get(prompt);
    if (!prompt || text === undefined) return prompt;
    answers.delete(prompt);
    // An owner's own menu has no = entry. Escape leads from any menu to the monitor's prompt.
    await answer(machine, prompt, prompt === 'menu' && /^ += /m.test(menuOn(machine) ?? '') ? '=' : text);
  }
}

const MONITOR_ANSWERS: readonly [Prompt, string][] = [
  ['menu', '\x1b'],
  ['monitor', 'boot\n'],
];

/** Gets past the boot monitor, up to the console's login or shell, unless it gets `late` first. */
export async function reachLogin(machine: Machine, late = bootLimit(machine)): Promise<void> {
  const prompt = await answerPrompts(machine, new Map(MONITOR_ANSWERS), late);
  if (prompt !== 'login' && prompt !== 'shell') throw stuckAt(machine, prompt);
  refuseRepairShell(machine);
}

/** Gets past the boot monitor and the login, where the guest has them, unless it gets `late` first. */
export async function logIn(machine: Machine, password?: string, late = bootLimit(machine)): Promise<void> {
  const answers = new Map<Prompt, string>([...MONITOR_ANSWERS, ['login', 'root\n'], ['terminal', '\n']]);
  if (password !== undefined) answers.set('password', `${password}\n`);
  const prompt = await answerPrompts(machine, answers, late);
  if (prompt !== 'shell') throw stuckAt(machine, prompt, password);
  refuseRepairShell(machine);
}

function refuseRepairShell(machine: Machine): void {
  if (!MOUNT_FAILED.test(machine.screenText())) return;
  const cause = `the guest could not mount /usr; correct the device that its /etc/fstab names, in ${BY_HAND}`;
  throw new UnansweredError(machine.failure(cause).message);
}

function stuckAt(machine: Machine, prompt: Prompt | undefined, password?: string): UnansweredError {
  return new UnansweredError(machine.failure(whyStuck(prompt, password, machine.seconds)).message);
}

function whyStuck(prompt: Prompt | undefined, password: string | undefined, seconds: number): string {
  if (prompt === 'password' && password === undefined)
    return "the guest asks for root's password; give it with --password";
  if (prompt === 'password' || prompt === 'login') return 'the guest refused to log root in; check --password';
  if (prompt === 'menu' || prompt === 'monitor')
    return `the boot monitor did not start the system; look with ${BY_HAND}`;
  if (prompt === 'question') {
    return `the guest asks a question as it starts, as fsck does after an unclean shutdown; answer it once in ${BY_HAND}`;
  }
  return `no root prompt (one that ends in "# ") appeared within ${Math.floor(seconds)} guest seconds`;
}

/** The guest has ended by its own choice. Stock MINIX says so and goes back to its boot monitor. */
export function hasShutDown(machine: Machine): boolean {
  if (machine.stopped === 'halt' || machine.stopped === 'hang') return /halted/i.test(machine.screenText());
  if (machine.stopped) return machine.stopped === 'reset';
  const prompt = promptOn(machine);
  return prompt === 'monitor' || prompt === 'menu';
}

/**
 * Stock MINIX reboots without a reset: its monitor just loads the system again. This stops the machine at that point,
 * as a reset would, so that the disk stays as the guest left it. Give the result every piece of the console's text.
 */
export function stopAtReboot(machine: Machine): (consoleText: string) => void {
  let recent = '';
  let rebooted = false;
  machine.addWatch(() => (rebooted ? { reason: 'reset', message: 'the guest rebooted' } : undefined));
  return (text) => {
    recent = (recent + text).slice(-256);
    rebooted ||= /Rebooting\n+Loading /.test(recent);
  };
}

/** Ends whatever runs in the foreground, and logs in again if need be. */
export async function regainPrompt(machine: Machine, password?: string): Promise<void> {
  // Ctrl-C interrupts on Minnow, and DEL on stock MINIX. Ctrl-U drops a half-typed line.
  for (const keys of ['', '\x03', '\x7f', '\x15\n']) {
    machine.console.send(keys);
    const prompt = await nextPrompt(machine, after(machine, keys === '' ? 1 : SHUTDOWN_SECONDS / 10));
    if (prompt === 'shell') return;
    if (prompt === 'login') return logIn(machine, password);
  }
  throw machine.failure('the guest does not return to its prompt');
}

/** The last blocks may reach the disk after the guest has announced its halt. */
export async function finishHalting(machine: Machine): Promise<void> {
  await machine.runUntil(() => machine.stopped !== undefined, QUESTION_SECONDS);
}

/**
 * Stops the system so that its disk is whole and marked clean. It types at the console, whatever is going on there,
 * unless it is given a terminal that is known to be at a prompt.
 */
export async function shutDown(machine: Machine, password?: string, atPrompt?: Terminal): Promise<void> {
  const terminal = atPrompt ?? machine.console;
  try {
    if (hasShutDown(machine)) return;
    if (!atPrompt) await regainPrompt(machine, password);
    terminal.send('shutdown -h now\n');
    await terminal.readUntil(/shutdown -h now\r*\n[\s\S]*System Halted/i, SHUTDOWN_SECONDS);
    await finishHalting(machine);
  } catch (error) {
    if (!hasShutDown(machine)) throw error;
  }
}
