import { BOOLEAN } from '../../types/data-type.js';
import type { Expression } from '../ast/expression.js';
import { expressionList, operator } from './items.js';
import { atOperand, atPipe, atQuery, words } from './keywords.js';
import { literal, stringLiteral, textLiteral } from './literals.js';
import type { Parser } from './parser.js';
import { primary } from './primary.js';

/** From the loosest to the tightest. All are left-associative. */
const LEVELS = ['= == <=> <> != < <= > >= !< !>', '|', '^', '&', '<< >> >>>', '+ - ||', '* / % DIV'];

const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((key) => [key, rank] as const)));

const SYNONYMS = new Map(Object.entries({ '==': '=', '!<': '>=', '!>': '<=', '||': 'concat', DIV: 'div' }));

const PREFIXES = words('- + ~');

const PREDICATES = words('BETWEEN IN LIKE ILIKE RLIKE REGEXP');

const not = (value: Expression): Expression => operator('not', value.at, value);

function unary(p: Parser): Expression {
  const name = p.key();
  if (!PREFIXES.has(name) || (name === '-' && p.peek(1).kind === 'number')) return primary(p, operand);
  return operator(name, p.next().start, p.nested(unary));
}

/** The binary operator that comes next, or an empty key. */
function binaryKey(p: Parser): string {
  const key = p.key();
  if (key === '>') {
    let length = 1;
    while (length < 3 && p.key(length) === '>' && p.peek(length).start === p.offset + length) length++;
    return '>'.repeat(length);
  }
  const isOther = (key === '||' && p.options.pipesAsOr) || (key === 'DIV' && !atOperand(p, 1)) || atPipe(p);
  return isOther ? '' : key;
}

function binary(p: Parser, loosest: number): Expression {
  const at = p.offset;
  let left = unary(p);
  for (;;) {
    const key = binaryKey(p);
    const rank = PRECEDENCE.get(key) ?? -1;
    if (rank < loosest) return left;
    p.expect(...(key.startsWith('>>') ? key : [key]));
    const right = binary(p, rank + 1);
    if (key === '<>' || key === '!=') left = not(operator('=', at, left, right));
    else left = operator(SYNONYMS.get(key) ?? key, at, left, right);
  }
}

const operand = (p: Parser): Expression => p.nested(() => binary(p, 0));

function acceptNot(p: Parser): boolean {
  if (p.at('!') && !p.options.bangEqualsNot) p.fail('SYNTAX_DISCONTINUED.BANG_EQUALS_NOT', "Write NOT here, not '!'");
  return p.acceptAny('NOT', '!') !== undefined;
}

function isPredicate(p: Parser, value: Expression): Expression {
  const negated = acceptNot(p);
  const test = p.expectAny('NULL', 'UNKNOWN', 'TRUE', 'FALSE', 'DISTINCT');
  if (test === 'NULL') return operator(negated ? 'isnotnull' : 'isnull', value.at, value);
  if (test === 'UNKNOWN') return operator(negated ? 'isnotunknown' : 'isunknown', value.at, value);
  if (test === 'DISTINCT') p.expect('FROM');
  const same = operator('<=>', value.at, value, test === 'DISTINCT' ? operand(p) : literal(test === 'TRUE', BOOLEAN));
  return negated === (test === 'DISTINCT') ? same : not(same);
}

function inPredicate(p: Parser, value: Expression): Expression {
  if (p.at('(', ')')) p.fail('INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE', 'IN needs at least one value');
  // `IN ((SELECT …))` is a list of one scalar subquery.
  const isList = !atQuery(p, 1) || (p.key(1) === '(' && p.key(p.pastParentheses(1)) === ')');
  if (isList) return { kind: 'operator', name: 'in', args: [value, ...p.parenthesized(expressionList)], at: value.at };
  return { kind: 'inQuery', value, query: p.parenthesized(() => p.query()), at: value.at };
}

function escapeCharacter(p: Parser): Expression[] {
  const braced = p.accept('{', 'ESCAPE');
  if (!braced && !p.accept('ESCAPE')) return [];
  const at = p.offset;
  const character = stringLiteral(p);
  if (character.length !== 1) p.fail('INVALID_ESC', 'The escape of LIKE must be one character', at);
  if (braced) p.expect('}');
  return [textLiteral(character, at)];
}

function likePredicate(p: Parser, name: string, value: Expression, negated: boolean): Expression {
  const quantifier = p.key(1) === '(' ? p.acceptAny('ANY', 'SOME', 'ALL') : undefined;
  if (!quantifier) {
    const like = operator(name, value.at, value, operand(p), ...escapeCharacter(p));
    return negated ? not(like) : like;
  }
  if (p.at('(', ')')) p.fail('INVALID_SQL_SYNTAX.EMPTY_QUANTIFIED_PATTERN', `${quantifier} needs at least one pattern`);
  return {
    kind: 'operator',
    name: `${negated ? 'not' : ''}${name}${quantifier === 'ALL' ? 'all' : 'any'}`,
    args: [value, ...p.parenthesized(expressionList)],
    at: value.at,
  };
}

function between(p: Parser, value: Expression): Expression {
  const low = operand(p);
  p.expect('AND');
  return operator('between', value.at, value, low, operand(p));
}

/** Predicates do not chain: `a IS NULL IS NULL` is an error. */
function predicate(p: Parser): Expression {
  const value = binary(p, 0);
  if (p.at('IS') && atOperand(p, 1) && p.accept('IS')) return isPredicate(p, value);
  const ahead = p.at('NOT') || p.at('!') ? 1 : 0;
  if (!PREDICATES.has(p.key(ahead)) || !atOperand(p, ahead + 1)) return value;
  const negated = acceptNot(p);
  const { key } = p.next();
  if (key === 'LIKE' || key === 'ILIKE') return likePredicate(p, key.toLowerCase(), value, negated);
  const test =
    key === 'IN'
      ? inPredicate(p, value)
      : key === 'BETWEEN'
        ? between(p, value)
        : operator('rlike', value.at, value, operand(p));
  return negated ? not(test) : test;
}

function negation(p: Parser): Expression {
  if (!(p.at('!') || (p.at('NOT') && atOperand(p, 1)))) return predicate(p);
  return operator('not', p.next().start, p.nested(negation));
}

function acceptConnective(p: Parser, word: string, symbol: string | undefined): boolean {
  return (
    (symbol !== undefined && p.accept(symbol)) || (p.at(word) && !p.atEnd(1) && p.key(1) !== ',' && p.accept(word))
  );
}

function chain(name: 'and' | 'or', first: Expression, rest: readonly Expression[]): Expression {
  return rest.length === 0 ? first : { kind: 'logical', name, args: [first, ...rest], at: first.at };
}

function conjunction(p: Parser): Expression {
  const first = negation(p);
  const rest: Expression[] = [];
  while (acceptConnective(p, 'AND', '&&')) rest.push(negation(p));
  return chain('and', first, rest);
}

function disjunction(p: Parser): Expression {
  const first = conjunction(p);
  const rest: Expression[] = [];
  while (acceptConnective(p, 'OR', p.options.pipesAsOr ? '||' : undefined)) rest.push(conjunction(p));
  return chain('or', first, rest);
}

export const expression = (p: Parser): Expression => p.nested(disjunction);
