// The processes that the user has started in the lab, and what the observer has seen them do.
import { type AddedCall, type Change, TICKS_PER_SECOND, type Timeline } from '../../observe/timeline.ts';

const INIT = 1;
const SHELL_NAME = /^(a|ba|k)?sh$/;
/** A command that ends sooner than this, such as ls, is no competitor for the CPU. */
const SETTLED_TICKS = TICKS_PER_SECOND;
/** The words of a call that may hold a pid or a group. */
export const CALL_FIELDS = ['m1_i1', 'm1_i2', 'm1_i3'];

export interface Member {
  readonly id: number;
  readonly pid: number;
  readonly parent: Member | undefined;
  readonly born: number;
  name: string;
  ended: number | undefined;
  /** By its number, the latest added call that was about this process. */
  readonly calls: Map<number, AddedCall>;
}

export class Cast {
  /** Gets each added call, once the processes that it may name are known. */
  onCall: (call: AddedCall) => void = () => {};
  readonly #members = new Map<number, Member>();
  /** The parent of each living process that is a shell. */
  readonly #shells = new Map<number, number>();
  readonly #heard: (Change | AddedCall)[] = [];
  #firstId = Infinity;

  /** Takes the observer's events as they happen. They count from the next `update` on. */
  hear(event: Change | AddedCall): void {
    this.#heard.push(event);
  }

  /** What has been started so far belongs to the system. */
  begin(timeline: Timeline): void {
    this.#firstId = timeline.processes.length + 1;
  }

  update({ processes }: Timeline): void {
    for (const event of this.#heard.splice(0)) {
      const seen = processes[event.process - 1];
      if (!seen) continue;
      const { id, pid, name, parent } = seen;
      if (event.kind === 'exit' || !SHELL_NAME.test(name)) this.#shells.delete(id);
      else this.#shells.set(id, parent);
      if (event.kind === 'fork' && id >= this.#firstId && parent !== INIT) {
        const origin = { id, pid, parent: this.#members.get(parent), born: event.tick };
        this.#members.set(id, { ...origin, name, ended: undefined, calls: new Map() });
      }
      const member = this.#members.get(id);
      if (member && event.kind === 'exec') member.name = name;
      if (member && event.kind === 'exit') member.ended = event.tick;
      if (event.kind === 'call') this.#note(event, member);
    }
  }

  /** Those that have lived long enough to matter, or were the subject of a call and live on. In order of creation. */
  members(now: number): Member[] {
    return [...this.#members.values()].filter(
      ({ born, ended, calls }) => (ended ?? now) - born >= SETTLED_TICKS || (ended === undefined && calls.size > 0),
    );
  }

  /** A pid of 0 stands for the caller. */
  named(pid: number | undefined, caller: number): Member | undefined {
    if (pid === 0) return this.#members.get(caller);
    return [...this.#members.values()].find((member) => member.pid === pid && member.ended === undefined);
  }

  /** Whether every login shell is `reading`, or has a shell of its own that is. */
  shellsAre(reading: (id: number) => boolean): boolean {
    const startedBy = (parent: number): number[] =>
      [...this.#shells.keys()].filter((id) => this.#shells.get(id) === parent);
    const waits = (id: number): boolean => reading(id) || startedBy(id).some(waits);
    return startedBy(INIT).every(waits);
  }

  forget(beforeTick: number): void {
    for (const { id, ended = Infinity } of this.#members.values()) if (ended < beforeTick) this.#members.delete(id);
  }

  /** Nothing says which word of a stranger's call is a pid. The first that is one is taken to be, else the caller is meant. */
  #note(call: AddedCall, caller: Member | undefined): void {
    const pids = call.words.slice(0, CALL_FIELDS.length).filter((word) => word !== 0);
    const named = pids.map((pid) => this.named(pid, call.process)).filter((member) => member !== undefined);
    (named.find((member) => member === caller) ?? named[0] ?? caller)?.calls.set(call.number, call);
    this.onCall(call);
  }
}
