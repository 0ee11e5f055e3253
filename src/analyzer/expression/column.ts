// A bare name, tried in Spark's order of precedence.
import { literal } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import type { Name } from '../../sql/ast/expression.js';
import { at } from '../../types/errors.js';
import { quoteIfNeeded } from '../../types/type-names.js';
import { type Context, folded, type Scope } from '../context.js';
import { attempt, lookupIn, matchIn, unresolvedColumn, withFields } from '../names.js';

/** Functions that may be written without parentheses. */
const NILADIC = new Set(['current_date', 'current_timestamp', 'current_user', 'user', 'session_user', 'current_time']);

export function resolveName(name: Name, scope: Scope): Expr {
  const { context } = scope;
  const found =
    lambdaVariable(name, scope) ??
    lookup(name, scope) ??
    niladic(name, context) ??
    outerColumn(name, context) ??
    argument(name, context) ??
    sessionVariable(name, context);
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
  return NILADIC.has(word) ? env.call(word) : undefined;
}

function outerColumn(name: Name, { outer }: Context): Expr | undefined {
  const value = outer && lookup(name, outer.scope);
  if (!outer || !value) return undefined;
  outer.read.push(value);
  const match = attempt(() => matchIn(outer.scope.input, name, outer.scope.context));
  const path = match ? [...match.column.qualifier, match.column.name] : name;
  const fields = match?.fields.map((field) => `.${field}`).join('') ?? '';
  return { ...value, text: `outer(${path.map(quoteIfNeeded).join('.')})${fields}` };
}

function argument(name: Name, context: Context): Expr | undefined {
  const { routine } = context;
  if (!routine) return undefined;
  const qualified = name.length > 1 && folded(at(name, 0), context) === folded(routine.name, context);
  for (const split of qualified ? [1, 0] : [0]) {
    const param = at(name, split);
    const value = routine.args.get(param.toLowerCase());
    if (value) return withFields({ ...value, text: param, name: param }, name.slice(split + 1), context);
  }
  return undefined;
}

const VARIABLE_QUALIFIERS = ['', 'session', 'system.session'];

function sessionVariable(name: Name, context: Context): Expr | undefined {
  const { analysis, stored, expanding } = context;
  for (let split = Math.min(name.length - 1, 2); split >= 0 && !stored; split--) {
    if (name.slice(0, split).join('.').toLowerCase() !== VARIABLE_QUALIFIERS[split]) continue;
    const key = at(name, split).toLowerCase();
    const variable = analysis.host.variable(key);
    if (!variable) continue;
    analysis.dependencies.push({ kind: 'variable', name: key, direct: expanding.length === 0 });
    const value = literal(variable.value, variable.type, `variablereference()`);
    return withFields({ ...value, name: at(name, split) }, name.slice(split + 1), context);
  }
  return undefined;
}
