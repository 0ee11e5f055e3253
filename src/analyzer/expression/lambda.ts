import type { Invocation } from '../../functions/invoke.js';
import type { Expr, Lambda } from '../../plan/expr.js';
import type { Expression } from '../../sql/ast/expression.js';
import type { DataType } from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { bind, folded, type Scope } from '../context.js';

const VARIABLE_TEXT = 'namedlambdavariable()';

/** Lambdas wait to be resolved until their function knows the types of their parameters. */
export function lambdasOf(args: readonly (Expression | undefined)[], scope: Scope): Invocation['lambdas'] {
  return {
    arity(index: number): number | undefined {
      const arg = args[index];
      return arg?.kind === 'lambda' ? arg.params.length : undefined;
    },
    resolve: (index: number, types: readonly DataType[]): Expr & Lambda =>
      resolve(at(args, index) as Expression, types, scope),
  };
}

/** Any other expression in a lambda's place is a lambda that ignores its parameters. */
function resolve(arg: Expression, types: readonly DataType[], scope: Scope): Expr & Lambda {
  const { context } = scope;
  const names = arg.kind === 'lambda' ? arg.params.map((name) => folded(name, context)) : [];
  if (arg.kind === 'lambda' && names.length !== types.length) {
    throw new SkepError(
      'INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH',
      `The lambda has ${names.length} parameter(s), but the function passes ${types.length}.`,
    );
  }
  if (new Set(names).size < names.length) {
    throw new SkepError(
      'INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES',
      `The lambda repeats a parameter: ${names.join(', ')}.`,
    );
  }
  // Named by depth, not by a counter, so that the same lambda in GROUP BY and in SELECT is the same expression.
  const params = types.map((_, i) => `p${context.lambdaDepth}_${i}`);
  const variables = new Map(scope.variables);
  for (const [i, name] of names.entries()) {
    const typed = arg.kind === 'lambda' ? arg.params[i] : name;
    variables.set(name, {
      kind: 'variable',
      param: at(params, i),
      type: at(types, i),
      text: VARIABLE_TEXT,
      name: typed,
    });
  }
  const inner = { ...scope, variables, context: { ...context, lambdaDepth: context.lambdaDepth + 1 } };
  const body = bind(arg.kind === 'lambda' ? arg.body : arg, inner);
  const text = `lambdafunction(${body.text}${`, ${VARIABLE_TEXT}`.repeat(params.length)})`;
  return { kind: 'lambda', params, body, type: body.type, text };
}
