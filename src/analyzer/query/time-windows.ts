// window() and session_window(). As in Spark, the call becomes a column of the input with the function's name.
import { apply, intLiteral, literal, reference } from '../../plan/build.js';
import { equivalence } from '../../plan/equivalence.js';
import type { Expr, Window } from '../../plan/expr.js';
import { computed, type Plan } from '../../plan/plan.js';
import { extend } from '../../plan/relational.js';
import type { Call, Expression } from '../../sql/ast/expression.js';
import type { Select } from '../../sql/ast/query.js';
import { structSql } from '../../sql/duckdb.js';
import { structOf } from '../../types/data-type.js';
import { at, SkepError, UnsupportedError } from '../../types/errors.js';
import { bind, type Context, type Relation, type Scope } from '../context.js';
import { findFunction } from '../expression/find-function.js';
import { bindGenerator, type Generator, generate } from '../expression/generator.js';
import { columnOf } from '../relation.js';
import { ordinalOf } from './group-by.js';
import { extractWindows } from './windows.js';

/** No query can write it, so the call's column is reached even if the input has another of its name. */
const QUALIFIER = '\0';

const nameOf = (call: Call): string => call.name.join('.').toLowerCase();

const isTimeWindow = (node: object): node is Call =>
  'kind' in node && node.kind === 'call' && ['window', 'session_window'].includes(nameOf(node as Call));

/** Replaces the calls in a piece of syntax, outside its subqueries. What holds none is returned as it is. */
function replaceCalls<T>(node: T, replace: (call: Call) => Expression): T {
  if (typeof node !== 'object' || node === null || ('kind' in node && node.kind === 'literal')) return node;
  if (isTimeWindow(node)) return replace(node) as T;
  let result = node;
  for (const key in node) {
    const value = key === 'query' ? node[key] : replaceCalls(node[key], replace);
    if (value !== node[key])
      result = Object.assign(Array.isArray(result) ? [...result] : { ...result }, { [key]: value }) as typeof node;
  }
  return result;
}

/** A row begins a session unless an earlier one of its group lasts until it. */
function mergeSessions(
  input: Plan,
  [start, end]: readonly [Expr, Expr],
  keys: readonly Expr[],
  { env }: Context,
): { plan: Plan; exprs: readonly Expr[] } {
  const orderBy = [{ value: start, descending: false, nullsFirst: true }];
  const latest = (value: Expr, over: Window): Expr => ({
    kind: 'window',
    fn: 'max',
    args: [value],
    over,
    type: value.type,
    text: 'session_window',
  });
  const earlier = {
    unit: 'rows',
    start: { kind: 'preceding' },
    end: { kind: 'preceding', offset: intLiteral(1) },
  } as const;
  const continues = env.call('<=', start, latest(end, { partitionBy: keys, orderBy, frame: earlier }));
  const first = latest(env.call('if', continues, literal(null, start.type), start), { partitionBy: keys, orderBy });
  return extractWindows(input, [first, latest(end, { partitionBy: [...keys, first], orderBy: [] })]);
}

function otherKeys({ groupBy }: Select, span: Expression, scope: Scope): Expr[] {
  const keys = (groupBy?.elements ?? []).flatMap((element) => {
    if (element.kind === 'keys') return element.keys;
    throw new UnsupportedError('session_window with grouping sets');
  });
  if (!keys.includes(span) || keys.some((key) => ordinalOf(key) !== undefined)) {
    throw new UnsupportedError('session_window that is not a key of GROUP BY, or beside a key by position');
  }
  return keys.filter((key) => key !== span).map((key) => bind(key, scope));
}

export function withTimeWindow(
  written: Select,
  input: Relation,
  context: Context,
): { select: Select; input: Relation } {
  const calls: Call[] = [];
  let span: Expression | undefined;
  const { items, groupBy } = replaceCalls({ items: written.items, groupBy: written.groupBy }, (call) => {
    calls.push(call);
    span ??= { kind: 'column', name: [QUALIFIER, nameOf(call)] };
    return span;
  });
  if (!span) return { select: written, input };

  const [select, scope, name] = [{ ...written, items, groupBy }, { context, input }, nameOf(at(calls, 0))];
  const generators = calls.map((call) => bindGenerator(findFunction(call.name, context), call, scope) as Generator);
  const numberOf = equivalence();
  if (new Set(generators.map(({ rows }) => numberOf(rows))).size > 1) {
    throw new SkepError('_LEGACY_ERROR_TEMP_1039', 'A SELECT can have only one time window.');
  }
  const { columns } = at(generators, 0);
  const rows = generate(input.plan, at(generators, 0));
  const bounds = [reference(at(columns, 0)), reference(at(columns, 1))] as const;
  const { plan, exprs } =
    name === 'session_window' && groupBy
      ? mergeSessions(rows, bounds, otherKeys(select, span, scope), context)
      : { plan: rows, exprs: bounds };
  const type = structOf(columns.map((column) => ({ name: column.name, type: column.type })));
  const column = computed(
    name,
    apply(name, exprs, type, (...sql) => structSql(sql)),
  );
  const hidden = [...input.hidden, columnOf(column, [QUALIFIER])];
  return { select, input: { ...input, plan: extend(plan, [column]), hidden } };
}
