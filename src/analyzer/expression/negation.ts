// Spark's IN and NOT IN over a subquery are each false where the standard says NULL, so one is not the opposite of
// the other. Spark first pushes every NOT down as far as it goes, and that decides which of the two is meant.
import type { Env } from '../../functions/declaration.js';
import { withText } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import { hasSubquery } from '../../plan/traverse.js';
import { at } from '../../types/errors.js';

function negated(expr: Expr, env: Env): Expr {
  if (expr.kind === 'subquery' && expr.mode === 'in') return { ...expr, mode: 'notIn' };
  if (expr.kind === 'subquery' && expr.mode === 'notIn') return { ...expr, mode: 'in' };
  if (expr.kind !== 'apply' || !hasSubquery(expr)) return env.call('not', expr);
  if (expr.op === 'not') return at(expr.args, 0);
  if (expr.op !== 'and' && expr.op !== 'or') return env.call('not', expr);
  return env.call(expr.op === 'and' ? 'or' : 'and', ...expr.args.map((term) => negated(term, env)));
}

const isFalse = (expr: Expr | undefined): boolean => expr?.kind === 'literal' && expr.value === false;

/** `NOT x` and `x = false` with the negation pushed down to the subqueries in `x`. */
export function pushNegation(expr: Expr, env: Env): Expr {
  if (expr.kind !== 'apply' || !hasSubquery(expr)) return expr;
  const [a, b] = expr.args;
  const operand = expr.op === 'not' || (expr.op === '=' && isFalse(b)) ? a : expr.op === '=' && isFalse(a) && b;
  return operand ? withText(negated(operand, env), expr.text) : expr;
}
