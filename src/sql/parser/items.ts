// The small pieces that expressions and queries share.
import type { Expression, SelectItem, SortItem } from '../ast/expression.js';
import { atClause, atName, atSetOperator } from './keywords.js';
import { declaredName, identifierList } from './names.js';
import type { Parser } from './parser.js';

export const expressionList = (p: Parser): Expression[] => p.list(() => p.expression());

export const operator = (name: string, at: number | undefined, ...args: Expression[]): Expression => ({
  kind: 'operator',
  name,
  args,
  at,
});

export const callOf = (name: string, at: number, ...args: Expression[]): Expression => ({
  kind: 'call',
  name: [name],
  args,
  at,
});

/** `stop` is a word that ends the list here, and so cannot be a bare alias. */
export function selectItem(p: Parser, stop?: string): SelectItem {
  const value = p.expression();
  const explicit = p.at('AS') && (atName(p, 1) || p.key(1) === '(') && p.accept('AS');
  if (p.at('(')) return { value, aliases: identifierList(p) };
  // `SELECT a minus FROM t` has an alias, where `SELECT * FROM s MINUS FROM t` has a set operation.
  const isAlias = (): boolean => !atClause(p) || (atSetOperator(p) && p.key(1) === 'FROM');
  const aliased = explicit || (atName(p) && !p.at(stop ?? ',') && isAlias());
  return { value, aliases: aliased ? [declaredName(p)] : [] };
}

export const selectItems = (p: Parser, stop?: string): SelectItem[] => p.list(() => selectItem(p, stop));

export function sortItem(p: Parser): SortItem {
  const value = p.expression();
  const direction = p.accept('ASC') ? 'asc' : p.accept('DESC') ? 'desc' : undefined;
  if (!p.accept('NULLS')) return { value, direction };
  return { value, direction, nulls: p.expectAny('FIRST', 'LAST') === 'FIRST' ? 'first' : 'last' };
}
