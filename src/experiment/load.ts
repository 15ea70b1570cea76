// Reads an experiment file, and reports its mistakes by line.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { InputError } from '../errors.ts';
import { isFolder, readInput } from '../host.ts';
import { closest } from '../text/closest.ts';
import { decodeText } from '../text/decode.ts';
import { defineExperiment } from './define.ts';
import type { Experiment } from './experiment.ts';
import { Mistake, type Path } from './mistakes.ts';
import type { ExperimentSpec } from './schema.ts';

const MOST_BYTES = 1 << 20;

const YAML_HINTS: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'Give each key once; a list holds several values.',
  BAD_INDENT: 'Indent it like its neighbours, and close every [ and {.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put text that holds ": " in quotes.',
};
const ANY_YAML_HINT = 'Check the indentation, the space after each colon, and the quotes.';

const keyText = (key: unknown): string => String(isScalar(key) ? key.value : key);

/** The offset of the deepest part of the path that the file has. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => keyText(key) === String(step)) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const marker = pair?.key ?? node;
    if (isNode(marker)) offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

function findProgram(program: string, index: number, folder: string, solution: string | undefined): string {
  const path = resolve(folder, program.replaceAll('\\', '/'));
  if (existsSync(path)) return path;
  if (solution !== undefined) return resolve(solution, program.replaceAll('\\', '/'));
  const meant = closest(basename(path), isFolder(dirname(path)) ? readdirSync(dirname(path)) : []);
  const hint = meant ? `Did you mean "${meant}"?` : 'Programs are looked for beside the experiment file.';
  throw new Mistake(['programs', index], `there is no file ${program}. ${hint}`);
}

/** `programs` become absolute paths. One that is not beside the file is taken to lie in `solution`, if given. */
export function loadExperiment(path: string, { solution }: { solution?: string | undefined } = {}): Experiment {
  const bytes = readInput(path);
  if (bytes.length > MOST_BYTES) throw new InputError(`${path} is over 1 MB, so it is no experiment file`);
  // Text that is copied from a web page or a word processor brings spaces that are none, and Markdown's fences.
  const text = decodeText(bytes)
    .replaceAll('\u00a0', ' ')
    .replace(/^```\w* *$/gm, '');
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const at = (offset: number, message: string): InputError =>
    new InputError(`${path}:${lineCounter.linePos(offset).line}: ${message}`);

  const [broken] = document.errors;
  if (broken) throw at(broken.pos[0], `${broken.message}. ${YAML_HINTS[broken.code] ?? ANY_YAML_HINT}`);
  if (document.contents === null) throw new InputError(`${path} is empty; docs/experiments.md has an example`);
  try {
    const spec = document.toJS() as ExperimentSpec;
    const groups = document.get('groups');
    const experiment = defineExperiment(spec, isMap(groups) ? groups.items.map(({ key }) => keyText(key)) : undefined);
    const programs = experiment.programs.map((program, index) => findProgram(program, index, dirname(path), solution));
    return { ...experiment, programs, name: spec.name ?? basename(path, extname(path)) };
  } catch (error) {
    if (error instanceof Mistake) throw at(offsetOf(document, error.path), error.message);
    // The YAML library throws this for an alias that it cannot follow.
    throw error instanceof ReferenceError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
