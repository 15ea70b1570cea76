// The controls that fit any kernel: start a command, and stop what runs. Each only types at the console.
import { keyCodes } from '../../machine/keyboard.ts';
import { byId, element } from '../../report/charts/dom.ts';
import type { Hue } from '../../report/share-bars.ts';
import type { Member } from './cast.ts';
import { plainKeys } from './keyboard.ts';
import type { Typist } from './typist.ts';

/** So that a line fits the screen, and the terminal's input queue. */
const KILLS_PER_LINE = 12;

export class Controls {
  readonly #typist: Typist;
  #living: readonly Member[] = [];
  /** Told to stop, by a command that the shell has not finished yet. */
  readonly #stopping = new Set<Member>();
  #shown = '';

  constructor(typist: Typist) {
    this.#typist = typist;
    const field = byId<HTMLInputElement>('command');
    field.oninput = () => {
      const strange = plainKeys(field.value).find((key) => !keyCodes(key));
      field.setCustomValidity(strange ? `The guest's US keyboard has no key for ${strange}` : '');
    };
    byId('launcher').onsubmit = (event) => {
      event.preventDefault();
      const command = plainKeys(field.value)
        .join('')
        .replace(/[\s&;]+$/, '');
      if (command) typist.type(`${command}&`);
    };
    byId('stop-all').onclick = () => this.stop(this.#living);
  }

  get running(): Member[] {
    return this.#living.filter((member) => !this.#stopping.has(member));
  }

  show(members: readonly Member[], hueOf: (member: Member) => Hue): void {
    if (!this.#typist.isBusy) this.#stopping.clear();
    this.#living = members.filter(({ ended }) => ended === undefined);
    byId<HTMLButtonElement>('stop-all').disabled = this.#living.length === 0;
    // Buttons that were rebuilt every time would lose clicks and the focus.
    const key = JSON.stringify(this.#living.map((member) => [member.id, member.name, hueOf(member)]));
    if (key !== this.#shown) byId('members').replaceChildren(...this.#living.map((one) => this.#chip(one, hueOf(one))));
    this.#shown = key;
  }

  stop(members: readonly Member[]): void {
    for (const member of members) this.#stopping.add(member);
    const pids = members.map(({ pid }) => pid);
    while (pids.length > 0) this.#typist.type(`kill ${pids.splice(0, KILLS_PER_LINE).join(' ')}`);
  }

  #chip(member: Member, hue: Hue): HTMLElement {
    const label = `Stop ${member.name} (pid ${member.pid})`;
    const button = element(
      'button',
      { title: label, ariaLabel: label, onclick: () => this.stop([member]) },
      element('span', { className: `group ${hue}` }, member.name),
      ' ×',
    );
    return element('li', {}, button);
  }
}
