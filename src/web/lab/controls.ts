// The buttons and fields. Each only types a command; what they show comes back from the guest's snapshots.
import { NAMES_PER_GROUP, workerName } from '../../build/program-names.ts';
import { byGroup, GROUPS, type Group, POLICIES, tripleOf } from '../../measure/exercise/groups.ts';
import type { Snapshot } from '../../measure/exercise/log-reader.ts';
import type { Process } from '../../measure/exercise/records.ts';
import { byId, element, setText } from '../../report/charts/dom.ts';
import type { LabSetup } from '../manifest.ts';
import type { Typist } from './typist.ts';

/** So that a line fits the screen, and the terminal's input queue. */
const KILLS_PER_LINE = 12;
/** The first snapshot to arrive after a command may have been taken before it. */
const SETTLING_SNAPSHOTS = 2;

const weightField = (group: Group): HTMLInputElement => byId(`weight-${group}`);

function showSettings({ weights, policy }: Snapshot): void {
  for (const [index, field] of GROUPS.map(weightField).entries()) {
    if (field !== document.activeElement) field.value = String(weights[index]);
  }
  byId<HTMLInputElement>(`policy-${policy}`).checked = true;
}

export class Controls {
  readonly #setup: LabSetup;
  readonly #typist: Typist;
  /** Snapshots that came since the shell finished the controls' last command. */
  #quietSnapshots = SETTLING_SNAPSHOTS;
  #members: Process[] = [];
  /** Where the search for each group's next free name begins. */
  #numbers = byGroup(() => 0);
  /** Told to stop, but still in the latest snapshot. */
  #stopping = new Set<number>();

  constructor(setup: LabSetup, typist: Typist) {
    this.#setup = setup;
    this.#typist = typist;
    for (const group of GROUPS) {
      byId(`start-${group}`).onclick = () => this.#type(this.#startCommand(group));
      byId(`stop-${group}`).onclick = () => this.#stop(this.#running(group).slice(-1));
      weightField(group).onchange = () => this.#setWeights();
    }
    for (const policy of POLICIES) {
      byId(`policy-${policy}`).onchange = () => this.#type(`${setup.toolPrefix}setschedule -p ${policy}`);
    }
    byId('start-all').onclick = () =>
      this.#type(GROUPS.flatMap((group) => [this.#startCommand(group), this.#startCommand(group)]).join(';'));
    byId('stop-all').onclick = () => {
      this.#stop(this.#members);
      this.#numbers = byGroup(() => 0);
    };
  }

  show(snapshot: Snapshot): void {
    if (!this.#typist.isBusy && ++this.#quietSnapshots >= SETTLING_SNAPSHOTS) showSettings(snapshot);
    this.#showMembers(GROUPS.flatMap((name) => snapshot.processes.filter(({ group }) => group === name)));
  }

  #type(line: string): void {
    this.#quietSnapshots = 0;
    this.#typist.type(line);
  }

  #showMembers(members: Process[]): void {
    const key = (some: Process[]): string => JSON.stringify(some.map(({ pid, name, group }) => [pid, name, group]));
    // Buttons that were rebuilt every second would lose clicks and the focus.
    if (key(members) !== key(this.#members)) byId('members').replaceChildren(...members.map((one) => this.#chip(one)));
    this.#members = members;
    this.#stopping = new Set(members.map(({ pid }) => pid).filter((pid) => this.#stopping.has(pid)));
    for (const group of GROUPS) {
      const count = members.filter((member) => member.group === group).length;
      setText(`count-${group}`, String(count));
      byId<HTMLButtonElement>(`stop-${group}`).disabled = count === 0;
    }
    byId<HTMLButtonElement>('stop-all').disabled = members.length === 0;
  }

  #chip(member: Process): HTMLElement {
    const label = `Stop ${member.name} (pid ${member.pid})`;
    const button = element(
      'button',
      { title: label, ariaLabel: label, onclick: () => this.#stop([member]) },
      element('span', { className: `group ${member.group}` }, member.name),
      ' ×',
    );
    return element('li', {}, button);
  }

  #running(name: Group): Process[] {
    return this.#members.filter(({ group, pid }) => group === name && !this.#stopping.has(pid));
  }

  #startCommand(group: Group): string {
    const names = new Set(this.#running(group).map(({ name }) => name));
    const indices = Array.from({ length: NAMES_PER_GROUP }, (_, n) => this.#numbers[group] + n);
    const index = indices.find((one) => !names.has(workerName(group, one))) ?? 0;
    this.#numbers[group] = index + 1;
    const load = byId<HTMLSelectElement>(`load-${group}`).value;
    return `${this.#setup.programPrefix}${workerName(group, index)}${load === 'cpu' ? '' : ` ${load}`}&`;
  }

  #stop(members: readonly Process[]): void {
    const pids = members.map(({ pid }) => pid);
    for (const pid of pids) this.#stopping.add(pid);
    while (pids.length > 0) this.#type(`kill ${pids.splice(0, KILLS_PER_LINE).join(' ')}`);
  }

  #setWeights(): void {
    if (!GROUPS.every((group) => weightField(group).reportValidity())) return;
    const weights = tripleOf((group) => weightField(group).valueAsNumber);
    this.#type(`${this.#setup.toolPrefix}setschedule -w ${weights.join(':')}`);
  }
}
