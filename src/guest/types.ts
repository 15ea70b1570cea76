// What the rest of the product may ask of a guest system, whichever it is.
import type { InputError } from '../errors.ts';
import type { Machine } from '../machine/machine.ts';
import type { Terminal } from '../machine/types.ts';
import type { SourceTree } from '../patch/types.ts';

export interface LoginOptions {
  /** Root's password, if the guest asks. */
  readonly password?: string | undefined;
  /** A start-up that shows nothing new for this many guest seconds has failed. */
  readonly patience?: number | undefined;
}

/** A root shell on the serial line, with our test programs at hand. */
export interface SerialShell {
  readonly terminal: Terminal;
  /** Where the test programs and tools are, on a system that does not come with them. */
  readonly folder?: string;
  /** What to throw when the kernel turns out to lack the scheduler's calls. */
  readonly noScheduler?: InputError;
}

export interface PreparedImage {
  /** A private copy. */
  readonly image: Uint8Array;
  /** What to type before the name of a test program such as int1, and of a tool such as schedstat. */
  readonly programPrefix: string;
  readonly toolPrefix: string;
  /** Runs a machine that was started from `image` until that shell is there. */
  serialShell(machine: Machine): Promise<SerialShell>;
}

/** The system on one disk. */
export interface GuestSystem {
  /** It holds its own sources and compiler. Otherwise the host builds it and its programs. */
  readonly selfHosting: boolean;
  /** The key that interrupts a program, for `Machine.press`. */
  readonly interruptKey: string;
  /** Refuses a disk that is fit to be read but not to be booted. */
  checkBootable(): void;
  sources(): SourceTree;
  /** Runs a machine that was started from this disk up to a root prompt, on the terminal that suits commands best. */
  rootShell(machine: Machine, options?: LoginOptions): Promise<Terminal>;
  /** Never changes the disk itself. Refuses one that shows it cannot run this many of our test programs. */
  prepareForMeasuring(processes: number): Promise<PreparedImage>;
}
