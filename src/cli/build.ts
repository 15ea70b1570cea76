import { join } from 'node:path';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { checkOutputs, samePath, writeWhole } from '../host.ts';
import { buildProgress, groupsOption, patchOption } from './image.ts';
import { text } from './options.ts';
import { endProgress, note } from './progress.ts';

const options = {
  patch: patchOption,
  groups: groupsOption,
  out: { type: 'string', coerce: text('out'), describe: 'The image to write', defaultDescription: 'images/minnow.img' },
  symbols: { type: 'string', coerce: text('symbols'), describe: "A folder for the system's symbols, for gdb" },
} as const;

export const buildCommand: CommandModule<object, InferredOptionTypes<typeof options>> = {
  command: 'build',
  describe: 'Patch Minnow and cross-build a disk image',
  builder: (yargs) =>
    yargs
      .options(options)
      .example('$0 build --patch my-scheduler', 'Build with your own patches')
      .example('$0 build --no-groups --out plain.img', 'Build the unpatched system'),
  handler: async ({ patch: patches = [], groups = true, out, symbols }) => {
    const { DEFAULT_IMAGE, saveDefaultImage } = await import('../image/default-image.ts');
    const { buildImage } = await import('../image/minnow-image.ts');
    const { readDebugArea } = await import('../build/debug-area.ts');
    const { GDB_SCRIPT, SYMBOL_FILES, writeSymbols } = await import('../build/symbols.ts');
    const path = out ?? DEFAULT_IMAGE;
    checkOutputs([path, ...SYMBOL_FILES.map((name) => symbols && join(symbols, name))], patches);
    const image = await buildImage({ patches, groups, onProgress: buildProgress, onWarning: note });
    if (samePath(path, DEFAULT_IMAGE)) saveDefaultImage(image, { patches, groups });
    else writeWhole(path, image);
    endProgress();
    console.log(`Built ${path}`);
    const parts = readDebugArea(image);
    if (symbols === undefined || !parts) return;
    writeSymbols(parts, symbols);
    console.log(`Wrote its symbols to ${symbols}; give gdb the script ${join(symbols, GDB_SCRIPT)} with -x`);
  },
};
