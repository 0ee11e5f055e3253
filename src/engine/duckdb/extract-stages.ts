// Moves calls of user code out of expressions and into stages below the nodes that use them.
import type { Expr, External } from '../../plan/expr.js';
import { attribute, type CommonTable, computed, type Plan } from '../../plan/plan.js';
import { extend, filter } from '../../plan/relational.js';
import {
  childrenOf,
  expressionsOf,
  hasExternal,
  hasFreeVariable,
  hasSubquery,
  mapChildren,
  mapExpressions,
  mapInputs,
  nodesOf,
  rewriter,
} from '../../plan/traverse.js';
import { UnsupportedError } from '../../types/errors.js';

const callsOut = (plan: Plan): boolean => expressionsOf(plan).some(hasExternal);

export function extractStages(root: Plan): Plan {
  if (![...nodesOf(root)].some(callsOut)) return root;
  const tables = new Map<CommonTable, CommonTable>();
  const inSubqueries = rewriter((expr, recurse) => {
    if (!hasSubquery(expr)) return expr;
    return expr.kind === 'subquery' ? mapChildren({ ...expr, plan: visit(expr.plan) }, recurse) : undefined;
  });
  const visit = (plan: Plan): Plan => {
    if (plan.kind !== 'commonTable') return staged(mapExpressions(mapInputs(plan, visit), inSubqueries));
    const table = tables.get(plan.table) ?? { ...plan.table, plan: visit(plan.table.plan) };
    tables.set(plan.table, table);
    return { ...plan, table };
  };
  return visit(root);
}

function staged(plan: Plan): Plan {
  if (!callsOut(plan)) return plan;
  if (plan.kind === 'join' && plan.type === 'inner' && plan.condition) {
    return staged(filter({ ...plan, condition: undefined }, plan.condition));
  }
  if (!('input' in plan)) throw new UnsupportedError('a JavaScript function in the condition of an outer join');

  // The innermost calls first; those that take their results get a stage above.
  const calls: { readonly call: External; readonly result: Expr & { id: number } }[] = [];
  const rest = mapExpressions(
    plan,
    rewriter((expr) => {
      if (!hasExternal(expr)) return expr;
      if (expr.kind !== 'external' || childrenOf(expr).some(hasExternal)) return undefined;
      if (hasFreeVariable(expr))
        throw new UnsupportedError(`the function ${expr.routine.name} on a lambda's parameter`);
      const result = { ...attribute(expr.text, expr.type), kind: 'column', text: expr.text } as const;
      calls.push({ call: expr, result });
      return result;
    }),
  );
  const work = calls.map(({ call }) => ({
    routine: call.routine,
    args: call.args.map((arg) => computed(arg.text, arg)),
  }));
  const input = extend(
    plan.input,
    work.flatMap(({ args }) => args),
  );
  const results = calls.map(({ result }) => ({ id: result.id, name: result.text, type: result.type }));
  return staged(
    mapInputs(rest, () => ({
      kind: 'stage',
      input,
      work: { kind: 'calls', calls: work },
      output: [...input.output, ...results],
    })),
  );
}
