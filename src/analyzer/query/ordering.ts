// ORDER BY, SORT BY, DISTRIBUTE BY, LIMIT and OFFSET.
import { orderByOrdinal } from '../../config/settings/analyzer.js';
import { shufflePartitions } from '../../config/settings/sql.js';
import type { Env } from '../../functions/declaration.js';
import { intLiteral } from '../../plan/build.js';
import type { Expr, SortKey } from '../../plan/expr.js';
import type { Attribute, Plan } from '../../plan/plan.js';
import type { Expression, SortItem } from '../../sql/ast/expression.js';
import type { Ordered } from '../../sql/ast/query.js';
import { at, SkepError } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import { bind, type Column, type Context, type Scope } from '../context.js';
import { sortKey } from '../expression/window.js';
import { attempt, referenceTo } from '../names.js';
import { noInput } from '../relation.js';
import { isAll, ordinalOf } from './group-by.js';

export type Clauses = Pick<Ordered, 'orderBy' | 'sortBy' | 'distributeBy' | 'windows'>;

/** Flat, so that the caller can rewrite every expression alike. */
export interface Ordering {
  readonly exprs: readonly Expr[];
  apply(input: Plan, exprs: readonly Expr[], output: readonly Attribute[]): Plan;
}

/** `columns` are those that a position or ALL means. */
export function bindOrdering(
  { orderBy, sortBy, distributeBy = [] }: Clauses,
  columns: readonly Column[],
  scope: Scope,
): Ordering {
  const { env } = scope.context;
  const keys = sortKeys(orderBy ?? sortBy ?? [], columns, scope);
  const hashed = distributeBy.map((expression) => bind(expression, scope));
  return {
    exprs: [...keys.map((key) => key.value), ...(hashed.length ? [partitionOf(hashed, env)] : [])],
    apply(input: Plan, exprs: readonly Expr[], output: readonly Attribute[]): Plan {
      if (!exprs.length) return input;
      const rewritten = keys.map((key, i) => ({ ...key, value: at(exprs, i) }));
      if (orderBy) return { kind: 'sort', input, keys: rewritten, output };
      return { kind: 'distribute', input, keys: rewritten, partition: exprs[keys.length], output };
    },
  };
}

const partitionOf = (keys: readonly Expr[], env: Env): Expr =>
  env.call('pmod', env.call('hash', ...keys), intLiteral(env.settings.get(shufflePartitions)));

function sortKeys(items: readonly SortItem[], columns: readonly Column[], scope: Scope): SortKey[] {
  const [first] = items;
  // A column named `all` wins over the keyword, but not one of an enclosing query.
  const own = { ...scope, context: { ...scope.context, outer: undefined } };
  if (first && items.length === 1 && isAll(first.value) && !attempt(() => bind(first.value, own))) {
    return columns.map((column) => sortKey(first, referenceTo(column)));
  }
  return items.map((item) => {
    const ordinal = scope.context.env.settings.get(orderByOrdinal) ? ordinalOf(item.value) : undefined;
    if (ordinal === undefined) return sortKey(item, bind(item.value, scope));
    const column = columns[ordinal - 1];
    if (column) return sortKey(item, referenceTo(column));
    throw new SkepError(
      'ORDER_BY_POS_OUT_OF_RANGE',
      `ORDER BY position ${ordinal} is not from 1 to ${columns.length}.`,
    );
  });
}

export function rowCount(expression: Expression, clause: string, scope: Scope): number {
  const count = bind(expression, scope);
  const fail = (subclass: string, problem: string): SkepError =>
    new SkepError(`INVALID_LIMIT_LIKE_EXPRESSION.${subclass}`, `The ${clause} "${count.text}" ${problem}.`);
  const value = scope.context.env.fold(count);
  if (value === undefined) throw fail('IS_UNFOLDABLE', 'must be a constant');
  if (count.type.kind !== 'int') throw fail('DATA_TYPE', `must be "INT", not "${typeSql(count.type)}"`);
  if (value === null) throw fail('IS_NULL', 'must not be NULL');
  if (Number(value) < 0) throw fail('IS_NEGATIVE', 'must not be negative');
  return Number(value);
}

export function limited(
  input: Plan,
  { limit, offset }: Pick<Ordered, 'limit' | 'offset'>,
  context: Context,
  visible = noInput(),
): Plan {
  if (!limit && !offset) return input;
  const scope = { context, input: visible };
  return {
    kind: 'limit',
    input,
    limit: limit && rowCount(limit, 'limit', scope),
    offset: offset && rowCount(offset, 'offset', scope),
    output: input.output,
  };
}
