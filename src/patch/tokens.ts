// Splits C into code tokens, preprocessor directives and comments.

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Token extends Span {
  readonly text: string;
}

/** Runs from its `#` to just after its line end. */
export interface Directive extends Span {
  readonly name: string;
  readonly args: readonly Token[];
}

export interface Lexed {
  readonly items: (Token | Directive)[];
  readonly comments: Token[];
}

const TOKEN = new RegExp(
  [
    /\/\*[\s\S]*?(?:\*\/|$)/,
    /\/\/(?:\\\r?\n|[^\r\n])*/,
    /"(?:\\\r?\n|\\.|[^"\\\n])*"/,
    /'(?:\\.|[^'\\\n])+'/,
    /\w+|\\\r?\n|\n|->|&&|\|\||<<|>>|[<>=!]=|\.\.\./,
    /[!-~]/,
  ]
    .map((part) => part.source)
    .join('|'),
  'g',
);

export function isDirective(item: Token | Directive): item is Directive {
  return 'args' in item;
}

export function isName(text: string | undefined): text is string {
  return text !== undefined && /^[A-Za-z_]/.test(text);
}

export function lex(source: string): Lexed {
  const items: (Token | Directive)[] = [];
  const comments: Token[] = [];
  let directive: Token[] | undefined;
  let lineIsEmpty = true;

  const endLine = (end: number): void => {
    const [hash, name, ...args] = directive ?? [];
    if (hash) items.push({ start: hash.start, end, name: name?.text ?? '', args });
    directive = undefined;
    lineIsEmpty = true;
  };

  for (const { 0: text, index: start } of source.matchAll(TOKEN)) {
    const token = { text, start, end: start + text.length };
    if (text === '\n') endLine(token.end);
    else if (text[0] === '/' && text.length > 1) comments.push(token);
    else if (text[0] !== '\\' || text.length === 1) {
      if (text === '#' && lineIsEmpty) directive = [];
      (directive ?? items).push(token);
      lineIsEmpty = false;
    }
  }
  endLine(source.length);
  return { items, comments };
}
