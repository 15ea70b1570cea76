// Gathers a log's records into one run of schedstat, and checks that the run is whole.
import { InputError } from '../errors.ts';
import {
  type LogRecord,
  type Process,
  parseRecord,
  type Settings,
  type Span,
  type WindowMarks,
  type Work,
} from './records.ts';

export interface Snapshot extends Settings {
  readonly uptime: number;
  /** When members or settings last changed. */
  readonly changed: number;
  readonly processes: readonly Process[];
}

export interface Run {
  readonly snapshots: readonly Snapshot[];
  /** In order of time. Empty unless schedstat was asked for the trace. */
  readonly spans: readonly Span[];
  readonly marks: WindowMarks | undefined;
  readonly work: readonly Work[];
}

/** Takes a log line by line, so that it can follow a running guest too. Each run of schedstat starts it afresh. */
export class LogReader implements Run {
  snapshots: Snapshot[] = [];
  spans: Span[] = [];
  marks: WindowMarks | undefined;
  work: Work[] = [];
  /** Whether the latest run's first line has been seen, and its last. */
  begun = false;
  ended = false;
  /** Whether there was any record at all. */
  recognised = false;

  private settings: Settings | undefined;
  private open: { snapshot: Snapshot; processes: Process[]; size: number } | undefined;
  /** A starved schedstat may begin only after the test programs have reported. */
  private earlyWork: Work[] = [];

  read(line: string): void {
    const record = parseRecord(line);
    if (!record) return;
    this.recognised = true;
    if (record.kind === 'schedstat') this.begin();
    else if (record.kind === 'work') (this.begun && !this.ended ? this.work : this.earlyWork).push(record.work);
    else if (this.begun && !this.ended) this.add(record);
    else this.begun = false;
  }

  private begin(): void {
    [this.snapshots, this.spans, this.work, this.earlyWork] = [[], [], this.earlyWork, []];
    [this.marks, this.settings, this.open] = [undefined, undefined, undefined];
    [this.begun, this.ended] = [true, false];
  }

  private add(record: LogRecord): void {
    if (this.open && record.kind !== 'proc') {
      throw new InputError(
        `the snapshot before lists ${this.open.processes.length} of its ${this.open.size} processes`,
      );
    }
    switch (record.kind) {
      case 'settings':
        this.settings = record.settings;
        break;
      case 'snapshot': {
        if (!this.settings) throw new InputError('a snapshot has no @settings line before it');
        const processes: Process[] = [];
        const snapshot = { ...this.settings, uptime: record.uptime, changed: record.changed, processes };
        this.open = { snapshot, processes, size: record.procs };
        this.settings = undefined;
        break;
      }
      case 'proc':
        if (!this.open) throw new InputError('a process stands outside any snapshot');
        this.open.processes.push(record.process);
        break;
      case 'trace':
        this.spans.push(...record.spans);
        break;
      case 'window':
        this.marks = record.marks;
        break;
      case 'end':
        if (record.uptime !== this.snapshots.at(-1)?.uptime) throw new InputError('the last snapshot is missing');
        this.ended = true;
        break;
    }
    if (this.open && this.open.processes.length === this.open.size) {
      this.snapshots.push(this.open.snapshot);
      this.open = undefined;
    }
  }
}

/** The last run of schedstat in a log, or undefined if the log has none of its lines. */
export function lastRun(lines: readonly string[]): Run | undefined {
  const reader = new LogReader();
  for (const [index, line] of lines.entries()) {
    try {
      reader.read(line);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const state = lines.slice(index + 1).some((rest) => rest.trim()) ? 'cannot be read' : 'is cut off';
      throw new InputError(`the log ${state} at line ${index + 1}: ${error.message}`);
    }
  }
  if (!reader.recognised) return undefined;
  if (!reader.begun) throw new InputError('the log is cut off at its start: the "@schedstat" line is missing');
  if (!reader.ended) throw new InputError('the log is cut off: it stops before the "@end" line of schedstat');
  return reader;
}
