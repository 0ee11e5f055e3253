import { describe, expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { fixtures, useSkep } from '../support/sql.js';

const MOST = '9999999999999.99';
const SQUARE = '99999999999999800000000000.0001';
const AMOUNTS = `CREATE TABLE t AS SELECT k, CAST(x AS DECIMAL(15, 2)) x FROM VALUES (1, 1.5), (1, NULL), (2, ${MOST}) v(k, x)`;
const SUMS = 'SELECT k, sum(x * x) s FROM t GROUP BY k';

fixtures(
  'decimal products that overflow 64 bits are computed again in full',
  [
    ['SELECT sum(x * x) FROM t WHERE k = 1', '2.2500', 'decimal(38,4)'],
    [`${SUMS} ORDER BY k`, `1, 2.2500; 2, ${SQUARE}`, 'int, decimal(38,4)'],
    ['SELECT max(y) FROM (SELECT x * x y FROM t)', SQUARE, 'decimal(31,4)'],
    [`WITH w AS (${SUMS}) SELECT s FROM w WHERE s = (SELECT max(s) FROM w)`, SQUARE],
    ['SELECT (SELECT sum(x * x) FROM t WHERE k = id) FROM range(1, 3) ORDER BY id', `2.2500; ${SQUARE}`],
    [`SELECT * FROM (SELECT 0, 0.0 UNION ALL ${SUMS}) ORDER BY 1`, `0, 0.0000; 1, 2.2500; 2, ${SQUARE}`],
    [`SELECT CAST(sum(x * x) AS DECIMAL(18, 4)) FROM t`, '!NUMERIC_VALUE_OUT_OF_RANGE'],
  ],
  { setup: [AMOUNTS] },
);

describe('on tables', () => {
  const skep = useSkep();

  test('a product overflows into no error after the first rows are out', async () => {
    await skep.run(AMOUNTS);
    const late = `SELECT CAST(id AS INT), 0.0 FROM range(300000) UNION ALL ${SUMS}`;
    expect(await skep.rows(late)).toContainEqual([2, SQUARE]);
  });

  test('EXISTS keeps the rows that a nested loop keeps, with NULLs and duplicates', async () => {
    const random = seeded(4);
    const rows = () =>
      Array.from({ length: 40 }, (_, id) => [
        id,
        ...[0, 1].map(() => random.pick([null, 0, 1, 2, 3, 4 + random.below(9)])),
      ]);
    const [outer, inner] = [rows(), rows()];
    for (const [name, values] of Object.entries({ o: outer, i: inner }))
      await skep.run(`CREATE TABLE ${name} AS FROM VALUES ${values.map((row) => `(${row.map(String)})`)} v(id, a, b)`);
    const operators = {
      '=': (x, y) => x === y,
      '<>': (x, y) => x !== y,
      '<': (x, y) => x < y,
      '>=': (x, y) => x >= y,
    };
    const term = (operator) => {
      const [left, right] = [1 + random.below(2), 1 + random.below(2)];
      const other = random.pick([
        ['o', (_, o) => o],
        ['o', (_, o) => o],
        ['i', (i) => i],
      ]);
      const pair = (i, o) => [i[left], other[1](i, o)[right]];
      return {
        sql: `i.${' ab'[left]} ${operator} ${other[0]}.${' ab'[right]}`,
        holds: (i, o) => !pair(i, o).includes(null) && operators[operator](...pair(i, o)),
      };
    };
    const exists = () => {
      const terms = ['=', ...Array.from({ length: random.below(3) }, () => random.pick(Object.keys(operators)))].map(
        term,
      );
      const not = random.pick(['', 'NOT']);
      return {
        sql: `${not} EXISTS (SELECT * FROM i WHERE ${terms.map(({ sql }) => sql).join(' AND ')})`,
        holds: (o) => inner.some((i) => terms.every(({ holds }) => holds(i, o))) === !not,
      };
    };
    const others = [
      { sql: 'o.id % 5 > 0', holds: ([id]) => id % 5 > 0 },
      { sql: 'o.id > (SELECT min(id) + 3 FROM i)', holds: ([id]) => id > 3 },
    ];
    for (let round = 0; round < 100; round++) {
      const tests = [random.pick(others), exists(), random.pick([exists(), ...others])];
      const sql = `SELECT id FROM o WHERE ${tests.map((each) => each.sql).join(' AND ')} ORDER BY id`;
      const expected = outer.filter((o) => tests.every(({ holds }) => holds(o)));
      expect(await skep.rows(sql), sql).toEqual(expected.map(([id]) => [id]));
    }
  });

  test('only an EXISTS that is linked by an equality becomes a join', async () => {
    const engineSql = (link) =>
      skep.text(`EXPLAIN EXTENDED SELECT * FROM range(3) o WHERE NOT EXISTS (SELECT 1 FROM range(5) i WHERE ${link})`);
    expect(await engineSql('i.id = o.id')).toContain('ANTI JOIN');
    expect(await engineSql('i.id < o.id')).not.toContain('ANTI JOIN');
  });
});
