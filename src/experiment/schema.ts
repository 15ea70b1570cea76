// The shape of an experiment file. docs/experiment.schema.json is made from it, for editors.
import { z } from 'zod';
import { MAX_SECONDS } from '../judge/duration.ts';
import { ARGUMENTS } from '../observe/protocol.ts';
import { expectation, oneOrMore } from './expectations.ts';

const MOST_PROCESSES = 150;
const MOST_PHASES = 50;

const command = z.string().regex(/^\s*\S[^\r\n]*\s*$/, 'must be one line');
const fields = Object.keys(ARGUMENTS);

const call = z.strictObject({
  number: z.number().int().optional().describe("The added call's number"),
  pid: z.enum(fields).optional().describe('The field with the pid of the process meant, if that is not the caller'),
  ...Object.fromEntries(fields.map((field) => [field, z.number().int().optional()])),
});

const group = z.strictObject({
  run: oneOrMore(command).optional().describe('Commands whose processes, and their children, are in the group'),
  count: z.number().int().min(1).max(MOST_PROCESSES).optional().describe('How many times each command is started'),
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
  start: oneOrMore(command).optional().describe('Commands to start that belong to no group by themselves'),
  groups: z.record(z.string().min(1), z.union([command, group])).optional(),
  ...phaseFields,
  phases: z.array(z.strictObject(phaseFields)).min(1).max(MOST_PHASES).optional(),
});

/** An experiment as a file or a program writes it. */
export type ExperimentSpec = z.infer<typeof experimentSchema>;

/** The words that may stand at a place in the file, for "did you mean". */
export function keysAt(path: readonly PropertyKey[]): string[] {
  const [top, , inGroup] = path;
  if (top === 'groups') return Object.keys((inGroup === 'call' ? call : group).shape);
  if (path.at(-1) === 'expect') return Object.keys(expectation.shape);
  return Object.keys(top === 'phases' ? phaseFields : experimentSchema.shape);
}

export function jsonSchema(): object {
  return z.toJSONSchema(experimentSchema, { target: 'draft-7' });
}
