// The shape of an experiment file. docs/experiment.schema.json is made from it, for editors.
import { z } from 'zod';
import { MAX_SECONDS } from '../judge/duration.ts';
import { ARGUMENTS } from '../observe/protocol.ts';
import { joinSchema, word } from '../workload/join.ts';
import { actionSchema, command, eventSchema, eventsSchema, MOST_PROCESSES, stepsSchema } from '../workload/workload.ts';
import { expectation, oneOrMore } from './expectations.ts';

const MOST_PHASES = 50;

const fields = Object.keys(ARGUMENTS);

const call = z.strictObject({
  number: z.number().int().optional().describe("The added call's number"),
  pid: z.enum(fields).optional().describe('The field with the pid of the process meant, if that is not the caller'),
  ...Object.fromEntries(fields.map((field) => [field, z.number().int().optional()])),
});

const group = z.strictObject({
  run: oneOrMore(command).optional().describe('Commands whose processes, and their children, are in the group'),
  do: stepsSchema.optional().describe('Steps for its processes to take, in place of a command'),
  value: word.optional().describe('What "join" passes to the kernel for this group'),
  count: z.number().int().min(0).max(MOST_PROCESSES).optional().describe('How many processes to start'),
  after: z.number().int().min(0).max(MAX_SECONDS).optional().describe('Seconds to wait before they start'),
  child: oneOrMore(z.number().int().min(0))
    .optional()
    .describe('Forked processes, numbered from 1 in order of creation; 0 is the command itself'),
  call: call.optional().describe('Processes that made an added system call with these arguments'),
  pid: z.enum(['even', 'odd']).optional().describe('Processes whose pid is even, or odd'),
  program: z.string().min(1).optional().describe('Processes whose program has a name that starts so'),
});

const phaseFields = {
  run: oneOrMore(command).optional().describe('Commands that run to their end before the phase'),
  seconds: z.number().positive().max(MAX_SECONDS).optional().describe('How long to watch, in guest seconds'),
  expect: expectation.optional(),
};

export const experimentSchema = z.strictObject({
  name: z.string().min(1).optional().describe("What grade calls it; by default the file's name"),
  points: z.number().nonnegative().optional().describe('What a pass is worth to grade'),
  programs: oneOrMore(z.string().min(1))
    .optional()
    .describe('C files, scripts and data, beside this file or in --solution'),
  tolerance: z.number().nonnegative().optional().describe('How far a share may be off, in percent'),
  strict: z.boolean().optional().describe('Judge at the strict level'),
  stress: z.boolean().optional().describe('In grade: after a pass, also search for a workload that fails'),
  join: joinSchema.optional().describe('The call by which a process enters a group on this kernel'),
  start: oneOrMore(command).optional().describe('Commands to start that belong to no group by themselves'),
  groups: z.record(z.string().min(1), z.union([command, group])).optional(),
  events: eventsSchema.optional().describe('What happens later'),
  ...phaseFields,
  phases: z.array(z.strictObject(phaseFields)).min(1).max(MOST_PHASES).optional(),
});

/** An experiment as a file or a program writes it. */
export type ExperimentSpec = z.infer<typeof experimentSchema>;

export type GroupSpec = NonNullable<ExperimentSpec['groups']>[string];

/** The words that may stand at a place in the file, for "did you mean". */
export function keysAt(path: readonly PropertyKey[]): string[] {
  const [top, , inGroup] = path;
  if (path.includes('do')) return Object.keys(actionSchema.shape);
  if (top === 'join') return Object.keys(joinSchema.shape);
  if (top === 'events') return Object.keys(eventSchema.shape);
  if (top === 'groups') return Object.keys((inGroup === 'call' ? call : group).shape);
  if (path.at(-1) === 'expect') return Object.keys(expectation.shape);
  return Object.keys(top === 'phases' ? phaseFields : experimentSchema.shape);
}

export function jsonSchema(): object {
  return z.toJSONSchema(experimentSchema, { target: 'draft-7', reused: 'ref' });
}
