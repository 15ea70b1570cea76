// Answers gdb in its remote protocol, in which a packet is `$`, some text, `#` and a checksum.
import type { Duplex } from 'node:stream';
import { type Debuggee, REGISTERS, SIGNAL, type Stop } from './debuggee.ts';

const PACKET = /^[^$]*\$([^#]*)#../s;
const INTERRUPT = '\x03';
/** After the general registers come the flags and six segment registers, which we do not show. */
const OTHER_REGISTERS = 7;
const TEXT_PER_PACKET = 200;
const [UNSUPPORTED, REFUSED] = ['', 'E01'];

const hex = (bytes: Uint8Array | string): string => Buffer.from(bytes).toString('hex');
const hexByte = (value: number): string => hex(Uint8Array.of(value));
const hexWord = (value: number | undefined): string =>
  value === undefined ? 'xxxxxxxx' : [0, 8, 16, 24].map((shift) => hexByte(value >>> shift)).join('');

/** Gives what gdb's `monitor` command prints. */
export type Monitor = (command: string) => string;

export class Remote {
  #running = false;
  #unsaid = '';

  constructor(
    private readonly line: Duplex,
    private readonly debuggee: Debuggee,
    private readonly monitor: Monitor,
  ) {}

  /** Shows the guest's own words in gdb, which listens only while the guest runs. */
  say(text: string): void {
    this.#unsaid += text;
    if (this.#running) this.#flush();
  }

  /** Ends when gdb hangs up. */
  serve(): Promise<void> {
    let heard = '';
    let answered = Promise.resolve();
    return new Promise((resolve, reject) => {
      this.line.on('close', resolve).on('error', () => resolve());
      this.line.on('data', (data: Buffer) => {
        if (this.#running && data.includes(INTERRUPT)) this.debuggee.pause();
        heard += data.toString('latin1');
        for (let found = PACKET.exec(heard); found; found = PACKET.exec(heard)) {
          const [whole, request = ''] = found;
          heard = heard.slice(whole.length);
          this.line.write('+');
          answered = answered.then(async () => this.#send(await this.#answer(request))).catch(reject);
        }
      });
    });
  }

  #send(reply: string): void {
    const sum = Buffer.from(reply).reduce((total, byte) => total + byte, 0);
    if (this.line.writable) this.line.write(`$${reply}#${hexByte(sum)}`);
  }

  #flush(): void {
    for (; this.#unsaid !== ''; this.#unsaid = this.#unsaid.slice(TEXT_PER_PACKET)) {
      this.#send(`O${hex(this.#unsaid.slice(0, TEXT_PER_PACKET))}`);
    }
  }

  async #answer(request: string): Promise<string> {
    const { debuggee } = this;
    const [first = 0, second = 0, third = 0] = request
      .slice(1)
      .split(/[,;]/)
      .map((field) => Number.parseInt(field, 16));
    if (request.startsWith('qSupported')) return 'PacketSize=1000;swbreak+;hwbreak+';
    if (request === 'qAttached') return '1';
    if (request.startsWith('qRcmd,')) {
      this.#unsaid += this.monitor(Buffer.from(request.slice('qRcmd,'.length), 'hex').toString());
      this.#flush();
      return 'OK';
    }
    switch (request[0]) {
      case '?':
        return stopReply({ ...(await debuggee.stop), signal: SIGNAL.trap });
      case 'g': {
        const { registers } = await debuggee.stop;
        return REGISTERS.map((name) => hexWord(registers[name])).join('') + hexWord(undefined).repeat(OTHER_REGISTERS);
      }
      case 'm':
        return hex(debuggee.read(first, second) ?? '') || REFUSED;
      case 'c':
      case 'C':
      case 's':
      case 'S':
        return this.#resume(/^s/i.test(request));
      case 'Z':
      case 'z':
        return this.#mark(request[0] === 'Z', first, second, third);
      case 'G':
      case 'M':
        return REFUSED;
      case 'D':
      case 'k':
        setImmediate(() => this.line.end());
        return 'OK';
      case 'H':
        return 'OK';
      default:
        return UNSUPPORTED;
    }
  }

  async #resume(oneStep: boolean): Promise<string> {
    if (this.debuggee.dead) return `X${hexByte(SIGNAL.abort)}`;
    this.#running = true;
    this.debuggee.resume(oneStep);
    const stop = await this.debuggee.stop;
    if (stop.message) this.#unsaid += `\n${stop.message}\n`;
    this.#flush();
    this.#running = false;
    return stopReply(stop);
  }

  /** Kinds 0 and 1 are breakpoints, and 2 watches for a write. */
  #mark(isSet: boolean, kind: number, address: number, length: number): string {
    const { debuggee } = this;
    if (kind > 2) return UNSUPPORTED;
    if (kind < 2) debuggee.breakpoints[isSet ? 'add' : 'delete'](address);
    else if (!isSet) debuggee.unwatch(address);
    else if (!debuggee.watch(address, length)) return REFUSED;
    return 'OK';
  }
}

function stopReply({ signal, atBreakpoint, changed }: Stop): string {
  const why = changed === undefined ? (atBreakpoint ? 'swbreak:;' : '') : `watch:${changed.toString(16)};`;
  return `T${hexByte(signal)}${why}`;
}
