// A product of two DECIMAL(15,2) has 31 digits by its type, and so is computed in 128 bits, seven times slower than in
// 64. Real amounts almost never need that, and DuckDB's 64-bit arithmetic is checked. So a query first runs narrow,
// and again as written if that overflows.
import { NARROW_DIGITS } from '../../functions/cast/numbers.js';
import { typed } from '../../functions/sql.js';
import { apply } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import type { Plan } from '../../plan/plan.js';
import {
  expressionsOf,
  hasExternal,
  isVolatile,
  mapExpressions,
  mapInputs,
  memoized,
  nodesOf,
  rewriter,
} from '../../plan/traverse.js';
import { decimalOf } from '../../types/data-type.js';
import { at, messageOf } from '../../types/errors.js';

/** With more fraction digits, overflow would be the rule. */
const MAX_SCALE = 8;

const scaleOf = ({ type }: Expr): number => (type.kind === 'decimal' ? type.scale : Number.NaN);

/** The same number as a narrow decimal, for sums, differences and products of narrow decimals that round nothing. */
const narrowForm = memoized<Expr | undefined>((expr, recurse) => {
  if (expr.type.kind !== 'decimal') return undefined;
  if (expr.type.precision <= NARROW_DIGITS) return expr;
  if (expr.kind !== 'apply' || !['+', '-', '*'].includes(expr.op) || expr.args.length !== 2) return undefined;
  const [left, right] = [recurse(at(expr.args, 0)), recurse(at(expr.args, 1))];
  if (!left || !right) return undefined;
  const scale = expr.op === '*' ? scaleOf(left) + scaleOf(right) : Math.max(scaleOf(left), scaleOf(right));
  if (scale !== expr.type.scale || scale > MAX_SCALE) return undefined;
  const type = decimalOf(NARROW_DIGITS, scale);
  return apply(expr.op, [left, right], type, (a, b) => typed(`${a} ${expr.op} ${b}`, type), { text: expr.text });
});

/** The plan with narrow arithmetic; undefined if it has no use for that. */
export function narrowDecimals(root: Plan): Plan | undefined {
  let changed = false;
  const narrowed = (expr: Expr): Expr | undefined => {
    const narrow = narrowForm(expr);
    if (narrow === expr || !narrow) return undefined;
    changed = true;
    return narrow;
  };
  const narrow = rewriter((expr) => {
    // These two give the same type whatever the precision of their argument.
    if (expr.kind === 'aggregate' && (expr.fn === 'sum' || expr.fn === 'count') && expr.args.length === 1) {
      const value = narrowed(at(expr.args, 0));
      return value && { ...expr, args: [value] };
    }
    const value = narrowed(expr);
    return value && apply('cast', [value], expr.type, (sql) => typed(sql, expr.type), { text: expr.text });
  });
  // Starting over is possible only until the first row is out, so only what feeds an aggregate may be narrow.
  const visit = (plan: Plan, feedsAggregate: boolean): Plan => {
    if (!feedsAggregate && (plan.kind === 'setOperation' || plan.kind === 'recursion')) return plan;
    const inside = feedsAggregate || plan.kind === 'aggregate';
    const next = mapInputs(plan, (input) => visit(input, inside));
    return inside && (next.kind === 'aggregate' || next.kind === 'project') ? mapExpressions(next, narrow) : next;
  };
  const nodes = [...nodesOf(root)];
  if (!nodes.some(({ kind }) => kind === 'aggregate')) return undefined;
  const plan = visit(root, false);
  if (!changed) return undefined;
  return nodes.some((node) => node.kind === 'stage' || expressionsOf(node).some(isUnrepeatable)) ? undefined : plan;
}

const isUnrepeatable = (expr: Expr): boolean => isVolatile(expr) || hasExternal(expr);

const isNarrowOverflow = (error: unknown): boolean =>
  error instanceof Error && messageOf(error.cause).includes(`DECIMAL(${NARROW_DIGITS}`);

/** Runs a plan that only reads. `run` must settle once the first rows, or the error, are there. */
export async function tryingNarrow<T>(plan: Plan, run: (plan: Plan) => Promise<T>): Promise<T> {
  const narrow = narrowDecimals(plan);
  if (!narrow) return run(plan);
  try {
    return await run(narrow);
  } catch (error) {
    if (isNarrowOverflow(error)) return run(plan);
    throw error;
  }
}
