// Each group's expected share beside its measured one, for the report and the lab alike.
import { GROUP_TITLES, GROUPS, type Group } from '../measure/exercise/groups.ts';
import { type GroupVerdict, percent } from '../measure/exercise/verdict.ts';
import { type Markup, markup } from './markup.ts';

export type GroupShare = Pick<GroupVerdict, 'processes' | 'share' | 'expectedShare'>;

export function groupName(group: Group): Markup {
  return markup`<span class="group ${group}"><b>${group}</b> <span class="title">${GROUP_TITLES[group]}</span></span>`;
}

/** `length` runs from 0 to 1. */
export function bar(kind: 'solid' | 'outline', length: number, value: string, label: string): Markup {
  return markup`<div class="bar ${kind}"><i style="--length:${length.toFixed(4)}"></i><span>${value} <small>${label}</small></span></div>`;
}

export function shareBars(groups: Record<Group, GroupShare>): Markup {
  const longest = Math.max(...GROUPS.flatMap((group) => [groups[group].share, groups[group].expectedShare ?? 0])) || 1;
  const rows = GROUPS.map((group) => {
    const { processes, share, expectedShare } = groups[group];
    const expected =
      expectedShare === null
        ? markup`<div class="bar"><small>${processes ? 'not judged: it did not want its whole share' : 'no processes'}</small></div>`
        : bar('outline', expectedShare / longest, percent(expectedShare), 'expected');
    return markup`<div class="${group}">${groupName(group)}${bar('solid', share / longest, percent(share), 'measured')}${expected}</div>`;
  });
  return markup`<div class="bars">${rows}</div>`;
}
