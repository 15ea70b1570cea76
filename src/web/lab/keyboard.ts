// Passes the user's keys to the guest through a hidden text field, which also brings up a phone's keyboard.
import { keyCodes } from '../../machine/keyboard.ts';

/** Tab leaves the field, and these others reload the page, fill the screen and open the browser's tools. */
const BROWSER_KEYS = ['Tab', 'F5', 'F11', 'F12'];
const CONTROL_MASK = 0x1f;
/** Phones turn straight quotes into curly ones. */
const PLAIN: Record<string, string> = { '‘': "'", '’': "'", '“': '"', '”': '"', '\u00a0': ' ' };

export function plainKeys(text: string): string[] {
  return [...text].map((typed) => PLAIN[typed] ?? typed);
}

/** A key that puts no text into the field, if the guest should get it. */
function specialKey({ key, ctrlKey, altKey, metaKey }: KeyboardEvent): string | undefined {
  if (altKey || metaKey || BROWSER_KEYS.includes(key)) return undefined;
  // Ctrl-V and Ctrl-Shift with a letter stay with the browser, for pasting.
  if (ctrlKey) return /^[a-uw-z\\]$/.test(key) ? String.fromCharCode(key.charCodeAt(0) & CONTROL_MASK) : undefined;
  return key.length > 1 && keyCodes(key) ? key : undefined;
}

export function connectKeyboard(field: HTMLTextAreaElement, screen: HTMLElement, press: (key: string) => void): void {
  const sendText = (): void => {
    for (const key of plainKeys(field.value)) if (keyCodes(key)) press(key);
    field.value = '';
  };
  field.addEventListener('keydown', (event) => {
    const key = event.isComposing ? undefined : specialKey(event);
    if (key === undefined) return;
    event.preventDefault();
    press(key);
  });
  field.addEventListener('input', (event) => {
    if (!(event as InputEvent).isComposing) sendText();
  });
  field.addEventListener('compositionend', sendText);
  screen.addEventListener('click', () => {
    if (getSelection()?.isCollapsed !== false) field.focus({ preventScroll: true });
  });
}
