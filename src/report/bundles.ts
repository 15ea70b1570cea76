// The scripts and style sheets that run in a browser. scripts/bundle.mjs builds them, so users need no bundler.
import { packagePath, readInput } from '../host.ts';

export function browserBundle(name: `${'report' | 'lab' | 'overview'}.${'js' | 'css'}`): string {
  return new TextDecoder().decode(readInput(packagePath('dist/browser', name)));
}
