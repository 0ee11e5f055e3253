// Grouping, DISTINCT and set operations over collated strings: rows are grouped by their keys, and a group shows any
// one of its values.
import { collationKey } from '../../functions/collation/key.js';
import { lambda } from '../../functions/sql.js';
import { apply, booleanLiteral, reference } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import { type Aggregation, type Attribute, attribute, type Computed, computed, type Plan } from '../../plan/plan.js';
import { distinct, kept, project } from '../../plan/relational.js';
import { structSql } from '../../sql/duckdb.js';
import { isCollated } from '../../types/collation.js';
import { arrayOf, BIGINT, BOOLEAN, structOf } from '../../types/data-type.js';
import { at, UnsupportedError } from '../../types/errors.js';

type SetOperation = Extract<Plan, { kind: 'setOperation' }>;

const anyCollated = (columns: readonly Attribute[]): boolean => columns.some(({ type }) => isCollated(type));

/** `shown` limits the rows whose values may stand for a group. */
export function collatedAggregation(plan: Aggregation, shown?: Expr): Aggregation {
  if (!anyCollated(plan.keys)) return plan;
  if (plan.sets) throw new UnsupportedError('ROLLUP, CUBE and GROUPING SETS over collated strings');
  const keys = plan.keys.map((key) => (isCollated(key.type) ? computed(key.name, collationKey(key.value)) : key));
  const values = plan.keys
    .filter(({ type }) => isCollated(type))
    .map((key): Computed => {
      const { type, name: text, value } = key;
      return { ...key, value: { kind: 'aggregate', fn: 'first', args: [value], filter: shown, type, text } };
    });
  const aggregates = [...values, ...plan.aggregates];
  return { ...plan, keys, aggregates, output: [...keys, ...aggregates] };
}

const grouped = (
  input: Plan,
  columns: readonly Attribute[],
  aggregates: readonly Computed[] = [],
  shown?: Expr,
): Plan => collatedAggregation({ kind: 'aggregate', input, keys: columns.map(kept), aggregates, output: [] }, shown);

export const distinctRows = (input: Plan): Plan =>
  anyCollated(input.output) ? project(grouped(input, input.output), input.output.map(kept)) : distinct(input);

/** How many copies of a row to give, from how many each side has. */
function copiesSql({ operator, all }: SetOperation, left: string, right: string): string {
  if (operator === 'intersect') return `least(${left}, ${right}${all ? '' : ', 1'})`;
  return all ? `${left} - ${right}` : `CAST(${left} > 0 AND ${right} = 0 AS BIGINT)`;
}

export function collatedSetOperation(plan: SetOperation): Plan {
  const { operator, all, inputs, output } = plan;
  if (!anyCollated(output) || (operator === 'union' && all)) return plan;
  if (operator === 'union') return distinctRows({ ...plan, all: true });
  const side = attribute('left', BOOLEAN);
  const tagged = inputs.map((input, i) =>
    project(input, [...input.output.map(kept), computed('left', booleanLiteral(i === 0))]),
  );
  const both: Plan = { ...plan, operator: 'union', all: true, inputs: tagged, output: [...output, side] };
  const isLeft = reference(side);
  const counts = [isLeft, apply('not', [isLeft], BOOLEAN, (sql) => `(NOT ${sql})`)].map((filter) =>
    computed('count', { kind: 'aggregate', fn: 'count', args: [isLeft], filter, type: BIGINT, text: 'count' }),
  );
  const copy = attribute('copy', BIGINT);
  const rows = apply(
    'copies',
    counts.map(reference),
    arrayOf(structOf([copy])),
    (...sql) => `list_transform(range(${copiesSql(plan, at(sql, 0), at(sql, 1))}), ${lambda((i) => structSql([i]))})`,
  );
  const input = grouped(both, output, counts, isLeft);
  return project({ kind: 'generate', input, rows, columns: [copy], output: [...input.output, copy] }, output.map(kept));
}
