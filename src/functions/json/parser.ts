// JSON as Jackson reads it. `JSON.parse` would lose the digits of numbers, the order of keys and repeated ones.

export type Json = null | boolean | string | JsonNumber | JsonArray | JsonObject;

export interface JsonNumber {
  readonly kind: 'integer' | 'fraction';
  readonly source: string;
}

export interface JsonArray {
  readonly kind: 'array';
  readonly items: readonly Json[];
  readonly source: string;
}

export interface JsonObject {
  readonly kind: 'object';
  readonly entries: readonly (readonly [string, Json])[];
  readonly source: string;
}

/** What is allowed beyond the standard. */
export interface JsonSyntax {
  readonly comments?: boolean;
  readonly unquotedNames?: boolean;
  readonly singleQuotes?: boolean;
  readonly leadingZeros?: boolean;
  readonly nonNumbers?: boolean;
  readonly anyEscape?: boolean;
  readonly controlCharacters?: boolean;
}

export const hasSource = (node: Json | undefined): node is JsonNumber | JsonArray | JsonObject =>
  typeof node === 'object' && node !== null;
export const isArray = (node: Json | undefined): node is JsonArray => hasSource(node) && node.kind === 'array';
export const isObject = (node: Json | undefined): node is JsonObject => hasSource(node) && node.kind === 'object';
export const isNumber = (node: Json | undefined): node is JsonNumber =>
  hasSource(node) && !isArray(node) && !isObject(node);

const MAX_DEPTH = 1000;
/** One error for all, since a stack trace for each bad row would cost more than the parse. */
const MALFORMED = new Error('malformed JSON');

const NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORD = /[+-]?[\p{L}\d_$]+/uy;
const NAME = /[\p{L}\d_$@#*+-]+/uy;
const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//y;
const HEX = /[0-9a-fA-F]{4}/y;
const ESCAPES: Readonly<Record<string, string>> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  '"': '"',
  '\\': '\\',
  '/': '/',
};

/** Reads one value after another. */
export class JsonScanner {
  readonly #text: string;
  readonly #syntax: JsonSyntax;
  #at = 0;

  constructor(text: string, syntax: JsonSyntax) {
    this.#text = text;
    this.#syntax = syntax;
  }

  get isDone(): boolean {
    return this.#peek() === undefined;
  }

  /** The next value; undefined if it is malformed or missing. */
  next(): Json | undefined {
    try {
      const node = this.#value(0);
      return isNumber(node) && this.#text.charCodeAt(this.#at) > 32 ? undefined : node;
    } catch (error) {
      if (error === MALFORMED) return undefined;
      throw error;
    }
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    if (!pattern.test(this.#text)) return undefined;
    const start = this.#at;
    this.#at = pattern.lastIndex;
    return this.#text.slice(start, this.#at);
  }

  #peek(): string | undefined {
    for (;;) {
      const next = this.#text[this.#at];
      if (next === ' ' || next === '\n' || next === '\r' || next === '\t') this.#at++;
      else if (next !== '/' || !this.#syntax.comments || this.#match(COMMENT) === undefined) return next;
    }
  }

  #take(mark: string): boolean {
    const found = this.#peek() === mark;
    if (found) this.#at++;
    return found;
  }

  #isQuote(next: string | undefined): boolean {
    return next === '"' || (next === "'" && this.#syntax.singleQuotes === true);
  }

  #value(depth: number): Json {
    if (depth > MAX_DEPTH) throw MALFORMED;
    const next = this.#peek();
    const start = this.#at;
    if (next === '[') {
      const items = this.#list(']', () => this.#value(depth + 1));
      return { kind: 'array', items, source: this.#text.slice(start, this.#at) };
    }
    if (next === '{') {
      const entries = this.#list('}', () => [this.#name(), this.#value(depth + 1)] as const);
      return { kind: 'object', entries, source: this.#text.slice(start, this.#at) };
    }
    return this.#isQuote(next) ? this.#string() : this.#bare();
  }

  #list<T>(close: string, item: () => T): T[] {
    this.#at++;
    const items: T[] = [];
    if (this.#take(close)) return items;
    do items.push(item());
    while (this.#take(','));
    if (!this.#take(close)) throw MALFORMED;
    return items;
  }

  #name(): string {
    const isQuoted = this.#isQuote(this.#peek());
    const name = isQuoted ? this.#string() : this.#syntax.unquotedNames ? this.#match(NAME) : undefined;
    if (name === undefined || !this.#take(':')) throw MALFORMED;
    return name;
  }

  #bare(): Json {
    const number = this.#match(NUMBER);
    if (number !== undefined) {
      if (number.length > 1000 || (!this.#syntax.leadingZeros && /^-?0\d/.test(number))) throw MALFORMED;
      return { kind: /[.eE]/.test(number) ? 'fraction' : 'integer', source: number };
    }
    const word = this.#match(WORD) ?? '';
    if (word === 'null') return null;
    if (word === 'true' || word === 'false') return word === 'true';
    if (!this.#syntax.nonNumbers || !/^(NaN|[+-]?Infinity|[+-]INF)$/.test(word)) throw MALFORMED;
    return { kind: 'fraction', source: word.replace('INF', 'Infinity') };
  }

  #string(): string {
    const text = this.#text;
    const quote = text.charCodeAt(this.#at++);
    let result = '';
    for (let start = this.#at; this.#at < text.length; ) {
      const code = text.charCodeAt(this.#at++);
      if (code === quote) return result + text.slice(start, this.#at - 1);
      if (code < 32 && !this.#syntax.controlCharacters) break;
      if (code !== 0x5c) continue;
      result += text.slice(start, this.#at - 1) + this.#escaped();
      start = this.#at;
    }
    throw MALFORMED;
  }

  #escaped(): string {
    const mark = this.#text[this.#at++] ?? '';
    if (mark !== 'u') {
      const character = ESCAPES[mark] ?? (this.#syntax.anyEscape || this.#isQuote(mark) ? mark : undefined);
      if (character === undefined) throw MALFORMED;
      return character;
    }
    const digits = this.#match(HEX);
    if (digits === undefined) throw MALFORMED;
    return String.fromCharCode(Number.parseInt(digits, 16));
  }
}

/** The first value in a text, whatever follows it; undefined if it is malformed or missing. */
export const parseJson = (text: string, syntax: JsonSyntax = {}): Json | undefined =>
  new JsonScanner(text, syntax).next();
