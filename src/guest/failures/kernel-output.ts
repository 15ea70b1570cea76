// What the kernel's printf has printed.
import { readDebugArea } from '../../build/debug-area.ts';
import type { Machine } from '../../machine/machine.ts';

const KEPT_BYTES = 8 << 20;
const GREETING = /^Minnow: .*\n\n/;

const printed = new WeakMap<Machine, { bytes: Uint8Array; length: number; dropped: boolean }>();

/** Minnow copies it to the debug port, where nothing scrolls away and no user's program can write. */
export function recordKernelOutput(machine: Machine): void {
  const output = { bytes: new Uint8Array(1024), length: 0, dropped: false };
  printed.set(machine, output);
  machine.onDebugPort((byte) => {
    if (output.length === output.bytes.length) {
      const kept = output.bytes.subarray(-KEPT_BYTES);
      output.dropped ||= kept.length < output.length;
      output.bytes = new Uint8Array(2 * kept.length);
      output.bytes.set(kept);
      output.length = kept.length;
    }
    output.bytes[output.length++] = byte;
  });
}

/** Stock, and Minnow's older images, print only to the screen. For them this is all that has appeared there. */
export function kernelOutput(machine: Machine): string {
  const output = printed.get(machine);
  if (!output || !readDebugArea(machine.disk)) return machine.console.transcript;
  const text = new TextDecoder().decode(output.bytes.subarray(0, output.length)).replaceAll('\r\n', '\n');
  return output.dropped ? `(the beginning is left out)\n${text}` : text.replace(GREETING, '');
}
