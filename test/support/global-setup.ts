import { leftOutChecks } from './tools.ts';

export default async function setup() {
  await import('../../scripts/bundle.mjs');
  // Otherwise every worker would start by compiling the same Minnow.
  await (await import('../../dist/index.js')).buildImage();
  const leftOut = leftOutChecks().join('\n');
  if (leftOut && process.env.MINIX_SCHED_ALL_CHECKS) throw new Error(leftOut);
  return () => {
    if (leftOut) console.log(leftOut);
  };
}
