import { lowerPlan } from '../engine/duckdb/lower/plan.js';
import type { Expr } from '../plan/expr.js';
import { computed } from '../plan/plan.js';
import { oneRow, project } from '../plan/relational.js';
import { hasExternal, hasSubquery } from '../plan/traverse.js';
import { at, SkepError } from '../types/errors.js';
import type { Value } from '../types/value.js';
import type { StatementContext } from './session.js';

/** The value of an expression that reads no table. For one that may, see `computeValue`. */
export async function evaluate(expr: Expr, { session, signal }: StatementContext): Promise<Value> {
  if (expr.kind === 'literal') return expr.value;
  if (hasSubquery(expr) || hasExternal(expr)) {
    throw new SkepError('NOT_A_CONSTANT_STRING.NOT_CONSTANT', `"${expr.text}" must be a constant.`);
  }
  const { sql } = lowerPlan(project(oneRow(), [computed('value', expr)]), new Map());
  return at(at(await session.runtime.duck.rows(sql, [expr.type], { signal }), 0), 0);
}
