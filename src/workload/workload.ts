// A workload as data: processes that follow steps, and events at given times.
import { z } from 'zod';
import { MAX_SECONDS } from '../judge/duration.ts';
import { callFields, callName, serverName, word } from './join.ts';

export const MOST_PROCESSES = 200;
const MOST_EVENTS = 500;
/** A step counts instructions in 32 bits. */
const MOST_WORK_TICKS = 20_000;

export const STEP_WORDS = ['spin', 'pause', 'calls', 'disk', 'wait', 'respawn', 'end', 'repeat'] as const;
export const STEP_ACTIONS = ['work', 'sleep', 'calls', 'disk', 'pipe', 'fork', 'join', 'call', 'run'] as const;
export const EVENT_ACTIONS = ['start', 'kill', 'tell', 'move', 'call', 'run', 'press'] as const;

/** Its further keys are the fields of a message. */
export interface Call {
  readonly call?: string | number | undefined;
  readonly server?: 'MM' | 'FS' | undefined;
}

export interface Action extends Call {
  readonly work?: number | undefined;
  readonly sleep?: number | undefined;
  readonly calls?: number | undefined;
  readonly disk?: number | undefined;
  readonly pipe?: number | undefined;
  readonly fork?: Steps | undefined;
  readonly group?: string | number | null | undefined;
  readonly join?: string | number | undefined;
  readonly run?: string | undefined;
}

export type Step = (typeof STEP_WORDS)[number] | Action;
export type Steps = Step | readonly Step[];

export const command = z.string().regex(/^\s*\S[^\r\n]*\s*$/, 'must be one line');
/** YAML reads a name such as 1 as a number. */
const name = z.union([z.string().min(1), z.number()]);
const ticks = z.number().positive().max(MOST_WORK_TICKS);
const seconds = z.number().int().max(MAX_SECONDS);

export const actionSchema = z.strictObject({
  work: ticks.optional().describe('Compute for so many ticks of CPU time; it may be a fraction'),
  sleep: seconds.min(1).optional().describe('Sleep for so many whole seconds'),
  calls: word.positive().optional().describe('Make so many system calls'),
  disk: word.positive().optional().describe('Write a block to the disk so many times'),
  pipe: ticks.optional().describe('Fork a partner, and for ever take turns with it at so many ticks of work'),
  fork: z
    .lazy((): z.ZodType<Steps> => stepsSchema)
    .optional()
    .describe('Fork a child that takes these steps'),
  group: name.nullable().optional().describe("The group that the child joins; null for none, by default the parent's"),
  join: name.optional().describe('Move to this group'),
  run: command.optional().describe('Become this command'),
  call: callName.optional(),
  server: serverName.optional(),
  ...callFields(z.union([word, z.enum(['pid'])])),
});

const step = z.union([z.enum(STEP_WORDS), actionSchema]);
export const stepsSchema: z.ZodType<Steps> = z.union([step, z.array(step).min(1)]).meta({ id: 'steps' });

export const eventSchema = z.strictObject({
  at: seconds.min(0).describe('Whole seconds since the start'),
  start: name.optional().describe('Start more processes of this group'),
  count: z.number().int().min(1).max(MOST_PROCESSES).optional().describe('How many to start'),
  kill: name.optional().describe('Kill this process, such as A1, with its children'),
  tell: name.optional().describe('This process drops what it does, and takes the steps under "do"'),
  do: stepsSchema.optional(),
  move: name.optional().describe('Its parent moves this process to the group under "to"'),
  to: name.optional(),
  run: command.optional().describe('Run this command to its end'),
  press: z.enum(['F1', 'F2']).optional().describe("Press this key, which prints one of the kernel's tables"),
  call: callName.optional(),
  server: serverName.optional(),
  refused: z.boolean().optional().describe('The call must fail'),
  shares: z.record(z.string(), z.number().nonnegative()).optional().describe('The shares to expect from here on'),
  ...callFields(z.union([word, z.string()])),
});

export const eventsSchema = z.array(eventSchema).max(MOST_EVENTS);
export type EventSpec = z.infer<typeof eventSchema>;

export interface WorkloadProcess {
  /** Its group's name and a number, counted from 1 in order of starting. */
  readonly name: string;
  readonly group: string | null;
  readonly steps: readonly Step[];
}

export interface WorkloadEvent extends Omit<EventSpec, 'start' | 'count'> {
  readonly starts: readonly WorkloadProcess[];
}

export interface Workload {
  /** What each group passes to `join`. One without a value makes no call. */
  readonly values: readonly (readonly [group: string, value: number])[];
  /** Those that are there from the start. */
  readonly processes: readonly WorkloadProcess[];
  /** In order of time. */
  readonly events: readonly WorkloadEvent[];
}

export function stepList(steps: Steps | undefined): Step[] {
  return steps === undefined ? [] : ([steps].flat() as Step[]);
}

export function everyProcess({ processes, events }: Workload): WorkloadProcess[] {
  return [...processes, ...events.flatMap(({ starts }) => starts)];
}
