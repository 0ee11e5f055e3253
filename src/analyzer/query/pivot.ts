// PIVOT is an aggregate with a FILTER per value; UNPIVOT is a generator.
import { castTo, explicitCast } from '../../functions/cast/index.js';
import { commonType } from '../../functions/coercion/index.js';
import { apply, reference, stringLiteral } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import { attribute, computed } from '../../plan/plan.js';
import { filter, project } from '../../plan/relational.js';
import { columnsOf, hasAggregate, isConstant, rewriter } from '../../plan/traverse.js';
import type { SelectItem } from '../../sql/ast/expression.js';
import type { Pivot, Unpivot } from '../../sql/ast/query.js';
import { structSql } from '../../sql/duckdb.js';
import { arrayOf, isOrderable, STRING, structOf } from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import { bind, type Context, type Relation, relationOf, type Scope } from '../context.js';
import { generate } from '../expression/generator.js';
import { attempt, referenceTo } from '../names.js';
import { columnOf, relationOver } from '../relation.js';
import { Aggregator } from './aggregator.js';

export function analyzePivot(pivot: Pivot, context: Context): Relation {
  const { env } = context;
  const input = relationOf(pivot.input, context);
  const scope = { context, input };
  const parts = pivot.columns.map((name): SelectItem => ({ value: { kind: 'column', name: [name] }, aliases: [] }));
  const subject = bind(parts.length === 1 ? at(parts, 0).value : { kind: 'row', items: parts, keyword: true }, scope);
  if (!isOrderable(subject.type)) {
    throw new SkepError(
      'INCOMPARABLE_PIVOT_COLUMN',
      `Cannot pivot on "${subject.text}", which is "${typeSql(subject.type)}".`,
    );
  }
  const aggregates = pivot.aggregates.map(({ value, aliases }) => ({ value: bind(value, scope), alias: aliases[0] }));
  const used = columnsOf(subject);
  for (const { value } of aggregates) {
    if (!hasAggregate(value))
      throw new SkepError('_LEGACY_ERROR_TEMP_1006', `PIVOT needs aggregates, and "${value.text}" is none.`);
    columnsOf(value, used);
  }
  const keys = input.columns.filter((column) => !used.has(column.attribute.id));
  const aggregator = new Aggregator(input.plan, { keys: keys.map(referenceTo) });
  const output = keys.map((key) => computed(key.name, aggregator.above(referenceTo(key))));

  for (const item of pivot.values) {
    const { value, name } = pivotValue(item, subject, scope);
    const matches = env.call('<=>', subject, value);
    const restrict = rewriter((expr) =>
      expr.kind === 'aggregate'
        ? { ...expr, filter: expr.filter ? env.call('and', expr.filter, matches) : matches }
        : undefined,
    );
    for (const aggregate of aggregates) {
      const column = aggregates.length === 1 ? name : `${name}_${aggregate.alias ?? aggregate.value.text}`;
      const cell = restrict(aggregate.value);
      const whenSeen = aggregates.every((each) => pivotsInTwoSteps(each.value));
      output.push(
        computed(column, aggregator.above(whenSeen ? env.call('case', env.call('bool_or', matches), cell) : cell)),
      );
    }
  }
  return relationOver(project(aggregator.plan([]), output));
}

/** For these types Spark aggregates first and spreads after, so that a missing value's count is NULL and not 0. */
const pivotsInTwoSteps = ({ type }: Expr): boolean =>
  ['double', 'int', 'bigint', 'boolean', 'smallint', 'float', 'tinyint', 'decimal'].includes(type.kind);

function pivotValue(
  { value: written, aliases }: SelectItem,
  subject: Expr,
  scope: Scope,
): { value: Expr; name: string } {
  const { env } = scope.context;
  const value = bind(written, scope);
  if (!isConstant(value))
    throw new SkepError('NON_LITERAL_PIVOT_VALUES', `A pivot value must be a constant, not "${value.text}".`);
  if (!attempt(() => explicitCast({ ...env, ansi: false }, value, subject.type, false))) {
    throw new SkepError(
      'PIVOT_VALUE_DATA_TYPE_MISMATCH',
      `The pivot value "${value.text}" is "${typeSql(value.type)}", but the column is "${typeSql(subject.type)}".`,
    );
  }
  return { value: castTo(env, value, subject.type), name: aliases[0] ?? String(env.fold(castTo(env, value, STRING))) };
}

export function analyzeUnpivot(unpivot: Unpivot, context: Context): Relation {
  const { env } = context;
  const input = relationOf(unpivot.input, context);
  const groups = unpivot.groups.map(({ columns, alias }) => {
    if (columns.length !== unpivot.valueColumns.length) {
      throw new SkepError(
        'UNPIVOT_VALUE_SIZE_MISMATCH',
        `Every group of UNPIVOT must have ${unpivot.valueColumns.length} column(s).`,
      );
    }
    const values = columns.map((name) => bind({ kind: 'column', name }, { context, input }));
    return { values, name: alias ?? values.map((value) => value.name).join('_') };
  });
  const values = unpivot.valueColumns.map((name, i) => {
    const types = groups.map((group) => at(group.values, i).type);
    const type = commonType(env, types, { promoteStrings: false });
    if (type) return attribute(name, type);
    throw new SkepError(
      'UNPIVOT_VALUE_DATA_TYPE_MISMATCH',
      `The columns that become \`${name}\` mix ${[...new Set(types.map(typeSql))].join(', ')}.`,
    );
  });
  const columns = [attribute(unpivot.nameColumn, STRING), ...values];
  const row = structOf(columns);
  const structs = groups.map((group) => {
    const cells = group.values.map((value, i) => castTo(env, value, at(values, i).type));
    return apply('struct', [stringLiteral(group.name), ...cells], row, (...fields) => structSql(fields));
  });
  const rows = apply('array', structs, arrayOf(row), (...items) => `[${items.join(', ')}]`);
  const used = columnsOf(rows);
  const plan = generate(input.plan, { rows, columns });
  const present = values.map((value) => env.call('isnotnull', reference(value)));
  return {
    plan: unpivot.includeNulls ? plan : filter(plan, present.length > 1 ? env.call('or', ...present) : at(present, 0)),
    columns: [
      ...input.columns.filter((column) => !used.has(column.attribute.id)),
      ...columns.map((column) => columnOf(column)),
    ],
    hidden: [],
  };
}
