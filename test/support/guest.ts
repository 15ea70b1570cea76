import { boot } from '../../src/exercise/boot.ts';
import { packagePath } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';

const images = new Map();

export const example = (name) => packagePath('examples', `${name}.patch`);

/** Boots Minnow with these patches on top of the scheduler's, and measures. */
export async function experiment({ patches = [], ...options } = {}) {
  const key = patches.join('\n');
  if (!images.has(key)) images.set(key, buildImage({ patches }));
  return boot(await images.get(key), options);
}

/** The formula in docs/scheduler.md, worked out by search rather than by the kernel's arithmetic. */
export function budgetsByFormula(counts, weights) {
  let unit = 0;
  while (counts.some((count, group) => unit * weights[group] < count)) unit++;
  return counts.map((count, group) => {
    const dealt = new Array(count).fill(0);
    for (let quantum = 0; count > 0 && quantum < unit * weights[group]; quantum++) dealt[quantum % count]++;
    return dealt;
  });
}
