// GROUP BY: its keys, with ordinals, aliases and ALL resolved, and its grouping sets.
import { groupByAliases, groupByOrdinal } from '../../config/settings/analyzer.js';
import { equivalence } from '../../plan/equivalence.js';
import type { Expr } from '../../plan/expr.js';
import { childrenOf, columnsOf, hasAggregate, hasWindow, memoized } from '../../plan/traverse.js';
import type { Expression, Name } from '../../sql/ast/expression.js';
import type { GroupBy, GroupElement, Select } from '../../sql/ast/query.js';
import { containsType } from '../../types/data-type.js';
import { SkepError } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import { hasGrouping } from '../checks.js';
import { bind, folded, type Scope } from '../context.js';
import { expand } from '../expression/star.js';
import { lookupIn } from '../names.js';
import type { Item } from './select-list.js';

export interface Grouping {
  readonly keys: readonly Expr[];
  readonly sets?: readonly (readonly number[])[];
}

const MAX_SETS = 4096;

/** A bare, unquoted ALL. */
export const isAll = (expression: Expression | undefined): boolean =>
  expression?.kind === 'column' && expression.name.length === 1 && expression.name[0]?.toLowerCase() === 'all';

export const ordinalOf = (expression: Expression): number | undefined =>
  expression.kind === 'literal' && expression.type.kind === 'int' ? (expression.value as number) : undefined;

export function bindGroupBy(
  { elements, listed }: GroupBy,
  select: Select,
  items: readonly Item[],
  scope: Scope,
): Grouping {
  const { context, input } = scope;
  const { settings } = context.env;
  const alias = (name: Name): Expr | undefined => {
    if (name.length > 1 || !settings.get(groupByAliases)) return undefined;
    return items.find((item) => item.aliased && folded(item.column.name, context) === folded(name.join(), context))
      ?.value;
  };
  const lookup = (name: Name): Expr | undefined => lookupIn(input, name, context) ?? alias(name);

  const keys: Expr[] = [];
  const numberOf = equivalence();
  const positions = new Map<number, number>();
  const position = (key: Expr): number => {
    if (!positions.has(numberOf(key))) positions.set(numberOf(key), keys.push(checked(key)) - 1);
    return positions.get(numberOf(key)) as number;
  };
  const bindKey = (expression: Expression): number[] => {
    const ordinal = settings.get(groupByOrdinal) ? ordinalOf(expression) : undefined;
    if (ordinal !== undefined) return [position(itemAt(ordinal, select, items))];
    if (expression.kind === 'star') return (expand(expression, scope) ?? []).map(({ value }) => position(value));
    return [position(bind(expression, { ...scope, lookup }))];
  };

  const [only] = elements;
  if (
    elements.length === 1 &&
    only?.kind === 'keys' &&
    only.keys.length === 1 &&
    isAll(only.keys[0]) &&
    !lookup(['all'])
  ) {
    for (const key of inferredKeys(items, scope)) position(key);
    return { keys };
  }
  for (const expression of listed ?? []) bindKey(expression);
  const sets = product(elements.map((element) => setsOf(element, bindKey)));
  return elements.every(({ kind }) => kind === 'keys') ? { keys } : { keys, sets };
}

function setsOf(element: GroupElement, bindKey: (expression: Expression) => number[]): number[][] {
  if (element.kind === 'keys') return [element.keys.flatMap(bindKey)];
  const parts = element.elements.flatMap((inner) => setsOf(inner, bindKey));
  if (element.kind === 'sets') return parts;
  if (element.kind === 'cube') return product(parts.map((part) => [part, []]));
  return [...parts.map((_, dropped) => parts.slice(0, parts.length - dropped).flat()), []];
}

function product(factors: readonly number[][][]): number[][] {
  return factors.reduce<number[][]>(
    (sets, factor) => {
      if (sets.length * factor.length > MAX_SETS) {
        throw new SkepError('GROUPING_SIZE_LIMIT_EXCEEDED', `GROUP BY makes more than ${MAX_SETS} grouping sets.`);
      }
      return sets.flatMap((set) => factor.map((more) => [...new Set([...set, ...more])]));
    },
    [[]],
  );
}

function itemAt(ordinal: number, select: Select, items: readonly Item[]): Expr {
  if (select.items.some(({ value }) => value.kind === 'star')) {
    throw new SkepError('STAR_GROUP_BY_POS', 'GROUP BY cannot use a position when the select list has a star.');
  }
  const value = items[ordinal - 1]?.value;
  if (!value) {
    throw new SkepError('GROUP_BY_POS_OUT_OF_RANGE', `GROUP BY position ${ordinal} is not from 1 to ${items.length}.`);
  }
  if (hasAggregate(value)) {
    throw new SkepError('GROUP_BY_POS_AGGREGATE', `GROUP BY position ${ordinal} is the aggregate "${value.text}".`);
  }
  return value;
}

function inferredKeys(items: readonly Item[], { input }: Scope): Expr[] {
  const values = items.map((item) => item.value);
  const keys = values.filter((value) => !hasAggregate(value));
  const local = new Set(input.plan.output.map(({ id }) => id));
  const loose = memoized<boolean>((expr, recurse) =>
    expr.kind === 'column' || expr.kind === 'subquery'
      ? [...columnsOf(expr)].some((id) => local.has(id))
      : expr.kind !== 'aggregate' && childrenOf(expr).some(recurse),
  );
  if (!keys.length && values.some(loose)) {
    throw new SkepError(
      'UNRESOLVED_ALL_IN_GROUP_BY',
      'GROUP BY ALL cannot tell the keys from this select list: name them.',
    );
  }
  return keys;
}

function checked(key: Expr): Expr {
  if (hasAggregate(key) || hasGrouping(key)) {
    throw new SkepError('GROUP_BY_AGGREGATE', `GROUP BY cannot use the aggregate "${key.text}".`);
  }
  if (hasWindow(key))
    throw new SkepError('UNSUPPORTED_EXPR_FOR_OPERATOR', `GROUP BY cannot use the window function "${key.text}".`);
  if (containsType(key.type, ({ kind }) => kind === 'variant')) {
    throw new SkepError(
      'GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE',
      `Cannot group by "${key.text}", which is "${typeSql(key.type)}".`,
    );
  }
  return key;
}
