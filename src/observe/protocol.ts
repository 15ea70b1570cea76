// The numbers by which processes talk to each other. They are the same on Minnow and every MINIX 2.0.x.

export const SYSTEM_CALL_VECTOR = 33;
/** In ecx. */
export const OPERATION = { send: 1, receive: 2, both: 3 };
/** In eax. */
export const PARTNER = { mm: 0, fs: 1, systemTask: -2 };
/** Offsets in a message, which ebx points at. */
export const FIELD = { type: 4, i1: 8, i2: 12, i3: 16, p1: 20 };
export const MESSAGE_WORDS = 6;

export const CALL = { exit: 1, fork: 2, wait: 7, waitpid: 11, kill: 37, exec: 59 };
/** What MM asks of the system task. */
export const TASK_CALL = { exit: 1, fork: 4, exec: 7 };

/** 77 is svrctl from 2.0.3 on, but the first free number before. */
const FIRST_FREE_CALL = 77;
/** The system uses 64 to 68 within itself at most, so a user who makes one means a call of their own. */
const UNUSED_CALLS = new Set([31, 32, 34, 35, 44, 45, 49, 50, 51, 52, 53, 56, 57, 58, 64, 65, 66, 67, 68, 69, 70]);

export function isAddedCall(number: number): boolean {
  return number >= FIRST_FREE_CALL || UNUSED_CALLS.has(number);
}

/** Which of a message's words each field's name stands for. */
export const ARGUMENTS: Readonly<Record<string, number>> = {
  ...{ m1_i1: 0, m1_i2: 1, m1_i3: 2 },
  ...{ m2_i1: 0, m2_i2: 1, m2_i3: 2, m2_l1: 3, m2_l2: 4 },
  ...{ m3_i1: 0, m3_i2: 1 },
  ...{ m4_l1: 0, m4_l2: 1, m4_l3: 2, m4_l4: 3, m4_l5: 4 },
};
