// Runs in the overview: shows in each pane the run that its two lists name.
const rows = [...document.querySelectorAll('main > table > tbody > tr')];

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
