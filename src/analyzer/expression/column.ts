// A bare name, tried in Spark's order of precedence.
import type { Expr } from '../../plan/expr.js';
import type { Name } from '../../sql/ast/expression.js';
import { at, UnsupportedError } from '../../types/errors.js';
import { quoteIfNeeded } from '../../types/type-names.js';
import { type Context, folded, type Scope } from '../context.js';
import { attempt, lookupIn, matchIn, unresolvedColumn, withFields } from '../names.js';
import { variableValue } from './variable.js';

/** Functions that may be written without parentheses. */
const NILADIC = new Set(['current_date', 'current_timestamp', 'current_user', 'user', 'session_user']);

export function resolveName(name: Name, scope: Scope): Expr {
  const { context } = scope;
  const found =
    lambdaVariable(name, scope) ??
    lookup(name, scope) ??
    niladic(name, context) ??
    outerColumn(name, context) ??
    argument(name, context) ??
    variableValue(name, context);
  if (found) return found;
  throw unresolvedColumn(name, scope.input.columns);
}

const lookup = (name: Name, scope: Scope): Expr | undefined =>
  scope.lookup ? scope.lookup(name, scope) : lookupIn(scope.input, name, scope.context);

function lambdaVariable(name: Name, { variables, context }: Scope): Expr | undefined {
  const variable = variables?.get(folded(at(name, 0), context));
  return variable && withFields(variable, name.slice(1), context);
}

function niladic(name: Name, { env }: Context): Expr | undefined {
  const word = name.length === 1 ? at(name, 0).toLowerCase() : '';
  if (word === 'grouping__id') return { ...env.call('grouping_id'), name: 'grouping__id' };
  if (word === 'current_time') throw new UnsupportedError('the TIME type');
  return NILADIC.has(word) ? env.call(word) : undefined;
}

function outerColumn(name: Name, { outer }: Context): Expr | undefined {
  const value = outer && lookup(name, outer.scope);
  if (!outer || !value) return undefined;
  const match = attempt(() => matchIn(outer.scope.input, name, outer.scope.context));
  const path = match ? [...match.column.qualifier, match.column.name] : name;
  const fields = match?.fields.map((field) => `.${field}`).join('') ?? '';
  const shown = { ...value, text: `outer(${path.map(quoteIfNeeded).join('.')})${fields}` };
  outer.read.set(shown, value);
  return shown;
}

function argument(name: Name, context: Context): Expr | undefined {
  const { routine } = context;
  // Like a column of an enclosing query, a parameter is seen from one subquery deep.
  if (!routine || context.outer?.scope.context.outer) return undefined;
  const qualified = name.length > 1 && folded(at(name, 0), context) === folded(routine.name, context);
  for (const split of qualified ? [1, 0] : [0]) {
    const param = at(name, split);
    const value = routine.args.get(param.toLowerCase());
    if (value) return withFields({ ...value, text: param, name: param }, name.slice(split + 1), context);
  }
  return undefined;
}
