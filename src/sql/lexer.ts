export interface Token {
  /** `unclosed` is a quote or a comment that runs to the end of the text. */
  readonly kind: 'word' | 'quoted' | 'string' | 'number' | 'symbol' | 'unclosed' | 'end';
  readonly text: string;
  /** What the grammar matches on: a word in upper case, a symbol as it is, and otherwise empty. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

const SPACE = /[\s\u0085]+/y;
const WORD = /[\p{L}\d_]+/uy;
const NUMBER = /(?:\d+[LSY]|(?:\d+\.\d*|\.\d+|\d+)(?:E[+-]?\d+)?(?:BD|[DF])?)(?![\p{L}\d_])/iuy;
// `>` always stands alone, because `>>` may close two types; the parser joins adjacent ones into shifts.
const SYMBOL = /<=>|<[=><]|>=|=[=>]|![=<>]|\|[|>]|&&|::|->|[\s\S]/uy;

function matchEnd(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

/** A doubled quote stands for itself, but not in a raw string. */
function quoteEnd(text: string, open: number, escapes: 'raw' | 'doubled' | 'backslash'): number | undefined {
  const quote = text[open];
  for (let i = open + 1; i < text.length; i++) {
    if (text[i] === '\\' && escapes === 'backslash') i++;
    else if (text[i] === quote) {
      if (escapes === 'raw' || text[i + 1] !== quote) return i + 1;
      i++;
    }
  }
  return undefined;
}

/** Comments nest, but a hint inside one opens nothing. */
function blockCommentEnd(text: string, start: number): number | undefined {
  let depth = 1;
  for (let i = start + 2; i < text.length; i++) {
    if (text.startsWith('*/', i)) {
      if (--depth === 0) return i + 2;
      i++;
    } else if (text.startsWith('/*', i) && text[i + 2] !== '+') {
      depth++;
      i++;
    }
  }
  return undefined;
}

function lineCommentEnd(text: string, start: number): number {
  let i = start;
  while (i < text.length && text[i] !== '\n' && text[i] !== '\r') i += text.startsWith('\\\n', i) ? 2 : 1;
  return i;
}

/** Never fails: the text of SET and ADD JAR need not be SQL, so what is wrong is left for the parser to say. */
export function tokenize(text: string, doubleQuotedIdentifiers = false): Token[] {
  const tokens: Token[] = [];
  let start = 0;
  let inHint = false;

  const push = (kind: Token['kind'], end: number | undefined): void => {
    const raw = text.slice(start, end);
    const key = kind === 'word' ? raw.toUpperCase() : kind === 'symbol' ? raw : '';
    tokens.push({ kind: end === undefined ? 'unclosed' : kind, text: raw, key, start, end: start + raw.length });
    start += raw.length;
  };

  while (start < text.length) {
    const char = text[start];
    const next = text[start + 1];
    const space = matchEnd(SPACE, text, start);
    if (space !== undefined) start = space;
    else if (char === '-' && next === '-') start = lineCommentEnd(text, start);
    else if (char === '/' && next === '*') {
      const previous = tokens.at(-1)?.key;
      if (text[start + 2] === '+' && (previous === 'SELECT' || previous === '*/')) {
        inHint = true;
        push('symbol', start + 3);
        continue;
      }
      const end = blockCommentEnd(text, start);
      if (end === undefined) push('unclosed', end);
      else start = end;
    } else if (inHint && char === '*' && next === '/') {
      inHint = false;
      push('symbol', start + 2);
    } else if (char === '`' || (char === '"' && doubleQuotedIdentifiers)) {
      push('quoted', quoteEnd(text, start, 'doubled'));
    } else if (char === "'" || char === '"') push('string', quoteEnd(text, start, 'backslash'));
    else if ((char === 'r' || char === 'R') && (next === "'" || next === '"')) {
      push('string', quoteEnd(text, start + 1, 'raw'));
    } else {
      const number = matchEnd(NUMBER, text, start);
      const word = number ?? matchEnd(WORD, text, start);
      push(number ? 'number' : word ? 'word' : 'symbol', word ?? matchEnd(SYMBOL, text, start));
    }
  }
  push('end', text.length);
  return tokens;
}
