// What may stand where.
import { castTo } from '../functions/cast/index.js';
import { implicitCast } from '../functions/coercion/index.js';
import type { Env } from '../functions/declaration.js';
import type { Expr } from '../plan/expr.js';
import type { Attribute } from '../plan/plan.js';
import { hasAggregate, hasWindow, holds } from '../plan/traverse.js';
import { BOOLEAN, containsType, isOrderable } from '../types/data-type.js';
import { SkepError } from '../types/errors.js';
import { typeSql } from '../types/type-names.js';

export const isGrouping = (expr: Expr): boolean =>
  expr.kind === 'apply' && (expr.op === 'grouping' || expr.op === 'grouping_id');

export const hasGrouping = holds(isGrouping);

export function misplacedGrouping(): SkepError {
  return new SkepError(
    'UNSUPPORTED_GROUPING_EXPRESSION',
    'grouping() and grouping_id() need GROUPING SETS, CUBE or ROLLUP.',
  );
}

export function rejectWindows(expr: Expr, clause: string): void {
  if (hasWindow(expr)) {
    throw new SkepError(
      'WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE',
      `A window function cannot be used in ${clause}: "${expr.text}".`,
    );
  }
}

/** For a clause that works row by row. */
export function rowWise(expr: Expr, clause: string): Expr {
  if (hasGrouping(expr)) throw misplacedGrouping();
  if (clause === 'WHERE') rejectWindows(expr, clause);
  if (hasAggregate(expr) || hasWindow(expr)) {
    const errorClass = clause === 'WHERE' ? 'INVALID_WHERE_CONDITION' : 'UNSUPPORTED_EXPR_FOR_OPERATOR';
    throw new SkepError(errorClass, `An aggregate or window function cannot be used in ${clause}: "${expr.text}".`);
  }
  return expr;
}

export function condition(expr: Expr, env: Env, errorClass = 'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN'): Expr {
  if (expr.type.kind === 'boolean') return expr;
  const cast = expr.type.kind === 'void' ? implicitCast(env, expr, BOOLEAN) : undefined;
  if (cast) return cast;
  throw new SkepError(errorClass, `The condition "${expr.text}" is "${typeSql(expr.type)}", not "BOOLEAN".`);
}

/** HAVING alone casts its condition. */
export const havingCondition = (expr: Expr, env: Env): Expr =>
  containsType(expr.type, ({ kind }) => ['array', 'map', 'struct', 'binary'].includes(kind))
    ? condition(expr, env)
    : castTo(env, expr, BOOLEAN);

export function orderable(expr: Expr): Expr {
  if (isOrderable(expr.type)) return expr;
  throw new SkepError(
    'DATATYPE_MISMATCH.INVALID_ORDERING_TYPE',
    `Cannot sort by "${expr.text}": the type "${typeSql(expr.type)}" has no order.`,
  );
}

/** DISTINCT and the set operations compare whole rows. */
export function checkComparableRows(output: readonly Attribute[]): void {
  for (const { name, type } of output) {
    for (const kind of ['map', 'variant'] as const) {
      if (!containsType(type, (part) => part.kind === kind)) continue;
      throw new SkepError(
        `UNSUPPORTED_FEATURE.SET_OPERATION_ON_${kind.toUpperCase()}_TYPE`,
        `DISTINCT, UNION, INTERSECT and EXCEPT cannot compare \`${name}\`, which is "${typeSql(type)}".`,
      );
    }
  }
}
