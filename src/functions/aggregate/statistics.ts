import type { Expr } from '../../plan/expr.js';
import { BIGINT, BOOLEAN, DOUBLE } from '../../types/data-type.js';
import { modeOf } from '../cast/index.js';
import { transformSql } from '../collection/sql.js';
import type { Call, Declaration } from '../declaration.js';
import { bind } from '../sql.js';
import { allPresent, listOf, over, perRow } from './parts.js';
import { average } from './sums.js';

/** Whether a DOUBLE argument was cast from a type with no NaN or infinity. */
const isAlwaysFinite = (value: Expr): boolean =>
  value.kind === 'apply' && value.op === 'cast' && /int$|^decimal$/.test(value.args[0]?.type.kind ?? '');

/** One of DuckDB's statistics. They fail on NaN and infinity, where Spark's give NaN from `least` rows on. */
function statistic(call: Call, fn: string, values: readonly Expr[], least = 1): Expr {
  if (values.every(isAlwaysFinite)) return call.primitive(fn, values, DOUBLE);
  const finite = perRow(BOOLEAN, values, (...sql) => `(${sql.map((value) => `isfinite(${value})`).join(' AND ')})`);
  const filter = allPresent(...values);
  const args = [
    call.primitive(fn, values, DOUBLE, { filter: finite }),
    call.primitive('bool_and', [finite], BOOLEAN, { filter, distinct: false }),
    call.primitive('count_star', [], BIGINT, { filter, distinct: false }),
  ];
  return call.make(
    DOUBLE,
    (result, allFinite, n) =>
      `CASE WHEN ${allFinite} THEN ${result} WHEN ${n} >= ${least} THEN CAST('nan' AS DOUBLE) END`,
    args,
  );
}

const SAMPLE = '(1), (3), (3), (9)';

const spread = (name: string, aliases: string[], doc: string, result: string): Declaration => ({
  name,
  aliases,
  kind: 'aggregate',
  signature: 'expr',
  takes: [DOUBLE],
  doc,
  examples: [[over(`round(${name}(x), 3)`, SAMPLE), result]],
  resolve: (call, value) => statistic(call, name, [value], name.endsWith('samp') ? 2 : 1),
});

/** DuckDB's own work from sums of powers, which cancel badly, so the mean is taken out first. */
const shape = (
  name: string,
  doc: string,
  result: string,
  formula: (n: string, moment: (power: number) => string) => string,
): Declaration => ({
  ...spread(name, [], doc, result),
  resolve: (call, value) =>
    call.make(
      DOUBLE,
      (list) =>
        bind(`list_avg(${list})`, (mean) => {
          const moment = (power: number): string =>
            `list_sum(${transformSql(list, (x) => `pow(${x} - ${mean}, ${power})`)})`;
          return `CASE WHEN list_min(${list}) < list_max(${list}) OR NOT isfinite(${mean}) THEN ${formula(`len(${list})`, moment)} END`;
        }),
      [listOf(call, value)],
    ),
});

function paired(
  name: string,
  doc: string,
  result: string,
  resolve: (call: Call, y: Expr, x: Expr) => Expr,
): Declaration {
  return {
    name,
    kind: 'aggregate',
    signature: 'y, x',
    takes: [/^regr_(avg|count)/.test(name) ? 'numeric' : DOUBLE],
    doc: `${doc}, over the rows where neither is NULL.`,
    examples: [[over(`round(${name}(y, x), 3)`, '(1, 1), (2, 3), (6, 5), (9, NULL)', 'y, x'), result]],
    resolve,
  };
}

/** `value`, in the rows where `other` is not NULL. */
const beside = (value: Expr, other: Expr): Expr =>
  perRow(value.type, [value, other], (a, b) => `CASE WHEN ${b} IS NOT NULL THEN ${a} END`);

const pairCount = (call: Call, y: Expr, x: Expr): Expr => call.primitive('count', [beside(y, x)], BIGINT);

/** A formula over the sums of squares and products about the means. */
const fromSquares =
  (formula: (sums: Record<'xx' | 'yy' | 'xy' | 'n', string>) => string) =>
  (call: Call, y: Expr, x: Expr): Expr =>
    call.make(DOUBLE, (xx, yy, xy, n) => formula({ xx, yy, xy, n }), [
      ...['regr_sxx', 'regr_syy', 'regr_sxy'].map((fn) => statistic(call, fn, [y, x])),
      pairCount(call, y, x),
    ]);

const slope = fromSquares(({ xx, xy }) => `(${xy} / nullif(${xx}, 0))`);

const correlation = fromSquares(
  ({ xx, yy, xy, n }) => `CASE WHEN ${n} > 1 THEN ${xy} / nullif(sqrt(${xx} * ${yy}), 0) END`,
);

const determination = fromSquares(
  ({ xx, yy, xy }) =>
    `CASE WHEN ${xx} = 0 THEN NULL WHEN ${yy} = 0 THEN 1 ELSE pow(${xy} / sqrt(${xx} * ${yy}), 2) END`,
);

const meanOf = (call: Call, value: Expr, other: Expr): Expr => average(call, beside(value, other), modeOf(call));

const direct = (name: string, doc: string, result: string): Declaration =>
  paired(name, doc, result, (call, y, x) => statistic(call, name, [y, x], name.endsWith('samp') ? 2 : 1));

export const STATISTICS: Declaration[] = [
  spread('var_samp', ['variance'], 'The variance of a sample.', '12.0'),
  spread('var_pop', [], 'The variance of a whole population.', '9.0'),
  spread('stddev_samp', ['stddev', 'std'], 'The standard deviation of a sample.', '3.464'),
  spread('stddev_pop', [], 'The standard deviation of a whole population.', '3.0'),
  shape(
    'skewness',
    'How far the values lean to one side of their mean.',
    '0.889',
    (n, moment) => `sqrt(${n}) * ${moment(3)} / sqrt(pow(${moment(2)}, 3))`,
  ),
  shape(
    'kurtosis',
    'How much heavier the tails are than those of a normal distribution.',
    '-0.815',
    (n, moment) => `${n} * ${moment(4)} / pow(${moment(2)}, 2) - 3`,
  ),
  direct('covar_pop', 'The covariance of a whole population', '3.333'),
  direct('covar_samp', 'The covariance of a sample', '5.0'),
  direct('regr_sxx', 'The sum of the squares of `x` about its mean', '8.0'),
  direct('regr_syy', 'The sum of the squares of `y` about its mean', '14.0'),
  direct('regr_sxy', 'The sum of the products of `x` and `y` about their means', '10.0'),
  paired('corr', "Pearson's correlation of `x` and `y`", '0.945', correlation),
  paired('regr_r2', 'The share of the variance of `y` that a straight line in `x` explains', '0.893', determination),
  paired('regr_slope', 'The slope of the least-squares line of `y` on `x`', '1.25', slope),
  paired('regr_intercept', 'The value of the least-squares line of `y` where `x` is 0', '-0.75', (call, y, x) =>
    call.make(DOUBLE, (meanY, gradient, meanX) => `(${meanY} - ${gradient} * ${meanX})`, [
      meanOf(call, y, x),
      slope(call, y, x),
      meanOf(call, x, y),
    ]),
  ),
  paired('regr_avgx', 'The mean of `x`', '3.0', (call, y, x) => meanOf(call, x, y)),
  paired('regr_avgy', 'The mean of `y`', '3.0', meanOf),
  paired('regr_count', 'The number of pairs of `y` and `x`', '3', pairCount),
];
