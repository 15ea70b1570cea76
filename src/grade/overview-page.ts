// Runs in the overview: sorts its table, and shows in each pane the run that its two lists name.

/** In the order of the panes' lists, however the table is sorted. */
const rows = [...document.querySelectorAll<HTMLTableRowElement>('main > table > tbody > tr')];
const headings = [...document.querySelectorAll('main > table > thead th')];
const collator = new Intl.Collator(undefined, { numeric: true });

function compare(one: HTMLElement | undefined, other: HTMLElement | undefined): number {
  if (one?.dataset.key !== undefined) return Number(one.dataset.key) - Number(other?.dataset.key);
  return collator.compare(one?.textContent ?? '', other?.textContent ?? '');
}

for (const [column, heading] of headings.entries()) {
  heading.addEventListener('click', () => {
    const sign = heading.ariaSort === 'ascending' ? -1 : 1;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? 'ascending' : 'descending';
    const sorted = rows.toSorted((one, other) => sign * compare(one.cells[column], other.cells[column]));
    rows[0]?.parentElement?.append(...sorted);
  });
}

function showIn(pane: Element, firstRow: number): void {
  const [submissions, runs] = pane.querySelectorAll('select');
  if (!submissions || !runs) return;
  const show = (): void => {
    const link = rows[submissions.selectedIndex]?.querySelectorAll('.run a')[runs.selectedIndex];
    const card = document.getElementById(link?.getAttribute('href') ?? '');
    if (card instanceof HTMLTemplateElement) pane.querySelector('.card')?.replaceChildren(card.content.cloneNode(true));
  };
  submissions.selectedIndex = firstRow;
  pane.addEventListener('change', show);
  show();
}

// One that passed beside one that failed is what a teacher looks at first.
const firstWith = (outcome: string): number => rows.findIndex((row) => row.querySelector(`.outcome.${outcome}`));
const left = Math.max(firstWith('pass'), 0);
const right = [firstWith('fail'), 0, 1].find((index) => rows[index] && index !== left) ?? left;
for (const [index, pane] of document.querySelectorAll('.pane').entries()) showIn(pane, index === 0 ? left : right);
