import { BOOLEAN, VOID } from '../../types/data-type.js';
import type { Expression, Name } from '../ast/expression.js';
import { functionCall } from './call.js';
import { atIntervalPart, intervalLiteral } from './interval.js';
import { callOf, operator, selectItem } from './items.js';
import { atClause, atName, atOperand, atQuery, words } from './keywords.js';
import {
  atString,
  integerLiteral,
  literal,
  numberLiteral,
  singleString,
  stringLiteral,
  textLiteral,
  typedLiteral,
} from './literals.js';
import { atIdentifierClause, identifier, nameParts, plainIdentifier, qualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { driverEscape, SPECIAL_CALLS } from './special-calls.js';
import { dataType, writtenCollation } from './types.js';

type Rule = (p: Parser) => Expression;

/** Reserved words that are functions too. */
const RESERVED_FUNCTIONS = words(
  'CURRENT_DATE CURRENT_SCHEMA CURRENT_TIME CURRENT_TIMESTAMP CURRENT_USER SESSION_USER USER LEFT RIGHT FILTER ANY SOME',
);

function star(p: Parser, qualifier: Name, at: number): Expression {
  const excepts = p.at('EXCEPT', '(') && !atQuery(p, 2) && p.accept('EXCEPT');
  return { kind: 'star', qualifier, except: excepts ? p.parenthesizedList(qualifiedName) : [], at };
}

function caseExpression(p: Parser): Expression {
  const at = p.next().start;
  const subject = p.at('WHEN') ? undefined : p.expression();
  const branches: { when: Expression; result: Expression }[] = [];
  do {
    p.expect('WHEN');
    const when = p.expression();
    p.expect('THEN');
    branches.push({ when, result: p.expression() });
  } while (p.at('WHEN'));
  const otherwise = p.accept('ELSE') ? p.expression() : undefined;
  p.expect('END');
  return { kind: 'case', subject, branches, otherwise, at };
}

function lambda(p: Parser): Expression {
  const at = p.offset;
  const params = p.at('(') ? p.parenthesizedList(identifier) : [identifier(p)];
  p.expect('->');
  return { kind: 'lambda', params, body: p.expression(), at };
}

function parenthesized(p: Parser): Expression {
  const at = p.offset;
  if (p.key(p.pastParentheses(0)) === '->') return lambda(p);
  if (atQuery(p, 1)) return { kind: 'subquery', query: p.parenthesized(() => p.query()), at };
  p.next();
  const items = [selectItem(p)];
  while (p.accept(',')) items.push(selectItem(p));
  const [only] = items;
  if (only && items.length === 1 && only.aliases.length > 0) p.unexpected("','");
  p.expect(')');
  return only && items.length === 1 ? only.value : { kind: 'row', items, keyword: false, at };
}

/** A column, `t.*` or a call. */
function named(p: Parser): Expression {
  const { start: at, key } = p.peek();
  let last = p.peek();
  const computed = atIdentifierClause(p);
  const head = RESERVED_FUNCTIONS.has(key) ? [plainIdentifier(p)] : nameParts(p);
  const name = [...head];
  while (p.accept('.')) {
    if (p.accept('*')) return star(p, name, at);
    last = p.peek();
    name.push(...nameParts(p));
  }
  if (p.accept('(')) return functionCall(p, name, at);
  // IDENTIFIER() gives a whole column, so what follows it are fields.
  if (computed) {
    const column: Expression = { kind: 'column', name: head, computed, at };
    return name
      .slice(head.length)
      .reduce<Expression>((value, field) => ({ kind: 'field', value, name: field, at }), column);
  }
  if (key === 'INPUT__FILE__NAME' && name.length === 1) return callOf('input_file_name', at);
  return last.kind === 'quoted' ? { kind: 'column', name, backquoted: true, at } : { kind: 'column', name, at };
}

function word(p: Parser, operand: Rule): Expression {
  const { key, text, start: at } = p.peek();
  const next = p.key(1);
  if (next === '->') return lambda(p);
  if (next !== '.') {
    if (p.accept('NULL')) return literal(null, VOID, at);
    if (p.acceptAny('TRUE', 'FALSE')) return literal(key === 'TRUE', BOOLEAN, at);
  }
  if (key === 'CASE' && atOperand(p, 1)) return caseExpression(p);
  if (key === 'INTERVAL' && atIntervalPart(p, 1)) return intervalLiteral(p);
  if (key === 'EXISTS' && next === '(' && atQuery(p, 2)) {
    p.next();
    return { kind: 'exists', query: p.parenthesized(() => p.query()), at };
  }
  if (atString(p, 1)) return typedLiteral(p, plainIdentifier(p).toUpperCase(), singleString(p), at);
  const special = next === '(' && p.key(2) !== ')' ? SPECIAL_CALLS.get(key) : undefined;
  if (special && p.accept(key, '(')) return special(p, text, at, operand);
  if (p.accept('STRUCT', '(', ')')) return { kind: 'row', items: [], keyword: true, at };
  return named(p);
}

function atom(p: Parser, operand: Rule): Expression {
  const { kind, key, start: at } = p.peek();
  if (kind === 'number' || key === '-') return numberLiteral(p);
  if (kind === 'string') return textLiteral(stringLiteral(p), at);
  if (atName(p)) return word(p, operand);
  if (key === '(') return parenthesized(p);
  if (key === '{') return driverEscape(p);
  if (p.accept('*')) return star(p, [], at);
  if (p.accept('?')) return { kind: 'parameter', key: p.positionalParameters++, at };
  if (p.accept(':')) return { kind: 'parameter', key: plainIdentifier(p), at };
  return p.unexpected('an expression');
}

/** What follows the colon of `v:a.b[0]`, as a path of `variant_get`. */
function variantPath(p: Parser): string {
  const member = (name: string): string => `.${name}`;
  let path = p.at('[') ? '$' : `$${member(plainIdentifier(p))}`;
  for (;;) {
    if (p.accept('.')) path += member(plainIdentifier(p));
    else if (p.accept('[')) {
      if (atName(p)) path += member(plainIdentifier(p));
      else path += atString(p) ? `['${singleString(p)}']` : `[${integerLiteral(p)}]`;
      p.expect(']');
    } else return path;
  }
}

/** An operand with its postfix operators. `operand` reads an expression that has no predicate or logic in it. */
export function primary(p: Parser, operand: Rule): Expression {
  const at = p.offset;
  let value = atom(p, operand);
  for (;;) {
    if (p.accept('[')) {
      value = { kind: 'subscript', value, index: p.expression(), at };
      p.expect(']');
    } else if (p.accept('.')) {
      for (const name of nameParts(p)) value = { kind: 'field', value, name, at };
    } else if (p.accept('::')) value = { kind: 'cast', value, type: dataType(p), try: false, at };
    else if (p.accept(':')) value = operator('variant_path', at, value, textLiteral(variantPath(p), at));
    else if (p.at('COLLATE') && atName(p, 1) && !atClause(p, 1) && p.accept('COLLATE')) {
      value = callOf('collate', at, value, textLiteral(writtenCollation(p), at));
    } else return value;
  }
}
