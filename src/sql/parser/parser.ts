import { maxStatementDepth } from '../../config/settings/language.js';
import { at, SkepError } from '../../types/errors.js';
import type { Expression } from '../ast/expression.js';
import type { Query } from '../ast/query.js';
import type { Sourced } from '../ast/statement.js';
import { type Token, tokenize } from '../lexer.js';
import { pointAt } from '../position.js';
import type { ParserOptions } from './options.js';

/** The rules that every other rule leads back to. They are handed in, so that the modules form no cycle. */
export interface Grammar {
  expression(p: Parser): Expression;
  query(p: Parser): Query;
}

/** A cursor over tokens. It never goes back, so parsing takes linear time; choices are made by looking ahead. */
export class Parser {
  readonly text: string;
  readonly options: ParserOptions;
  readonly #grammar: Grammar;
  readonly #tokens: readonly Token[];
  /** For the index of each `(`, that of its `)`. */
  readonly #closers = new Map<number, number>();
  #index = 0;
  #depth = 0;
  /** How many `?` have been read. */
  positionalParameters = 0;
  /** A script's statements are only checked here, and parsed again when they run. */
  inScript = false;
  /** A word that ends the query being read, and so is no alias in it. */
  terminator: string | undefined;

  constructor(text: string, options: ParserOptions, grammar: Grammar) {
    this.text = text;
    this.options = options;
    this.#grammar = grammar;
    this.#tokens = tokenize(text, options.doubleQuotedIdentifiers);
    const open: number[] = [];
    this.#tokens.forEach(({ key, start }, index) => {
      if (key === '(') this.#checkDepth(open.push(index), start);
      else if (key === ')') this.#closers.set(open.pop() ?? -1, index);
    });
  }

  expression(): Expression {
    return this.#grammar.expression(this);
  }

  query(): Query {
    return this.#grammar.query(this);
  }

  peek(ahead = 0): Token {
    return this.#tokens[this.#index + ahead] ?? at(this.#tokens, this.#tokens.length - 1);
  }

  key(ahead = 0): string {
    return this.peek(ahead).key;
  }

  /** Where the next token starts. */
  get offset(): number {
    return this.peek().start;
  }

  /** How far ahead the token after the matching `)` is, for a `(` that is `ahead`. */
  pastParentheses(ahead: number): number {
    return (this.#closers.get(this.#index + ahead) ?? this.#tokens.length) + 1 - this.#index;
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.#index++;
    return token;
  }

  at(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.key(ahead) === key);
  }

  atEnd(ahead = 0): boolean {
    return this.peek(ahead).kind === 'end' || this.key(ahead) === ';';
  }

  /** Takes the keys if all come next, in order. */
  accept(...keys: string[]): boolean {
    if (!this.at(...keys)) return false;
    this.#index += keys.length;
    return true;
  }

  acceptAny<const K extends string>(...keys: K[]): K | undefined {
    return keys.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) this.unexpected(describeKey(key));
  }

  expectAny<const K extends string>(...keys: K[]): K {
    return this.acceptAny(...keys) ?? this.unexpected(keys.map(describeKey).join(' or '));
  }

  expectEnd(): void {
    while (this.accept(';'));
    if (this.peek().kind !== 'end') this.unexpected();
  }

  /** One or more items with commas between. */
  list<T>(item: (p: Parser) => T): T[] {
    const items = [item(this)];
    while (this.accept(',')) items.push(item(this));
    return items;
  }

  parenthesized<T>(inner: (p: Parser) => T): T {
    this.expect('(');
    const result = inner(this);
    this.expect(')');
    return result;
  }

  parenthesizedList<T>(item: (p: Parser) => T): T[] {
    return this.parenthesized(() => this.list(item));
  }

  sourced<T>(rule: (p: Parser) => T): Sourced<T> {
    const start = this.offset;
    const node = rule(this);
    return { node, text: this.textSince(start) };
  }

  textSince(start: number): string {
    return this.text.slice(start, this.peek(-1).end);
  }

  /** Takes the rest of the statement as plain text, without its closing semicolons. */
  remainder(): string {
    const start = this.peek(-1).end;
    if (this.inScript) {
      while (!this.atEnd()) this.next();
      return this.textSince(start).trim();
    }
    let end = this.text.length;
    while (end > start && /[\s;]/.test(this.text.charAt(end - 1))) end--;
    this.#index = this.#tokens.length - 1;
    return this.text.slice(start, end).trim();
  }

  until<T>(terminator: string, rule: () => T): T {
    this.terminator = terminator;
    const result = rule();
    this.terminator = undefined;
    return result;
  }

  /** Runs a rule that may contain itself. */
  nested<T>(rule: (p: Parser) => T): T {
    this.#checkDepth(++this.#depth, this.offset);
    const result = rule(this);
    this.#depth--;
    return result;
  }

  #checkDepth(depth: number, offset: number): void {
    const limit = this.options.maxDepth ?? Number(maxStatementDepth.default);
    if (depth <= limit) return;
    const detail = `The statement nests more than ${limit} deep (${maxStatementDepth.key})`;
    this.fail('FAILED_TO_PARSE_TOO_COMPLEX', detail, offset);
  }

  fail(errorClass: string, detail: string, offset: number = this.offset): never {
    throw new SkepError(errorClass, `${detail} ${pointAt(this.text, offset)}`);
  }

  /** For what is well formed but means nothing, where Spark has no class of its own. */
  invalid(detail: string, offset: number = this.offset): never {
    this.fail('INVALID_SQL_SYNTAX', detail, offset);
  }

  unexpected(expected?: string): never {
    const last = this.#tokens.at(-2);
    if (last?.kind === 'unclosed' && last.text.startsWith('/*')) {
      this.fail('UNCLOSED_BRACKETED_COMMENT', 'This comment is never closed', last.start);
    }
    const { kind, text } = this.peek();
    if (kind === 'unclosed') this.fail('PARSE_SYNTAX_ERROR', 'Syntax error: this quote is never closed');
    const near = kind === 'end' ? 'end of input' : `'${text.slice(0, 60).split('\n', 1)}'`;
    this.fail('PARSE_SYNTAX_ERROR', `Syntax error at or near ${near}${expected ? `: expected ${expected}` : ''}`);
  }
}

const describeKey = (key: string): string => (/^\w/.test(key) ? key : `'${key}'`);
