// One SELECT. Every clause is first resolved over the input; then the plan is built in the order in which
// the clauses run: WHERE, GROUP BY, HAVING, generators, windows, QUALIFY, the select list, DISTINCT, ORDER BY.

import { havingAsWhere } from '../../config/settings/analyzer.js';
import { withoutNegativeZero } from '../../functions/collection/canonical.js';
import { reference } from '../../plan/build.js';
import { equivalence } from '../../plan/equivalence.js';
import type { Expr } from '../../plan/expr.js';
import type { Attribute, Computed, Plan } from '../../plan/plan.js';
import { filter, kept, project } from '../../plan/relational.js';
import { columnsOf, hasAggregate, rewriter } from '../../plan/traverse.js';
import type { Expression, Name } from '../../sql/ast/expression.js';
import type { Select } from '../../sql/ast/query.js';
import { at, type SkepError } from '../../types/errors.js';
import {
  checkComparableRows,
  condition,
  hasGrouping,
  havingCondition,
  isGrouping,
  misplacedGrouping,
  rejectWindows,
  rowWise,
} from '../checks.js';
import { bind, type Context, type Relation, type Scope } from '../context.js';
import { generate } from '../expression/generator.js';
import { namedWindows } from '../expression/window.js';
import { attempt, lookupIn, matchColumn, matchedValue, matchIn, referenceTo, unresolvedColumn } from '../names.js';
import { hoistShared, shared } from '../shared.js';
import { Aggregator } from './aggregator.js';
import { distinctRows } from './collated.js';
import { bindGroupBy } from './group-by.js';
import { bindOrdering, type Clauses, type Ordering } from './ordering.js';
import { bindSelectList, type Item } from './select-list.js';
import { withTimeWindow } from './time-windows.js';
import { extractWindows } from './windows.js';

export function filtered(input: Relation, where: Expression, context: Context): Relation {
  const test = condition(rowWise(bind(where, { context, input }), 'WHERE'), context.env);
  const { plan, exprs } = hoistShared(input.plan, [test]);
  return { ...input, plan: filter(plan, at(exprs, 0)) };
}

export function analyzeSelect(written: Select, from: Relation, context: Context, clauses: Clauses = {}): Relation {
  const { env } = context;
  const asWhere = !written.groupBy && env.settings.get(havingAsWhere);
  const rowsKept = [written.where, asWhere ? written.having : undefined].reduce(
    (relation, where) => (where ? filtered(relation, where, context) : relation),
    from,
  );
  const { select, input } = withTimeWindow(written, rowsKept, context);
  const windows = namedWindows([...(select.windows ?? []), ...(clauses.windows ?? [])]);
  const scope: Scope = { context, input, windows };
  const lifted: Computed[] = [];
  const { items, generators } = bindSelectList(select.items, { ...scope, passed: lifted });
  const columns = items.map((item) => item.column);

  const writtenHaving = asWhere ? undefined : select.having;
  const listed = [...items.map((item) => item.value), ...generators.map((generator) => generator.rows)];
  const grouping = select.groupBy ? bindGroupBy(select.groupBy, select, items, scope) : { keys: [] };
  const aggregator =
    select.groupBy || writtenHaving || lifted.length > 0 || listed.some(hasAggregate)
      ? new Aggregator(input.plan, grouping)
      : undefined;
  const later = { ...scope, lifted: aggregator && lifted, passed: aggregator && lifted };

  const having = writtenHaving && bind(writtenHaving, { ...later, lookup: inputFirst(items, aggregator) });
  if (having) rejectWindows(having, 'HAVING');
  const qualify = select.qualify && bind(select.qualify, { ...later, lookup: inputFirst(items, aggregator) });
  const ordering = bindOrdering(clauses, columns, { ...later, lookup: outputFirst(items) });
  const hidden = ({ name }: Attribute): SkepError => unresolvedColumn([name], columns);

  const above = (expr: Expr, ungrouped?: typeof hidden): Expr => {
    if (aggregator) return aggregator.above(expr, ungrouped);
    if (hasGrouping(expr)) throw misplacedGrouping();
    return hasAggregate(expr) ? rowWise(expr, 'ORDER BY') : expr;
  };
  const values = items.map((item) => above(item.value));
  const rows = generators.map((generator) => above(generator.rows));
  const test = having && above(havingCondition(having, env), hidden);
  const sorted = (select.distinct ? ordering.exprs.map(asOutputs(items)) : ordering.exprs).map((expr) =>
    above(expr, hidden),
  );
  const qualified = qualify ? [above(condition(qualify, env), hidden)] : [];

  let plan = aggregator?.plan(lifted) ?? input.plan;
  if (test) plan = filter(plan, test);
  for (const [i, generator] of generators.entries()) {
    const windowed = extractWindows(plan, [at(rows, i)]);
    plan = generate(windowed.plan, { ...generator, rows: at(windowed.exprs, 0) });
  }
  const windowed = extractWindows(plan, [...values, ...sorted, ...qualified]);
  const ready = hoistShared(windowed.plan, windowed.exprs);
  plan = qualify ? filter(ready.plan, at(ready.exprs, ready.exprs.length - 1)) : ready.plan;

  const output = columns.map(({ attribute }, i) => {
    const value = at(ready.exprs, i);
    return { ...attribute, value: select.distinct ? withoutNegativeZero(value) : value };
  });
  const keys = ready.exprs.slice(values.length, values.length + sorted.length);
  return { plan: finish(plan, output, select.distinct, ordering, keys, hidden), columns, hidden: [] };
}

function finish(
  input: Plan,
  output: readonly Computed[],
  unique: boolean | undefined,
  ordering: Ordering,
  keys: readonly Expr[],
  hidden: (column: Attribute) => SkepError,
): Plan {
  const read = new Set<number>();
  for (const key of keys) columnsOf(key, read);
  const extra = input.output.filter(({ id }) => read.has(id));
  if (!unique) return ordering.apply(project(input, [...output, ...extra.map(kept)]), keys, output);
  if (extra[0]) throw hidden(extra[0]);
  checkComparableRows(output);
  return ordering.apply(distinctRows(project(input, output)), keys, output);
}

type Lookup = NonNullable<Scope['lookup']>;

/** An item of the select list by name: as its output column, or as the expression it has over the input. */
function lookupItem(items: readonly Item[], name: Name, context: Context, inline: boolean): Expr | undefined {
  const match = matchColumn(
    items.map((item) => item.column),
    name,
    context,
  );
  const item = items.find(({ column }) => column === match?.column);
  if (!match || !item) return undefined;
  if (inline) item.value = shared(item.value);
  return matchedValue(match, name, context, inline ? item.value : undefined);
}

/** HAVING prefers a grouping column, then the select list; inside an aggregate it prefers the input. */
const inputFirst =
  (items: readonly Item[], aggregator: Aggregator | undefined): Lookup =>
  (name, { input, context, within }) => {
    const match = attempt(() => matchIn(input, name, context));
    const value = match && attempt(() => matchedValue(match, name, context));
    if (match && value && (within === 'aggregate' || !aggregator || aggregator.isKey(referenceTo(match.column))))
      return value;
    if (value) return attempt(() => lookupItem(items, name, context, true)) ?? value;
    return lookupItem(items, name, context, true) ?? lookupIn(input, name, context);
  };

/** ORDER BY prefers the select list; inside an aggregate it prefers the input. */
const outputFirst =
  (items: readonly Item[]): Lookup =>
  (name, { input, context, within }) => {
    const fromInput = (): Expr | undefined => lookupIn(input, name, context);
    const fromList = (): Expr | undefined => lookupItem(items, name, context, within !== undefined);
    if (within === 'aggregate') return fromInput() ?? fromList();
    return attempt(fromList) ?? fromInput() ?? fromList();
  };

/** Replaces what the select list computes by its column: after DISTINCT, nothing else is left to sort by. */
function asOutputs(items: readonly Item[]): (expr: Expr) => Expr {
  const numberOf = equivalence();
  const outputs = new Map(items.map((item) => [numberOf(item.value), item.column.attribute]));
  return rewriter((expr) => {
    const output = outputs.get(numberOf(expr));
    if (output) return reference(output);
    // These are computed before the select list, so they cannot read it.
    return expr.kind === 'aggregate' || expr.kind === 'window' || isGrouping(expr) ? expr : undefined;
  });
}
