// Aggregates of the order or the frequency of values.
import { literal } from '../../plan/build.js';
import type { Expr, SortKey } from '../../plan/expr.js';
import { structSql } from '../../sql/duckdb.js';
import {
  arrayOf,
  BIGINT,
  DATE,
  type DataType,
  DOUBLE,
  isAnsiInterval,
  structOf,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../../types/data-type.js';
import { at, SkepError } from '../../types/errors.js';
import { callback } from '../callback.js';
import { castTo } from '../cast/index.js';
import { implicitCast } from '../coercion/index.js';
import { transformSql } from '../collection/sql.js';
import type { Call, Declaration, Expected } from '../declaration.js';
import { typed } from '../sql.js';
import { allPresent, constantFlag, constantWithin, distinctWord, listOf, over, perRow } from './parts.js';
import { QUANTITY } from './sums.js';

const DOUBLES = arrayOf(DOUBLE);
const PERCENTAGE: Expected = [DOUBLE, DOUBLES];

/** The one percentage or the array of them, as a literal. */
function percentages(call: Call, index: number): Expr {
  const value = call.constant(index);
  if (value === null) call.mismatch('UNEXPECTED_NULL', 'the percentage must not be NULL.');
  const all = [value].flat().map(Number);
  if (!all.every((share) => share >= 0 && share <= 1)) {
    call.mismatch('VALUE_OUT_OF_RANGE', 'a percentage must be from 0.0 to 1.0.');
  }
  return Array.isArray(value) ? literal(all, DOUBLES) : literal(at(all, 0), DOUBLE);
}

const shaped = (shares: Expr, type: DataType): DataType => (shares.type.kind === 'array' ? arrayOf(type) : type);

const isEmpty = (shares: Expr): boolean => shares.kind === 'literal' && String(shares.value) === '';

function quantile(call: Call, fn: 'quantile_cont' | 'quantile_disc', value: Expr, shares: Expr): Expr {
  const type = shaped(shares, value.type);
  return isEmpty(shares)
    ? call.primitive('min', [literal(null, type)], type)
    : call.primitive(fn, [value, shares], type);
}

/** Between two equal values DuckDB may be off in the last digit, so the value itself is taken where it is that near. */
function interpolated(call: Call, value: Expr, shares: Expr): Expr {
  const between = quantile(call, 'quantile_cont', value, shares);
  if (shares.kind === 'literal' && shares.value === 0.5) return between;
  const snap = (mixed: string, one: string): string =>
    `CASE WHEN abs(${mixed} - ${one}) <= abs(${one}) * 2.3e-16 AND isfinite(${one}) THEN ${one} ELSE ${mixed} END`;
  return call.make(
    between.type,
    (mixed, one) =>
      shares.type.kind === 'array' ? transformSql(mixed, (each, i) => snap(each, `${one}[${i}]`)) : snap(mixed, one),
    [between, quantile(call, 'quantile_disc', value, shares)],
  );
}

const WEIGHTED = structOf([
  { name: 'value', type: DOUBLE },
  { name: 'count', type: BIGINT },
]);

function weightedPercentiles(rows: [number, bigint][], shares: number[]): number[] | null {
  if (rows.some(([, count]) => count < 0n)) {
    throw new SkepError('NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION', 'A frequency cannot be negative.');
  }
  const sorted = rows.sort(([a], [b]) => a - b || Number(Number.isNaN(a)) - Number(Number.isNaN(b)));
  let total = 0;
  const ends = sorted.map(([, count]) => (total += Number(count)));
  if (total === 0 || shares.length === 0) return null;
  const valueAt = (position: number): number =>
    at(
      sorted,
      ends.findIndex((end) => end > position),
    )[0];
  return shares.map((share) => {
    const position = (total - 1) * share;
    const [lower, higher] = [Math.floor(position), Math.ceil(position)];
    const [low, high] = [valueAt(lower), valueAt(higher)];
    return low === high ? low : (higher - position) * low + (position - lower) * high;
  });
}

const weightedSql = callback('weighted_percentiles', {
  params: [arrayOf(WEIGHTED), DOUBLES],
  returns: DOUBLES,
  run: weightedPercentiles,
});

function weighted(call: Call, value: Expr, shares: Expr, frequency: Expr): Expr {
  const row = perRow(WEIGHTED, [value, castTo(call, frequency, BIGINT)], (...fields) => structSql(fields));
  return call.make(
    shaped(shares, DOUBLE),
    (rows, p) => (shares.type.kind === 'array' ? weightedSql(rows, p) : `${weightedSql(rows, `[${p}]`)}[1]`),
    [listOf(call, row, { filter: allPresent(value, frequency) }), shares],
  );
}

/** Spark's exact percentiles are worked out in doubles, for intervals too. `descending` counts from the top. */
function inDoubles(call: Call, value: Expr, descending: boolean, compute: (value: Expr) => Expr): Expr {
  const isInterval = isAnsiInterval(value.type);
  const signed = (sql: string): string => (descending ? `(0 - ${sql})` : sql);
  const input = isInterval ? value : castTo(call, value, DOUBLE);
  const result = compute(perRow(DOUBLE, [input], (sql) => signed(typed(sql, DOUBLE))));
  if (!isInterval && !descending) return result;
  const restore = (sql: string): string => (isInterval ? typed(`trunc(${signed(sql)})`, value.type) : signed(sql));
  const each = result.type.kind === 'array';
  const type = each ? arrayOf(input.type) : input.type;
  return call.make(type, (sql) => (each ? transformSql(sql, (item) => restore(item)) : restore(sql)), [result]);
}

const badGroup = (subclass: string, call: Call, problem: string): SkepError =>
  new SkepError(`INVALID_WITHIN_GROUP_EXPRESSION.${subclass}`, `\`${call.name}\` ${problem}.`);

function onlyKey(call: Call): SortKey {
  const [key, another] = call.withinGroup;
  if (!key) throw badGroup('WITHIN_GROUP_MISSING', call, 'needs WITHIN GROUP (ORDER BY …)');
  if (call.distinct) throw badGroup('DISTINCT_UNSUPPORTED', call, 'cannot have both DISTINCT and WITHIN GROUP');
  if (another) throw badGroup('WRONG_NUM_ORDERINGS', call, 'is ordered by exactly one expression');
  return key;
}

const groupText = (text: string, descending: boolean): string =>
  `WITHIN GROUP (ORDER BY ${text}${descending ? ' DESC' : ''})`;

const SAMPLE = '(10), (20), (40), (80)';

const inverse = (kind: 'cont' | 'disc', doc: string, result: string): Declaration => ({
  name: `percentile_${kind}`,
  kind: 'aggregate',
  signature: 'percentage',
  takes: [PERCENTAGE],
  clauses: ['withinGroup'],
  doc,
  examples: [[over(`percentile_${kind}(0.5) WITHIN GROUP (ORDER BY x)`, SAMPLE), result]],
  display: (call, share) => `${call.name}(${share}) ${groupText(onlyKey(call).value.text, onlyKey(call).descending)}`,
  resolve(call) {
    const key = onlyKey(call);
    const value =
      implicitCast(call, key.value, QUANTITY) ??
      call.mismatch('UNEXPECTED_INPUT_TYPE', `"${key.value.text}" is no number or interval.`);
    const shares = percentages(call, 0);
    return inDoubles(call, value, key.descending, (x) =>
      kind === 'cont' ? interpolated(call, x, shares) : quantile(call, 'quantile_disc', x, shares),
    );
  },
});

/** The values, and which of several equally frequent ones wins, if that is settled. */
function modeInput(call: Call): { value: Expr; tie?: 'lowest' | 'highest' } {
  const [value] = call.args;
  if (value && call.withinGroup.length) throw badGroup('WRONG_NUM_ORDERINGS', call, 'takes a column or WITHIN GROUP');
  if (call.distinct) throw badGroup('DISTINCT_UNSUPPORTED', call, 'takes no DISTINCT');
  if (call.args[1] && call.args[1].type.kind !== 'boolean') {
    throw new SkepError('UNEXPECTED_INPUT_TYPE', 'The second argument of `mode` must be a BOOLEAN.');
  }
  if (value) return { value, tie: constantFlag(call, 1) ? 'lowest' : undefined };
  const key = onlyKey(call);
  return { value: key.value, tie: key.descending ? 'highest' : 'lowest' };
}

export const PERCENTILES: Declaration[] = [
  {
    name: 'percentile',
    kind: 'aggregate',
    signature: 'col, percentage, frequency?',
    takes: [QUANTITY, PERCENTAGE, 'integral'],
    doc: 'The exact percentile, or an array of several, interpolated between values. A row counts `frequency` times.',
    examples: [[over('percentile(x, array(0.5, 1))', SAMPLE), '[30.0,80.0]']],
    display: (call, value, share, frequency = '1') =>
      `percentile(${distinctWord(call)}${value}, ${share}, ${frequency})`,
    resolve(call, value, _, frequency?: Expr) {
      const shares = percentages(call, 1);
      const plain = !frequency || (frequency.kind === 'literal' && Number(frequency.value) === 1);
      return inDoubles(call, value, false, (x) =>
        plain ? interpolated(call, x, shares) : weighted(call, x, shares, frequency),
      );
    },
  },
  {
    name: 'median',
    kind: 'aggregate',
    signature: 'col',
    takes: [QUANTITY],
    doc: 'The middle value, or the mean of the two in the middle.',
    examples: [[over('median(x)', SAMPLE), '30.0']],
    resolve: (call, value) => inDoubles(call, value, false, (x) => interpolated(call, x, literal(0.5, DOUBLE))),
  },
  inverse('cont', 'The exact percentile in the order of WITHIN GROUP, interpolated between values.', '30.0'),
  inverse('disc', 'The first value, in the order of WITHIN GROUP, that reaches the percentage.', '20.0'),
  {
    name: 'approx_percentile',
    aliases: ['percentile_approx'],
    kind: 'aggregate',
    signature: 'col, percentage, accuracy?',
    takes: [['numeric', DATE, TIMESTAMP, TIMESTAMP_NTZ, 'yearMonth', 'dayTime'], PERCENTAGE, 'integral'],
    doc: 'The smallest value that reaches a percentage, or an array of several. It is exact, whatever the `accuracy`.',
    examples: [[over('approx_percentile(x, 0.6)', SAMPLE), '40']],
    display: (call, value, share, accuracy = '10000') =>
      `${call.name}(${distinctWord(call)}${value}, ${share}, ${accuracy})`,
    resolve(call, value, _, accuracy?: Expr) {
      if (accuracy) constantWithin(call, 2, 1);
      return quantile(call, 'quantile_disc', value, percentages(call, 1));
    },
  },
  {
    name: 'mode',
    kind: 'aggregate',
    signature: 'col?, deterministic?',
    clauses: ['withinGroup'],
    doc: 'The most frequent value. Of several, the lowest if `deterministic`, or the first by WITHIN GROUP.',
    examples: [[over('mode(x, true)', '(8), (3), (8), (3), (1)'), '3']],
    display(call) {
      const { value, tie } = modeInput(call);
      // Spark prints the order the other way round.
      return tie ? `mode() ${groupText(value.text, tie === 'lowest')}` : `mode(${value.text})`;
    },
    resolve(call) {
      const { value, tie } = modeInput(call);
      if (!tie) return call.primitive('mode', [value], value.type);
      const orderBy = [{ value, descending: tie === 'highest', nullsFirst: false }];
      return call.make(value.type, (list) => `list_mode(${list})`, [listOf(call, value, { orderBy })]);
    },
  },
];
