// Each group's expected share beside its measured one, for the report and the lab alike.
import { largest, percent } from '../judge/numbers.ts';
import { type Markup, markup } from './markup.ts';

/** theme.css has this many colours, as --g0 and so on, and a class of the same name for each. */
const COLOURS = 8;

export type Hue = `g${number}` | 'base';

export function hueOf(groupIndex: number): Hue {
  return groupIndex < 0 ? 'base' : `g${groupIndex % COLOURS}`;
}

export interface GroupShare {
  readonly name: string;
  readonly title?: string | undefined;
  readonly share: number;
  readonly instructionShare?: number | null;
  readonly expectedShare: number | null;
  /** A group that has none gets no bars. */
  readonly processes?: number;
  /** Why nothing is expected of it, if that needs saying. */
  readonly excuse?: string | undefined;
}

export function groupName({ name, title }: Pick<GroupShare, 'name' | 'title'>, index: number): Markup {
  return markup`<span class="group ${hueOf(index)}"><b>${name}</b>${title && markup` <span class="title">${title}</span>`}</span>`;
}

/** `length` runs from 0 to 1. */
export function bar(kind: 'solid' | 'striped' | 'outline', length: number, value: string, label: string): Markup {
  return markup`<div class="bar ${kind}"><i style="--length:${length.toFixed(4)}"></i><span>${value} <small>${label}</small></span></div>`;
}

export function shareBars(groups: readonly GroupShare[]): Markup {
  const longest = largest(groups.flatMap((one) => [one.share, one.instructionShare ?? 0, one.expectedShare ?? 0])) || 1;
  const rows = groups.map((group, index) => {
    const { share, instructionShare = null, expectedShare, excuse } = group;
    const expected =
      expectedShare === null
        ? excuse && markup`<div class="bar"><small>${excuse}</small></div>`
        : bar('outline', expectedShare / longest, percent(expectedShare), 'expected');
    const measured = [
      bar('solid', share / longest, percent(share), instructionShare === null ? 'measured' : 'by ticks'),
      instructionShare !== null &&
        bar('striped', instructionShare / longest, percent(instructionShare), 'by instructions'),
    ];
    return markup`<div class="${hueOf(index)}">${groupName(group, index)}<div>${group.processes !== 0 && measured}${expected}</div></div>`;
  });
  return markup`<div class="bars">${rows}</div>`;
}
