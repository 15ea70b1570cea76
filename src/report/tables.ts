// The report's tables. Those that could be too wide for a phone are stacked there.
import type { NamedGroup } from './groups.ts';
import { type Content, type Markup, markup } from './markup.ts';
import { groupName } from './share-bars.ts';
import { NO_VALUE } from './text.ts';

/** This many groups fit side by side on a phone, or on half a page. With more, each gets a row. */
const FEW_GROUPS = 3;

type Figure<Owner> = readonly [label: string, cell: (owner: Owner, index: number) => Content];

/** Each figure's label and cells. One for which this kind of log has no value at all is left out. */
function filled<Owner>(figures: readonly Figure<Owner>[], owners: readonly Owner[]): [string, Content[]][] {
  return figures
    .map(([label, cell]): [string, Content[]] => [label, owners.map(cell)])
    .filter(([, cells]) => cells.some((value) => value !== null));
}

/** A row for each owner, and a column for each figure. */
export function ownerTable<Owner>(
  owners: readonly Owner[],
  nameOf: Figure<Owner>[1],
  figures: readonly Figure<Owner>[],
): Markup {
  const columns = filled(figures, owners);
  const headings = ['Name', ...columns.map(([label]) => label)].map((label) => markup`<th scope="col">${label}</th>`);
  const rows = owners.map((owner, index) => {
    const cells = columns.map(([label, values]) => markup`<td data-label="${label}">${values[index] ?? NO_VALUE}</td>`);
    return markup`<tr><th scope="row">${nameOf(owner, index)}</th>${cells}</tr>`;
  });
  return markup`<div><table class="stacked"><thead><tr>${headings}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

export function groupTable(groups: readonly NamedGroup[], figures: readonly Figure<NamedGroup>[]): Markup {
  if (groups.length > FEW_GROUPS) return ownerTable(groups, groupName, figures);
  const headings = groups.map((group, index) => markup`<th scope="col">${groupName(group, index)}</th>`);
  const rows = filled(figures, groups).map(([label, values]) => {
    const cells = values.map((value) => markup`<td>${value ?? NO_VALUE}</td>`);
    return markup`<tr><th scope="row">${label}</th>${cells}</tr>`;
  });
  return markup`<div><table><thead><tr><td></td>${headings}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

/** The groups' bars and their table, side by side if there is room. */
export function beside(groups: readonly NamedGroup[], bars: Markup, table: Markup): Markup {
  return groups.length > FEW_GROUPS ? markup`${bars}${table}` : markup`<div class="columns">${bars}${table}</div>`;
}
