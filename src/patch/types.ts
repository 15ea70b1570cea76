/** File contents by path below the system's /usr, such as `src/kernel/proc.c` or `include/minix/com.h`. */
export type SourceTree = ReadonlyMap<string, Uint8Array>;

/** One patch file: either named places in C, or an ordinary unified diff. */
export interface PatchFile {
  /** The file as the user knows it. Errors and `#line` directives show this name. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** A line of a source file or of a patch file. */
export interface Origin {
  readonly file: string;
  readonly line: number;
}

/** For each changed file, where each of its lines was written: `origins.get(path)?.[line - 1]`. */
export type LineOrigins = ReadonlyMap<string, readonly Origin[]>;

/** One thing that a patch did to one file. */
export interface Change {
  readonly path: string;
  /** Such as "replaced the body of sched". */
  readonly description: string;
  /** The line that asked for it. */
  readonly origin: Origin;
  /** The old text of a replaced function body. */
  readonly removed?: string;
}

export interface PatchResult {
  /** Every file of the input. Files that no patch touched are the same objects as before. */
  readonly tree: Map<string, Uint8Array>;
  readonly changes: Change[];
  /** The numbers given to new system calls and task calls, by name. */
  readonly numbers: Record<string, number>;
}
