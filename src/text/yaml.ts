// A YAML file that a person wrote, with errors that name its lines.
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type SchemaOptions } from 'yaml';
import { InputError } from '../errors.ts';
import { readInput } from '../host.ts';
import { decodeText } from './decode.ts';

const MOST_BYTES = 1 << 20;

const HINTS: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'Give each key once; a list holds several values.',
  BAD_INDENT: 'Indent it like its neighbours, and close every [ and {.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put text that holds ": " in quotes.',
  BAD_DQ_ESCAPE: 'Write a path with / in place of \\.',
};
const ANY_HINT = 'Check the indentation, the space after each colon, and the quotes.';

export interface YamlFile {
  readonly document: Document;
  /** What the file says, as plain data. */
  readonly value: unknown;
  /** Names the line of the deepest of these keys that the file has. */
  errorAt(keys: readonly PropertyKey[], message: string): InputError;
}

export const keyText = (key: unknown): string => String(isScalar(key) ? key.value : key);

function offsetOf(document: Document, keys: readonly PropertyKey[]): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of keys) {
    const pair = isMap(node) ? node.items.find(({ key }) => keyText(key) === String(step)) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const marker = pair?.key ?? node;
    if (isNode(marker)) offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

/** `kind` is what the file should be, such as "experiment file". */
export function readYaml(path: string, kind: string, options: SchemaOptions = {}): YamlFile {
  return parseYaml(readInput(path), path, kind, options);
}

/** `path` only names the file in errors. */
export function parseYaml(bytes: Uint8Array, path: string, kind: string, options: SchemaOptions = {}): YamlFile {
  if (bytes.length > MOST_BYTES) throw new InputError(`${path} is over 1 MB, so it is no ${kind}`);
  // Text that is copied from a web page or a word processor brings spaces that are none, and Markdown's fences.
  const text = decodeText(bytes)
    .replaceAll('\u00a0', ' ')
    .replace(/^```\w* *$/gm, '');
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { ...options, lineCounter, prettyErrors: false });
  const at = (offset: number, message: string): InputError =>
    new InputError(`${path}:${lineCounter.linePos(offset).line}: ${message}`);

  const [broken] = document.errors;
  if (broken) throw at(broken.pos[0], `${broken.message}. ${HINTS[broken.code] ?? ANY_HINT}`);
  try {
    return { document, value: document.toJS(), errorAt: (keys, message) => at(offsetOf(document, keys), message) };
  } catch (error) {
    // The library throws this for an alias that it cannot follow.
    throw error instanceof ReferenceError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
