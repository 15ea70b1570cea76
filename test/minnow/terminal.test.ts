import { describe, expect, test } from 'vitest';
import { GuestShell } from '../../src/guest/guest-shell.ts';
import { guestSuite } from './harness.ts';

const guest = guestSuite({ programs: ['mm/terminal'], groups: false });

const [ECHO, ECHOE, ECHONL, ICANON, ISIG] = [1, 2, 8, 0x10, 0x40];
const COOKED = ECHO | ECHOE | ICANON | ISIG;

/** Types text, or presses named keys, at a program that makes one read for each size. */
async function reads(keys, { lflag = COOKED, min = 1, time = 0, delay = 0, sizes = [100], on = 'serial' } = {}) {
  const { machine } = await guest.boot();
  const terminal = machine[on];
  terminal.send(`/tests/terminal reads ${lflag} ${min} ${time} ${delay} ${sizes.join(' ')}\n`);
  await terminal.readUntil(/ready\r?\n/, 5);
  if (Array.isArray(keys)) for (const key of keys) machine.press(key);
  else terminal.send(keys);
  const [, echo, got, ticks] = /^(.*)got (.*) in (\d+)/s.exec(await terminal.readUntil(/ in \d+\s+# /, 30));
  return { echo, got, ticks: Number(ticks) };
}

describe('canonical input', () => {
  test('comes a line at a time, in pieces if asked', async () => {
    expect(await reads('one\rtwo\n', { sizes: [100, 2, 100], delay: 1 })).toMatchObject({
      got: '[one<10>][tw][o<10>]',
      echo: 'one\r\ntwo\r\n',
    });
  });

  test('can be erased, but not past the start of the line', async () => {
    expect(await reads('a\n\bbxy\x7f\bc\nwrong\x15d\n', { sizes: [9, 9, 9], delay: 1 })).toMatchObject({
      got: '[a<10>][bc<10>][d<10>]',
      echo: `a\r\nbxy${'\b \b'.repeat(2)}c\r\nwrong${'\b \b'.repeat(5)}d\r\n`,
    });
  });

  test('^D ends a line without a newline, and alone is the end of the file', async () => {
    expect((await reads('ab\x04\x04c\n', { sizes: [2, 9, 9] })).got).toBe('[ab][][c<10>]');
  });

  test('is echoed only as asked', async () => {
    expect((await reads('secret\n', { lflag: ICANON })).echo).toBe('');
    expect((await reads('secret\n', { lflag: ICANON | ECHONL })).echo).toBe('\r\n');
  });

  test('survives more type-ahead than the buffer holds', async () => {
    const lines = Array.from({ length: 20 }, (_, i) => String.fromCharCode(97 + i).repeat(255));
    const { got } = await reads(`${lines.join('\n')}\n`, { lflag: ICANON, delay: 8, sizes: lines.map(() => 300) });
    expect(got).toBe(lines.map((line) => `[${line}<10>]`).join(''));
  });

  test('cuts an overlong line, and still ends it', async () => {
    const { got } = await reads(`${'x'.repeat(4200)}\n`, { lflag: ICANON, sizes: [5000] });
    expect(got).toBe(`[${'x'.repeat(4095)}<10>]`);
  });
});

describe('raw input', () => {
  test('passes every key on, and waits for MIN of them', async () => {
    expect(await reads('\x03\b\x04ab', { lflag: 0, min: 4, sizes: [4, 1] })).toMatchObject({
      got: '[<3><8><4>a][b]',
      echo: '',
    });
  });

  test.each([
    ['no wait', '', 0, 0, '[]', 0],
    ['a time-out', '', 0, 5, '[]', 30],
    ['a key before the time-out', 'a', 0, 50, '[a]', 0],
    ['a pause between keys', 'ab', 9, 10, '[ab]', 60],
  ])('with MIN and TIME: %s', async (_, keys, min, time, got, ticks) => {
    const result = await reads(keys, { lflag: 0, min, time });
    expect(result.got).toBe(got);
    expect(result.ticks - ticks).toBeGreaterThanOrEqual(0);
    expect(result.ticks - ticks).toBeLessThanOrEqual(2);
  });
});

describe('signal keys', () => {
  test('^C interrupts a read and drops what was typed', async () => {
    expect((await reads('lost\x03kept\n', { sizes: [9, 9] })).got).toBe('[interrupted][kept<10>]');
  });

  test.each([
    ['serial', '\x03', 130],
    ['serial', '\x1c', 131],
    ['console', '\x03', 130],
  ])('on the %s, %j ends the command but not the shell, nor the other terminal', async (name, key, status) => {
    const { machine } = await guest.boot();
    const [here, there] = name === 'serial' ? [machine.serial, machine.console] : [machine.console, machine.serial];
    here.send('sleep 100\n');
    there.send('sleep 3; echo slept $?\n');
    await machine.run(1);
    here.send(key);
    await machine.run(0.5);
    here.send('echo status $?\n');
    expect(await here.readUntil(/status \d+\r?\n# /, 1)).toContain(`status ${status}`);
    expect(await there.readUntil(/slept \d+\r?\n# /, 5)).toContain('slept 0');
  });

  test('^S holds output until ^Q', async () => {
    const { machine } = await guest.boot();
    machine.serial.send('\x13echo $((6*7))\n');
    await expect(machine.serial.readUntil(/42/, 2)).rejects.toThrow('did not answer');
    machine.serial.send('\x11');
    expect(await machine.serial.readUntil(/# /, 1)).toContain('42');
  });

  test("the end of a terminal's shell hangs up its session, and init starts another", async () => {
    const { machine } = await guest.boot();
    machine.console.send('sleep 100 &\n');
    await machine.run(1);
    expect((await guest.run('ps')).output).toContain('sleep');
    machine.console.send('exit\n');
    await machine.run(1);
    expect((await guest.run('ps')).output).not.toContain('sleep');
    expect((await new GuestShell(machine.console).run('echo again')).output).toBe('again\n');
  });
});

test('writes from several processes each stay in one piece', async () => {
  const lines = (await guest.run('/tests/terminal writers')).output.trim().split('\n');
  expect(lines).toHaveLength(90);
  expect(lines.filter((line) => !/^(.)\1{299}$/.test(line))).toEqual([]);
  expect(lines).not.toEqual(lines.toSorted());
});

test('the keyboard gives every printable character, and the arrows', async () => {
  const printable = String.fromCharCode(...Array.from({ length: 95 }, (_, i) => 32 + i));
  const typed = await reads(`${printable}\n`, { lflag: ICANON, on: 'console' });
  expect(typed.got.replaceAll('\n', '')).toBe(`[${printable}<10>]`);
  expect((await reads(['ArrowUp'], { lflag: 0, min: 3, on: 'console' })).got).toBe('[<27>[A]');
});

describe('the screen', () => {
  async function draw(text) {
    await guest.run(`/tests/terminal draw '^[m^[2J^[H${text}'`);
    return (await guest.boot()).machine;
  }

  test.each([
    ['places the cursor', '^[2;3Ha^[Ab^[2Bc^[4Dd^[2Ce', '   b\n  a\n d  e'],
    ['keeps the cursor on the screen', '^[99999999999A^[9Da^[1;200Hb', `a${' '.repeat(78)}b`],
    ['erases parts of a line', 'abcdef^[3D^[K^[2;1Habcdef^[4D^[1K', 'abc\n   def'],
    ['erases to the end', 'abc^[2;1Hdef^[1;2H^[J', 'a'],
    ['inserts and deletes characters', 'abcd^[3D^[2@^[2;1Habcd^[3D^[2P', 'a  bcd\nad'],
    ['inserts and deletes lines', 'a^[2;1Hb^[3;1Hc^[2;1H^[M^[H^[L', '\na\nc'],
    ['scrolls backwards', 'a^Mb', ' b\na'],
    ['wraps', `${'x'.repeat(80)}y`, `${'x'.repeat(80)}\ny`],
    ['skips sequences that it does not know', 'a^[?25lb^[1;2;3;4;5;6zc', 'abc'],
  ])('%s', async (_, text, expected) => {
    expect((await draw(text)).screenText()).toBe(expected);
  });

  test('shows colours', async () => {
    const machine = await draw('a^[1;31;44mb^[0;7mc^[md');
    expect([...machine.screen().attributes.subarray(0, 4)]).toEqual([0x07, 0x1c, 0x70, 0x07]);
  });

  test('scrolls on past the end of video memory', async () => {
    const machine = await draw('');
    // Video memory holds 204 lines, so the move back to its start falls within these.
    for (let start = 0; start < 200; start += 20) {
      await guest.run(`i=${start}; while [ $i -lt ${start + 20} ]; do echo $i; i=$((i+1)); done >/dev/log`);
      const shown = machine.screenText().split('\n').map(Number);
      expect(shown).toEqual(shown.map((_, row) => start + 20 - shown.length + row));
    }
  });
});
