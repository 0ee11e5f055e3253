// Pipe operators that keep the input's table names in reach, which a plain SELECT would hide.

import { computed } from '../../plan/plan.js';
import { extend } from '../../plan/relational.js';
import { hasAggregate } from '../../plan/traverse.js';
import type { Expression, SelectItem } from '../../sql/ast/expression.js';
import type { Pipe, Select } from '../../sql/ast/query.js';
import { at, SkepError } from '../../types/errors.js';
import { type Context, folded, type Relation, relationOf } from '../context.js';
import { generate } from '../expression/generator.js';
import { expand } from '../expression/star.js';
import { namedWindows } from '../expression/window.js';
import { unresolvedColumn } from '../names.js';
import { columnOf } from '../relation.js';
import { hoistShared } from '../shared.js';
import { ordinalOf } from './group-by.js';
import { analyzeSelect, filtered } from './select.js';
import { bindSelectList } from './select-list.js';
import { extractWindows } from './windows.js';

export function analyzePipe({ input: from, step }: Pipe, context: Context): Relation {
  const input = relationOf(from, context);
  switch (step.kind) {
    case 'where':
      return filtered(input, step.condition, context);
    case 'select':
      return analyzeSelect(step.select, input, context);
    case 'extend':
      return extended(input, step.items, context, step.windows);
    case 'set':
      return step.assignments.reduce((relation, { name, value }) => assigned(relation, name, value, context), input);
    case 'drop':
      return dropped(input, { kind: 'star', qualifier: [], except: step.names }, context);
    case 'aggregate':
      return aggregated(input, step.items, step.groupBy, context);
  }
}

function refuseStars(items: readonly SelectItem[]): void {
  if (!items.some(({ value }) => value.kind === 'star')) return;
  throw new SkepError('INVALID_USAGE_OF_STAR_OR_REGEX', 'A star cannot stand in EXTEND, SET or AGGREGATE.');
}

function extended(
  input: Relation,
  written: readonly SelectItem[],
  context: Context,
  windows: Select['windows'] = [],
): Relation {
  refuseStars(written);
  const { items, generators } = bindSelectList(written, { context, input, windows: namedWindows(windows) });
  const aggregate = items.find(({ value }) => hasAggregate(value));
  if (aggregate) {
    throw new SkepError(
      'PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION',
      `"${aggregate.value.text}" aggregates: use |> AGGREGATE.`,
    );
  }
  const windowed = extractWindows(
    generators.reduce(generate, input.plan),
    items.map((item) => item.value),
  );
  const { plan, exprs } = hoistShared(windowed.plan, windowed.exprs);
  return {
    plan: extend(
      plan,
      items.map(({ column }, i) => ({ ...column.attribute, value: at(exprs, i) })),
    ),
    columns: [...input.columns, ...items.map((item) => item.column)],
    hidden: input.hidden,
  };
}

function assigned(input: Relation, name: string, value: Expression, context: Context): Relation {
  const [old, another] = input.columns.filter((column) => folded(column.name, context) === folded(name, context));
  if (!old) throw unresolvedColumn([name], input.columns);
  if (another) throw new SkepError('AMBIGUOUS_REFERENCE', `The name \`${name}\` is ambiguous.`);
  const { plan, columns } = extended(input, [{ value, aliases: [name] }], context);
  const replacement = at(columns, columns.length - 1);
  return {
    plan,
    columns: input.columns.map((column) => (column === old ? replacement : column)),
    hidden: input.hidden,
  };
}

function dropped(input: Relation, star: Expression, context: Context): Relation {
  const rest = (expand(star, { context, input }) ?? []).map(
    ({ column, name, value }) => column ?? computed(name, value),
  );
  const columns = rest.map((each) => ('value' in each ? columnOf(each) : each));
  return {
    plan: extend(
      input.plan,
      rest.filter((each) => 'value' in each),
    ),
    columns,
    hidden: input.hidden,
  };
}

function aggregated(
  input: Relation,
  items: readonly SelectItem[],
  groupBy: readonly SelectItem[],
  context: Context,
): Relation {
  refuseStars([...items, ...groupBy]);
  // Here a position in GROUP BY counts the input's columns.
  const keys = groupBy.map((item): SelectItem => {
    if (item.value.kind === 'field' && !item.aliases.length) return { ...item, aliases: [item.value.name] };
    const ordinal = ordinalOf(item.value);
    if (ordinal === undefined || item.aliases.length) return item;
    const column = input.columns[ordinal - 1];
    if (column) return { value: { kind: 'column', name: [...column.qualifier, column.name] }, aliases: [] };
    throw new SkepError(
      'GROUP_BY_POS_OUT_OF_RANGE',
      `GROUP BY position ${ordinal} is not from 1 to ${input.columns.length}.`,
    );
  });
  const plain = bindSelectList([...keys, ...items], { context, input })
    .items.slice(keys.length)
    .find(({ value }) => !hasAggregate(value));
  if (plain) {
    throw new SkepError(
      'PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION',
      `"${plain.value.text}" aggregates nothing: move it to GROUP BY.`,
    );
  }
  const grouped = keys.filter(({ value }) => value.kind !== 'literal').map(({ value }) => value);
  const constant: Expression[] =
    keys.length > grouped.length ? [{ kind: 'literal', value: true, type: { kind: 'boolean' } }] : [];
  const elements = [...grouped, ...constant].map((key) => ({ kind: 'keys', keys: [key] }) as const);
  return analyzeSelect({ kind: 'select', items: [...keys, ...items], groupBy: { elements } }, input, context);
}
