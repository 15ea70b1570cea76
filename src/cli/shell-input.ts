// What arrives on standard input, as keys of the guest's keyboard.
import { emitKeypressEvents, type Key } from 'node:readline';

const LEAVE = '\x1d';
const NAMED_KEYS = new Map([
  ['up', 'ArrowUp'],
  ['down', 'ArrowDown'],
  ['left', 'ArrowLeft'],
  ['right', 'ArrowRight'],
  ['home', 'Home'],
  ['end', 'End'],
  ['pageup', 'PageUp'],
  ['pagedown', 'PageDown'],
  ['insert', 'Insert'],
  ['delete', 'Delete'],
]);

function guestKeys({ sequence = '', name = '', meta }: Key): string[] {
  // A terminal's Backspace sends DEL, and an editor may have put a byte-order mark before piped text.
  if (sequence === '\x7f') return ['Backspace'];
  if (sequence === '\ufeff') return [];
  if (sequence === '\r') return ['\n'];
  if (/^f\d+$/.test(name)) return [name.toUpperCase()];
  // Many terminals keep F1 for their own help.
  if (meta && /^[1-9]$/.test(name)) return [`F${name}`];
  const named = NAMED_KEYS.get(name);
  if (named) return [named];
  // Other escape sequences are dropped, but Escape followed quickly by a letter is those two keys.
  return sequence.length > 2 ? [] : [...sequence];
}

export class KeyInput {
  /** Keys that have not been taken yet. */
  readonly keys: string[] = [];
  /** The input has ended, or the user has pressed the key that leaves. */
  ended = false;
  readonly #stream: NodeJS.ReadStream;

  constructor(stream: NodeJS.ReadStream) {
    this.#stream = stream;
    let previous = '';
    emitKeypressEvents(stream);
    if (stream.isTTY) stream.setRawMode(true);
    stream.on('keypress', (_text: string, key: Key) => {
      this.ended ||= key.sequence === LEAVE;
      if (!this.ended && !(previous === '\r' && key.sequence === '\n')) this.keys.push(...guestKeys(key));
      previous = key.sequence ?? '';
    });
    for (const event of ['end', 'error']) {
      stream.on(event, () => {
        this.ended = true;
      });
    }
  }

  /** A person is typing, who sees the screen and waits for the guest without our help. */
  get live(): boolean {
    return this.#stream.isTTY === true;
  }

  close(): void {
    if (this.live) this.#stream.setRawMode(false);
    this.#stream.destroy();
  }
}
