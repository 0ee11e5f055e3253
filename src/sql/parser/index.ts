import type { DataType, Field } from '../../types/data-type.js';
import { SkepError } from '../../types/errors.js';
import type { Expression, Name, SelectItem } from '../ast/expression.js';
import type { Query } from '../ast/query.js';
import type { Statement } from '../ast/statement.js';
import { expression } from './expression.js';
import { selectItem } from './items.js';
import { qualifiedName } from './names.js';
import type { ParserOptions } from './options.js';
import { Parser } from './parser.js';
import { query } from './query.js';
import { script } from './script.js';
import { statement } from './statement.js';
import { dataType, field } from './types.js';

export { type ParserOptions, parserOptions } from './options.js';

/** Turns an overflow of the stack, in any pass over a statement, into an error for the user. */
export function explainOverflow(error: unknown): unknown {
  if (!(error instanceof RangeError) || !error.message.includes('call stack')) return error;
  return new SkepError(
    'FAILED_TO_PARSE_TOO_COMPLEX',
    'The statement is nested too deeply. Split it into smaller ones.',
  );
}

function parse<T>(text: string, options: ParserOptions, rule: (p: Parser) => T): T {
  try {
    const p = new Parser(text, options, { expression, query });
    const result = rule(p);
    p.expectEnd();
    return result;
  } catch (error) {
    throw explainOverflow(error);
  }
}

export const parseStatement = (text: string, options: ParserOptions = {}): Statement =>
  parse(text, options, (p) => {
    if (p.atEnd()) throw new SkepError('PARSE_EMPTY_STATEMENT', 'Syntax error: the statement is empty.');
    return p.accept('BEGIN') ? script(p, statement) : statement(p);
  });

export const parseQuery = (text: string, options: ParserOptions = {}): Query => parse(text, options, query);

export const parseExpression = (text: string, options: ParserOptions = {}): Expression =>
  parse(text, options, expression);

/** An expression with its alias, if it has one. */
export const parseSelectItem = (text: string, options: ParserOptions = {}): SelectItem =>
  parse(text, options, selectItem);

export const parseDataType = (text: string, options: ParserOptions = {}): DataType => parse(text, options, dataType);

/** `a INT, b STRING`, or the same as one STRUCT. */
export const parseSchema = (text: string, options: ParserOptions = {}): Field[] =>
  parse(text, options, (p) => {
    const type = p.at('STRUCT', '<') || p.at('STRUCT', '<>') ? dataType(p) : undefined;
    return type?.kind === 'struct' ? [...type.fields] : p.list(field);
  });

export const parseName = (text: string, options: ParserOptions = {}): Name => parse(text, options, qualifiedName);
