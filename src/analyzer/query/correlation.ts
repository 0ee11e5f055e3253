// DuckDB reads an enclosing query's columns in filters and projections, but not everywhere that Spark does.
import type { Expr } from '../../plan/expr.js';
import type { Plan } from '../../plan/plan.js';
import type { Prelude } from '../../plan/relational.js';
import { rewriter } from '../../plan/traverse.js';

/** A rewrite that reads each column which none of `inputs` has through a column added to `prelude`. */
export function outerColumnsThrough(prelude: Prelude, inputs: readonly Plan[]): (expr: Expr) => Expr {
  const local = new Set(inputs.flatMap(({ output }) => output.map(({ id }) => id)));
  return rewriter((expr) => (expr.kind === 'column' && !local.has(expr.id) ? prelude.add(expr) : undefined));
}
