/** A two-way text line to a running guest. Time limits are in the guest's seconds, never the host's. */
export interface Terminal {
  /** Queues text as typed input. */
  send(text: string): void;
  /**
   * Runs the guest until its unread output matches, and returns that output up to the end of the match.
   * A panic, a reset or the time limit rejects with a GuestError.
   */
  readUntil(pattern: RegExp, seconds: number): Promise<string>;
  /** All output so far, one character per byte. */
  readonly transcript: string;
}
