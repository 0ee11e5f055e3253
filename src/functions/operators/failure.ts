import type { Expr } from '../../plan/expr.js';
import { holds, isConstant } from '../../plan/traverse.js';
import { at } from '../../types/errors.js';
import { canUpCast, isOf } from '../coercion/rules.js';
import type { Env } from '../declaration.js';

const raises = holds((expr) => expr.kind === 'apply' && /\berror\(|\bskep_js_/.test(expr.template));

const overflows = holds((expr) => {
  if (expr.kind !== 'apply' || !isOf(expr.type, 'exact') || isConstant(expr)) return false;
  if (expr.op === 'cast') return !canUpCast(at(expr.args, 0).type, expr.type);
  return ['+', '-', '*', 'abs', 'negative'].includes(expr.op);
});

/** Whether some row could make it fail, so that it must not be computed where Spark would skip it. */
export const mayFail = (env: Env, expr: Expr): boolean => raises(expr) || (env.ansi && overflows(expr));
