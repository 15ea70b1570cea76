// Minnow with the scheduler as it was released, whose slips and limits stay the same whatever becomes of ours.
import { packagePath } from '../../src/host.ts';
import { buildImage } from '../../src/image/minnow-image.ts';

export const RELEASED_PATCHES = packagePath('test/fixtures/eff6782/patches');
/** SETPROCGROUP, which there follows five calls from earlier labs. */
export const STAND_IN_CALL = 83;
const images = new Map();

export const releasedFlags = (...patches) => [
  '--no-groups',
  ...[RELEASED_PATCHES, ...patches].flatMap((one) => ['--patch', one]),
];

export function releasedImage(...patches) {
  const key = patches.join('\n');
  if (!images.has(key)) images.set(key, buildImage({ groups: false, patches: [RELEASED_PATCHES, ...patches] }));
  return images.get(key);
}
