import { describe, expect, test } from 'vitest';
import { scriptSuite } from './scripts.ts';

// The odd length of the repeated part puts a CRLF across the end of the shell's read buffer.
const SCRIPT = `# café\n${'n=$((n+1))  \\\n\n\n'.repeat(600)}cat <<END\n$n\nEND`;
const SAVED_AS = {
  crlf: Buffer.from(SCRIPT.replaceAll('\n', '\r\n')),
  bom: Buffer.from(`\ufeff${SCRIPT}`),
  cr: Buffer.from(SCRIPT.replaceAll('\n', '\r')),
  latin1: Buffer.from(SCRIPT, 'latin1'),
  utf16: Buffer.from(`\ufeff${SCRIPT}`, 'utf16le'),
};

const guest = scriptSuite(
  ['language', 'errors'],
  Object.entries(SAVED_AS).map(([name, bytes]) => ({ path: `/saved/${name}`, bytes })),
);

test.each(['crlf', 'bom', 'latin1'])('a script saved as %s runs', async (name) => {
  expect(await guest.run(`sh /saved/${name}`)).toEqual({ output: '600\n', status: 0 });
});

test.each([
  ['utf16', 'as UTF-8'],
  ['cr', 'with LF'],
])('a script saved as %s is refused with the cure', async (name, cure) => {
  expect(await guest.run(`sh /saved/${name}`)).toEqual({ output: expect.stringContaining(cure), status: 2 });
});

/** Types the keys, lets the guest run, and gives all that the serial line showed meanwhile. */
async function type(keys, seconds = 1) {
  const { machine } = await guest.boot();
  const before = machine.serial.transcript.length;
  machine.serial.send(keys);
  await machine.run(seconds);
  return machine.serial.transcript.slice(before).replaceAll('\r', '');
}

describe('at a terminal', () => {
  test('both terminals start with a root shell in /root', async () => {
    await guest.close();
    expect(await type('pwd; id -u\n')).toBe('pwd; id -u\n/root\n0\n# ');
    const { machine } = await guest.boot();
    machine.console.send('pwd\n');
    await machine.run(1);
    expect(machine.screenText()).toMatch(/# pwd\s+\/root\s+#/);
  });

  test('an unfinished command gets the second prompt', async () => {
    expect(await type('\n')).toBe('\n# ');
    expect(await type('for i in "a\n')).toBe('for i in "a\n> ');
    expect(await type('b"; do echo "$i"; done\n')).toMatch(/done\na\nb\n# $/);
  });

  test('errors end the line, not the shell', async () => {
    await type('kept=yes\n');
    expect(await type('echo a; )\n')).toMatch(/\nsh: syntax error: unexpected \)\n# $/);
    expect(await type('g() { g; }; g >/dev/null; echo never\n')).toMatch(/too deeply\n# $/);
    await type('echo "open\n');
    expect(await type('\x04')).toMatch(/not closed\n# $/);
    expect(await type('echo $? $kept\n')).toMatch(/\n2 yes\n# $/);
  });

  test.each([
    ['a program', 'sleep 100; echo never\n'],
    ['a pipeline', 'cat | cat; echo never\n'],
    ['a loop of builtins', 'while :; do :; done; echo never\n'],
    ['a loop in a subshell', '(while :; do :; done); echo never\n'],
    ['a substitution', 'echo $(sleep 100) never\n'],
    ['read', 'read line; echo never\n'],
    ['wait', 'wait; echo never\n'],
    ['an unfinished command', 'if echo never\n'],
    ['a half-typed line', 'echo never'],
  ])('the interrupt key ends %s, and spares the shell and its background job', async (_, keys) => {
    await type('sleep 100 & job=$!\n');
    await type(keys);
    expect(await type('\x03')).toMatch(/^(\^C)?\n# $/);
    expect(await type('echo $?; kill $job; wait $job; echo $?\n')).toMatch(/\n130\n143\n# $/);
  });

  test('the quit key and a plain kill spare the shell', async () => {
    await type('\x1c');
    expect(await type('kill $$; echo $kept\n')).toMatch(/\nyes\n# $/);
  });

  test('background jobs start silently, exactly as the exercise types them', async () => {
    const line = './int1&;./int2&;./cal1&;./io1&\n';
    expect(await type(line)).toMatch(new RegExp(`^${line}# `));
    const listed = await type('ps\n', 10);
    expect(listed.match(/ (int|cal|io)\d$/gm)).toEqual([' int1', ' int2', ' cal1', ' io1']);
    await guest.close();
  });

  test('150 background jobs run at once, and finished ones are collected without wait', async () => {
    const start = 'i=0; while [ $i -lt 150 ]; do sleep 20 & i=$((i + 1)); done; sleep 2; ps | grep -c sleep';
    expect(await guest.run(start)).toEqual({ output: '150\n', status: 0 });
    await type('', 25);
    expect(await guest.run(start)).toEqual({ output: '150\n', status: 0 });
  });

  test('with the process table full, the shell says so and can still kill', async () => {
    await guest.close();
    const { output } = await guest.run('while :; do sleep 100 & jobs="$jobs $!"; done');
    expect(output).toBe('sh: cannot start a process: Resource temporarily unavailable\n');
    expect(await guest.run('kill $jobs; wait; uname')).toEqual({ output: 'Minnow\n', status: 0 });
  });

  test.each([
    ['exit', 'exit\n'],
    ['the end-of-file key', '\x04'],
    ['being killed', 'kill -9 $$\n'],
  ])('init starts a new shell after %s', async (_, keys) => {
    await type('cd /tmp; (trap "" HUP; sleep 100) &\n');
    expect(await type(keys)).toMatch(/# $/);
    expect(await type('pwd; cat\n')).toBe('pwd; cat\n/root\n');
    expect(await type('\x03')).toMatch(/# $/);
  });
});
