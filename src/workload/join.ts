// Added system calls as a file names them, and how a process enters a group by one.
import { z } from 'zod';
import { InputError } from '../errors.ts';
import type { GuestDisk } from '../guest/guest-disk.ts';
import { listed } from '../judge/numbers.ts';
import { ARGUMENTS, isAddedCall } from '../observe/protocol.ts';
import { CALL_NUMBERS } from '../patch/calls.ts';
import { inspectTree } from '../patch/inspect.ts';
import { closest } from '../text/closest.ts';

export const FIELD_NAMES = Object.keys(ARGUMENTS);
type FieldName = `m${1 | 2}_i${1 | 2 | 3}` | `m2_l${1 | 2}` | `m3_i${1 | 2}` | `m4_l${1 | 2 | 3 | 4 | 5}`;
const HEADER = `/usr/${CALL_NUMBERS}`;

export const word = z.int32();

/** The keys of a call, whose fields take `field`. */
export function callFields<Field extends z.ZodType>(field: Field): Record<FieldName, z.ZodOptional<Field>> {
  const fields = Object.fromEntries(FIELD_NAMES.map((name) => [name, field.optional()]));
  return fields as Record<FieldName, z.ZodOptional<Field>>;
}

export const callName = z
  .union([z.string().regex(/^[A-Za-z_]\w*$/, 'must be a name from callnr.h, or a number'), word.positive()])
  .describe("The system call's name in callnr.h, or its number");
export const serverName = z.enum(['MM', 'FS']).describe('Whom the call goes to; MM by default');

const fieldsWith = (call: object, wanted: string): string[] =>
  Object.entries(call).flatMap(([key, value]) => (FIELD_NAMES.includes(key) && value === wanted ? [key] : []));

export const joinSchema = z
  .strictObject({
    call: callName,
    server: serverName.optional(),
    values: z.record(z.string(), word).optional().describe("Each group's value on this kernel, in place of its own"),
    invalid: z.array(word).optional().describe('Values that the call must refuse, for stress; by default -1 and 1000'),
    ...callFields(z.union([word, z.enum(['pid', 'value'])])),
  })
  .refine((join) => fieldsWith(join, 'value').length === 1, 'needs one field that takes the value, as in m1_i2: value')
  .refine((join) => fieldsWith(join, 'pid').length <= 1, 'can have the pid in one field only');

export type Join = z.infer<typeof joinSchema>;

/** The field that takes the pid, or the group's value. */
export function fieldFor(join: Join, role: 'pid' | 'value'): string | undefined {
  return fieldsWith(join, role)[0];
}

const SYSTEM_NAMES = /^(SVRCTL|KSIG|UNPAUSE|REVIVE|TASK_REPLY|HARD_INT|EXEC_(OPEN|READ|CLOSE))$/;

/** The calls that MINIX 2 does not have, by the disk's own header. */
export function addedCalls(disk: GuestDisk): Map<string, number> {
  const { calls } = inspectTree(new Map(disk.stat(HEADER) ? [[CALL_NUMBERS, disk.readFile(HEADER)]] : []));
  return new Map(Object.entries(calls).filter(([name, number]) => isAddedCall(number) && !SYSTEM_NAMES.test(name)));
}

/** Minnow's disks had no header at first. These were our calls' numbers on them. */
const WITHOUT_HEADER = new Map(Object.entries({ SETPROCGROUP: 78, SETSCHEDULE: 79, GETSCHEDULE: 80 }));

export function callNumber(disk: GuestDisk, call: string | number): number {
  const added = disk.stat(HEADER) ? addedCalls(disk) : WITHOUT_HEADER;
  const number = typeof call === 'number' ? call : added.get(call);
  if (number !== undefined && isAddedCall(number)) return number;
  if (number !== undefined) throw new InputError(`call ${number} is one of MINIX's own; name one that the kernel adds`);
  const meant = closest(String(call), [...added.keys()]);
  const known = listed([...added].map(([name, own]) => `${name} (${own})`));
  const hint = known ? `It adds ${known}.` : 'It adds no call at all.';
  throw new InputError(`this kernel's callnr.h adds no call ${call}. ${meant ? `Did you mean ${meant}?` : hint}`);
}
