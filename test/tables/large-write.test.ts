import { beforeAll, expect, test } from 'vitest';
import { useSkep } from '../support/sql.js';

const skep = useSkep();
const ROWS = 600_000;

beforeAll(async () => {
  await skep.run(`CREATE TABLE large USING parquet OPTIONS (compression 'none')
    AS SELECT id, repeat(md5(string(id)), 8) AS text FROM range(${ROWS})`);
  const [[plan]] = await skep.rows('EXPLAIN SELECT * FROM large');
  expect(Number(/Bytes: (\d+)/.exec(plan)[1])).toBeGreaterThan(128 * 2 ** 20);
});

test('a copy of a large table, which may be in any order, has every row once', async () => {
  await skep.run('CREATE TABLE copied AS SELECT * FROM large');
  const whole = 'SELECT count(*), count(DISTINCT id) FROM copied WHERE text = repeat(md5(string(id)), 8)';
  expect(await skep.text(whole)).toBe(`${ROWS}, ${ROWS}`);
});

test.each(['ORDER BY', 'SORT BY'])('one written with %s keeps that order', async (clause) => {
  await skep.run(`CREATE OR REPLACE TABLE sorted AS SELECT id FROM large ${clause} id DESC`);
  const rows = await skep.rows('SELECT id FROM sorted');
  expect([rows.length, rows.findIndex(([id], i) => Number(id) !== ROWS - 1 - i)]).toEqual([ROWS, -1]);
});
