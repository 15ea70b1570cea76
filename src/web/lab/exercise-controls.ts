// The controls for a kernel with our patch. Each only types a command; what they show comes back through the observer.
import { NAMES_PER_GROUP, workerName } from '../../build/program-names.ts';
import { byGroup, GROUPS, type Group } from '../../exercise/groups.ts';
import { byId, element, setText } from '../../report/charts/dom.ts';
import type { ExerciseSetup } from '../manifest.ts';
import type { Member } from './cast.ts';
import type { Controls } from './controls.ts';
import type { Exercise } from './exercise.ts';
import type { Typist } from './typist.ts';

const weightField = (group: Group): HTMLInputElement => byId(`weight-${group}`);

export class ExerciseControls {
  readonly #setup: ExerciseSetup;
  readonly #exercise: Exercise;
  readonly #controls: Controls;
  readonly #typist: Typist;
  /** Where the search for each group's next free name begins. */
  readonly #numbers = byGroup(() => 0);

  constructor(setup: ExerciseSetup, exercise: Exercise, controls: Controls, typist: Typist) {
    this.#setup = setup;
    this.#exercise = exercise;
    this.#controls = controls;
    this.#typist = typist;
    for (const group of GROUPS) {
      byId(`start-${group}`).onclick = () => typist.type(this.#startCommand(group));
      byId(`stop-${group}`).onclick = () => controls.stop(this.#running(group).slice(-1));
      weightField(group).onchange = () => this.#setWeights();
    }
    for (const policy of exercise.policies) {
      const onchange = (): void => typist.type(`${setup.toolPrefix}setschedule -p ${policy}`);
      const button = element('input', { type: 'radio', name: 'policy', id: `policy-${policy}`, onchange });
      byId('policies').append(element('label', {}, button, ` ${policy}`));
    }
    byId('start-all').onclick = () =>
      typist.type(GROUPS.flatMap((group) => [this.#startCommand(group), this.#startCommand(group)]).join(';'));
    this.show();
    byId('exercise').hidden = false;
  }

  show(): void {
    const { weights, policy, policies } = this.#exercise;
    for (const group of GROUPS) {
      const count = this.#running(group).length;
      setText(`count-${group}`, String(count));
      byId<HTMLButtonElement>(`stop-${group}`).disabled = count === 0;
    }
    // What the user has set stands until the guest has had its say.
    if (this.#typist.isBusy) return;
    for (const [index, group] of GROUPS.entries()) {
      if (weightField(group) !== document.activeElement) weightField(group).value = String(weights[index]);
      if (this.#running(group).length === 0) this.#numbers[group] = 0;
    }
    for (const name of policies) byId<HTMLInputElement>(`policy-${name}`).checked = name === policy;
  }

  #running(group: Group): Member[] {
    const { groupOf } = this.#exercise.grouping;
    return this.#controls.running.filter((member) => groupOf(member) === group);
  }

  #startCommand(group: Group): string {
    const names = new Set(this.#running(group).map(({ name }) => name));
    const indices = Array.from({ length: NAMES_PER_GROUP }, (_, n) => this.#numbers[group] + n);
    const index = indices.find((one) => !names.has(workerName(group, one))) ?? 0;
    this.#numbers[group] = index + 1;
    const load = byId<HTMLSelectElement>(`load-${group}`).value;
    return `${this.#setup.programPrefix}${workerName(group, index)}${load === 'cpu' ? '' : ` ${load}`}&`;
  }

  #setWeights(): void {
    if (!GROUPS.every((group) => weightField(group).reportValidity())) return;
    const weights = GROUPS.map((group) => weightField(group).valueAsNumber);
    this.#typist.type(`${this.#setup.toolPrefix}setschedule -w ${weights.join(':')}`);
  }
}
