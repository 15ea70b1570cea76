// What the site's builder and the page agree on. Every name is relative, so the site works under any path.

/** No name ends in .gz, which some servers would unpack on the way and others not. */
export const SITE_FILES = {
  setup: 'lab.json',
  disk: 'disk.bin',
  script: 'libv86.js',
  wasm: 'v86.wasm',
  bios: 'seabios.bin',
  vgaBios: 'vgabios.bin',
  news: 'news.json',
  report: 'report.html',
} as const;

export const SITE_MARK = 'minix-sched lab';

/** What to type before the name of one of our test programs, and before that of a tool. */
export interface ExerciseSetup {
  readonly programPrefix: string;
  readonly toolPrefix: string;
}

export interface LabSetup {
  /** Tells an earlier export from a folder of the user's own files. */
  readonly site: typeof SITE_MARK;
  /** The guest's clock at power-on, in seconds since 1970. */
  readonly time: number;
  /** Missing when the kernel is known to lack our patch. */
  readonly exercise: ExerciseSetup | undefined;
  readonly interruptKey: string;
  readonly segmentLimits: boolean;
  /** The disk's checksum, when the site is served by a command that follows saves. */
  readonly liveDisk?: string;
}

/** What such a command has to tell the page. */
export interface News {
  /** The checksum of the newest disk. */
  readonly disk: string;
  readonly activity?: string | undefined;
  /** Why the last save could not be built. */
  readonly problem?: string | undefined;
  /** The last one, which stays until there is another. */
  readonly verdict?: { readonly line: string; readonly text: string } | undefined;
}
