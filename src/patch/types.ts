/** File contents by path below the system's /usr, such as `src/kernel/proc.c` or `include/minix/com.h`. */
export type SourceTree = ReadonlyMap<string, Uint8Array>;

/** One patch file: either named places in C, or an ordinary unified diff. */
export interface PatchFile {
  /** The file as the user knows it. Errors and `#line` directives show this name. */
  readonly name: string;
  readonly bytes: Uint8Array;
}
