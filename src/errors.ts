/** A failure that the user can act on. The message names the cause and, where there is one, the cure. */
export abstract class MinixSchedError extends Error {
  /** The command line's exit status for this failure. */
  abstract readonly exitStatus: number;
}

/** An option, log, patch or image that cannot be used. */
export class InputError extends MinixSchedError {
  override readonly name = 'InputError';
  readonly exitStatus = 2;
}

/** The compiler or linker refused the sources. */
export class BuildError extends MinixSchedError {
  override readonly name = 'BuildError';
  readonly exitStatus = 3;
}

/** The guest panicked, hung or reset. The message ends with its last console lines. */
export class GuestError extends MinixSchedError {
  override readonly name = 'GuestError';
  readonly exitStatus = 3;
}
