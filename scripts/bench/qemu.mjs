// The same disk in QEMU, as a Terminal on its serial line. QEMU gets no network device and never writes the image.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';

/** Output is matched when it pauses, as on our own machine, so that `$` means "and then nothing". */
const PAUSE_MS = 2;
/** QEMU's guest time cannot be read from here, so limits are host seconds, with room for a slow host. */
const SLACK_SECONDS = 60;

export class QemuTerminal {
  transcript = '';
  #read = 0;
  #child;
  #errors = '';
  #failure;
  #look = () => {};

  /** With `shift`, the guest's clock counts 2^shift ns per instruction and never sleeps. Without it, it is real. */
  constructor(imagePath, { shift, binary = 'qemu-system-i386' } = {}) {
    const drive = `file=${imagePath.replaceAll(',', ',,')},format=raw,if=ide,snapshot=on`;
    const machine = ['-nodefaults', '-nic', 'none', '-m', '64', '-vga', 'std', '-display', 'none', '-no-reboot'];
    const clock = shift === undefined ? [] : ['-icount', `shift=${shift},sleep=off`];
    this.#child = spawn(binary, [...machine, ...clock, '-serial', 'stdio', '-drive', drive]);

    const pause = setTimeout(() => this.#look(), PAUSE_MS);
    this.#child.stdout.setEncoding('latin1').on('data', (text) => {
      this.transcript += text;
      pause.refresh();
    });
    this.#child.stderr.on('data', (text) => {
      this.#errors += text;
    });
    this.#child.stdin.on('error', () => {});
    this.#child.on('error', (error) => this.#fail(error.message));
    this.#child.on('close', () => this.#fail(`QEMU has ended. ${this.#errors}`));
  }

  send(text) {
    this.#child.stdin.write(text, 'latin1');
  }

  readUntil(pattern, seconds) {
    return new Promise((resolve, reject) => {
      const limit = setTimeout(() => this.#fail(`no ${pattern} in time`), 1000 * (seconds + SLACK_SECONDS));
      this.#look = () => {
        const match = pattern.exec(this.transcript.slice(this.#read));
        if (!match && !this.#failure) return;
        clearTimeout(limit);
        this.#look = () => {};
        if (!match) return reject(this.#failure);
        const start = this.#read;
        this.#read += match.index + match[0].length;
        resolve(this.transcript.slice(start, this.#read));
      };
      this.#look();
    });
  }

  /** QEMU's peak resident memory so far, where the host tells. */
  get peakBytes() {
    const status = `/proc/${this.#child.pid}/status`;
    return existsSync(status) ? 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]) : Number.NaN;
  }

  async close() {
    if (this.#child.kill('SIGKILL')) await once(this.#child, 'close');
  }

  #fail(cause) {
    this.#failure ??= new Error(`${cause}\n${this.transcript.slice(-1000)}`);
    this.#look();
  }
}
