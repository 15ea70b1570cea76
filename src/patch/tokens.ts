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

function anyOf(...parts: RegExp[]): RegExp {
  return new RegExp(parts.map((part) => part.source).join('|'), 'g');
}

const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|\/\/(?:\\\r?\n|[^\r\n])*/;
const LITERAL = /"(?:\\\r?\n|\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'/;
const LINE_END = /\\\r?\n|\n/;
const TOKEN = anyOf(/\w+/, LINE_END, COMMENT, LITERAL, /->|&&|\|\||<<|>>|[<>=!]=|\.\.\.|[!-~]/);
/** A name right after a `#` is a directive's. All other code between braces, literals and comments is one piece. */
const PIECE = anyOf(LINE_END, COMMENT, LITERAL, /(?<=#[ \t]*)\w+/, /[\w(*][^\n"'/\\{}]*/, /[!-~]/);

export function isDirective(item: Token | Directive): item is Directive {
  return 'args' in item;
}

export function isName(text: string | undefined): text is string {
  return text !== undefined && /^[A-Za-z_]/.test(text);
}

function scan(source: string, pattern: RegExp): Lexed {
  const items: (Token | Directive)[] = [];
  const comments: Token[] = [];
  let directive: Token[] | undefined;
  let lineIsEmpty = true;

  const endDirective = (end: number): void => {
    if (directive?.[0])
      items.push({ start: directive[0].start, end, name: directive[1]?.text ?? '', args: directive.slice(2) });
    directive = undefined;
  };

  let end = 0;
  // Every build pays for this loop. One `match` and `indexOf` are several times faster than `matchAll`.
  source.match(pattern)?.forEach((text) => {
    const start = source.indexOf(text, end);
    end = start + text.length;
    if (text === '\n') {
      if (directive) endDirective(end);
      lineIsEmpty = true;
    } else if (text[0] === '/' && text.length > 1) comments.push({ text, start, end });
    else if (text[0] !== '\\' || text.length === 1) {
      if (text === '#' && lineIsEmpty) directive = [];
      (directive ?? items).push({ text, start, end });
      lineIsEmpty = false;
    }
  });
  endDirective(source.length);
  return { items, comments };
}

export function lex(source: string): Lexed {
  return scan(source, TOKEN);
}

/** Faster than `lex`, for when only the braces, the comments and the names of directives matter. */
export function outline(source: string): Lexed {
  return scan(source, PIECE);
}
