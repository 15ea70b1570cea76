// The same disk in QEMU, by its serial line or by its screen. QEMU gets no network device and never writes the image.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** Output is matched when it pauses, as on our own machine, so that `$` means "and then nothing". */
const PAUSE_MS = 2;
/** QEMU's guest time cannot be read from here, so limits are host seconds, with room for a slow host. */
const SLACK_SECONDS = 60;

const BINARY = 'qemu-system-i386';
const LOOK_EVERY_MS = 100;
const KEY_MS = 60;
const KEY_NAMES = { ' ': 'spc', '/': 'slash', '\n': 'ret', '\x1b': 'esc' };

/** Prints QEMU's version, or that the section is left out. */
export function haveQemu(section) {
  const version = spawnSync(BINARY, ['--version'], { encoding: 'utf8' }).stdout?.split('\n')[0];
  console.log(`\n${version ?? `Left out, because ${BINARY} is not installed: ${section}`}`);
  return version !== undefined;
}

class Qemu {
  transcript = '';
  failure;
  onFailure = () => {};

  /** With `shift`, the guest's clock counts 2^shift ns per instruction and never sleeps. Without it, it is real. */
  constructor(imagePath, stdio, { shift, binary = BINARY } = {}) {
    const drive = `file=${imagePath.replaceAll(',', ',,')},format=raw,if=ide,snapshot=on`;
    const machine = ['-nodefaults', '-nic', 'none', '-m', '64', '-vga', 'std', '-display', 'none', '-no-reboot'];
    const clock = shift === undefined ? [] : ['-icount', `shift=${shift},sleep=off`];
    this.child = spawn(binary, [...machine, ...clock, stdio, 'stdio', '-drive', drive]);

    let errors = '';
    this.child.stderr.on('data', (text) => {
      errors += text;
    });
    this.child.stdin.on('error', () => {});
    this.child.on('error', (error) => this.fail(error.message));
    const kill = () => this.child.kill('SIGKILL');
    process.on('exit', kill);
    this.child.on('close', () => {
      process.off('exit', kill);
      this.fail(`QEMU has ended. ${errors}`);
    });
  }

  /** QEMU's peak resident memory so far, where the host tells. */
  get peakBytes() {
    const status = `/proc/${this.child.pid}/status`;
    return existsSync(status) ? 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]) : Number.NaN;
  }

  async close() {
    if (this.child.kill('SIGKILL')) await once(this.child, 'close');
  }

  fail(cause) {
    this.failure ??= new Error(`${cause}\n${this.transcript.slice(-1000)}`);
    this.onFailure();
  }
}

/** A Terminal on the serial line. */
export class QemuTerminal extends Qemu {
  #read = 0;
  #look = () => {};

  constructor(imagePath, options) {
    super(imagePath, '-serial', options);
    this.onFailure = () => this.#look();
    const pause = setTimeout(() => this.#look(), PAUSE_MS);
    this.child.stdout.setEncoding('latin1').on('data', (text) => {
      this.transcript += text;
      pause.refresh();
    });
  }

  send(text) {
    this.child.stdin.write(text, 'latin1');
  }

  readUntil(pattern, seconds) {
    return new Promise((resolve, reject) => {
      const limit = setTimeout(() => this.fail(`no ${pattern} in time`), 1000 * (seconds + SLACK_SECONDS));
      this.#look = () => {
        const match = pattern.exec(this.transcript.slice(this.#read));
        if (!match && !this.failure) return;
        clearTimeout(limit);
        this.#look = () => {};
        if (!match) return reject(this.failure);
        const start = this.#read;
        this.#read += match.index + match[0].length;
        resolve(this.transcript.slice(start, this.#read));
      };
      this.#look();
    });
  }
}

/** The keyboard and the screen, through QEMU's monitor, for a system that has no serial line. */
export class QemuConsole extends Qemu {
  #dump;

  constructor(imagePath, options) {
    super(imagePath, '-monitor', options);
    this.#dump = `${imagePath}.screen`;
    this.child.stdout.resume();
  }

  /** Small letters and the keys in `KEY_NAMES`. */
  async type(text) {
    for (const key of text) {
      await sleep(KEY_MS);
      this.child.stdin.write(`sendkey ${KEY_NAMES[key] ?? key} 1\n`);
    }
  }

  /** Matches against all of the video memory, which holds more than the rows that are shown. */
  async waitFor(pattern, seconds) {
    const deadline = Date.now() + 1000 * seconds;
    for (;;) {
      this.child.stdin.write(`pmemsave 0xb8000 0x8000 ${JSON.stringify(this.#dump)}\n`);
      await sleep(LOOK_EVERY_MS);
      const cells = existsSync(this.#dump) ? readFileSync(this.#dump) : Buffer.alloc(0);
      const text = cells.filter((_, index) => index % 2 === 0).toString('latin1');
      this.transcript = text.replace(/(.{80})/gs, (row) => `${row.replace(/[ \0]+$/, '')}\n`).trimEnd();
      const match = pattern.exec(this.transcript);
      if (match) return match;
      if (Date.now() > deadline) this.fail(`no ${pattern} in time`);
      if (this.failure) throw this.failure;
    }
  }
}
