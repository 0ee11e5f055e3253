// An alias or a function's argument may be used many times, yet must be computed once: `SELECT rand() r, r`.
import { apply, reference } from '../plan/build.js';
import { SHARED } from '../plan/equivalence.js';
import type { Expr } from '../plan/expr.js';
import { computed, type Plan } from '../plan/plan.js';
import { extend } from '../plan/relational.js';
import { hasFreeVariable, holds, rewriter } from '../plan/traverse.js';
import { at } from '../types/errors.js';

const isShared = (expr: Expr): boolean => expr.kind === 'apply' && expr.op === SHARED;

const hasShared = holds(isShared);

export const shared = (expr: Expr): Expr =>
  expr.kind === 'column' || expr.kind === 'literal' || isShared(expr)
    ? expr
    : { ...apply(SHARED, [expr], expr.type, (value) => value, { text: expr.text }), name: expr.name };

/** Computes the shared parts of `exprs` as columns added to `input`. */
export function hoistShared(input: Plan, exprs: readonly Expr[]): { plan: Plan; exprs: readonly Expr[] } {
  if (!exprs.some(hasShared)) return { plan: input, exprs };
  let plan = input;
  const columns = new Map<Expr, Expr>();
  const hoist = rewriter((expr, recurse) => {
    if (expr.kind !== 'apply' || expr.op !== SHARED || hasFreeVariable(expr)) return undefined;
    const inner = at(expr.args, 0);
    if (!columns.has(inner)) {
      const column = computed(expr.text, recurse(inner));
      plan = extend(plan, [column]);
      columns.set(inner, reference(column));
    }
    return columns.get(inner);
  });
  const hoisted = exprs.map(hoist);
  return { plan, exprs: hoisted };
}
