// The scan codes that a US keyboard sends for text and for named keys.
import { InputError } from '../errors.ts';

const CONTROL = 0x1d;
const SHIFT = 0x2a;
const RELEASE = 0x80;
const EXTENDED = 0xe0;

/** Each row's first code, then its characters without and with Shift. */
const ROWS = [
  [0x01, '\x1b1234567890-=\b\tqwertyuiop[]\n', '\x1b!@#$%^&*()_+\b\tQWERTYUIOP{}\n'],
  [0x1e, "asdfghjkl;'`", 'ASDFGHJKL:"~'],
  [0x2b, '\\zxcvbnm,./', '|ZXCVBNM<>?'],
  [0x39, ' ', ' '],
] as const;

function press(code: number, ...held: number[]): number[] {
  return [...held, code, code | RELEASE, ...held.map((modifier) => modifier | RELEASE)];
}

function pressExtended(code: number): number[] {
  return [EXTENDED, code, EXTENDED, code | RELEASE];
}

/** Keys that type no character, under the names that browsers give them. */
const NAMED_KEYS = new Map<string, number[]>([
  ...Array.from({ length: 10 }, (_, index): [string, number[]] => [`F${index + 1}`, press(0x3b + index)]),
  ['F11', press(0x57)],
  ['F12', press(0x58)],
  ['Escape', press(0x01)],
  ['Backspace', press(0x0e)],
  ['Tab', press(0x0f)],
  ['Enter', press(0x1c)],
  ['Home', pressExtended(0x47)],
  ['ArrowUp', pressExtended(0x48)],
  ['PageUp', pressExtended(0x49)],
  ['ArrowLeft', pressExtended(0x4b)],
  ['ArrowRight', pressExtended(0x4d)],
  ['End', pressExtended(0x4f)],
  ['ArrowDown', pressExtended(0x50)],
  ['PageDown', pressExtended(0x51)],
  ['Insert', pressExtended(0x52)],
  ['Delete', pressExtended(0x53)],
]);

function characterCodes(character: string, ...held: number[]): number[] | undefined {
  for (const [first, plain, shifted] of ROWS) {
    if (plain.includes(character)) return press(first + plain.indexOf(character), ...held);
    if (shifted.includes(character)) return press(first + shifted.indexOf(character), ...held, SHIFT);
  }
  return undefined;
}

/** The codes for one character (a control character is typed with Ctrl) or one named key, if the keyboard has it. */
export function keyCodes(key: string): number[] | undefined {
  if (key.length !== 1) return NAMED_KEYS.get(key);
  if (key === '\r') return NAMED_KEYS.get('Enter');
  if (key === '\x7f') return NAMED_KEYS.get('Delete');
  const withControl = String.fromCharCode(key.charCodeAt(0) + 0x40).toLowerCase();
  return characterCodes(key) ?? (key < ' ' ? characterCodes(withControl, CONTROL) : undefined);
}

export function scanCodes(keys: Iterable<string>): number[] {
  return [...keys].flatMap((key) => {
    const codes = keyCodes(key);
    if (!codes) throw new InputError(`the guest's US keyboard has no key for ${JSON.stringify(key)}`);
    return codes;
  });
}
