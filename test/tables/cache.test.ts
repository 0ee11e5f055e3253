import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { Session } from '../../src/commands/session.js';
import { resultText, runIn, useSkep } from '../support/sql.js';
import { runAll, tableFolder } from './files.js';

const skep = useSkep({ 'skep.cache.maxSize': '200k' });
const size = () => skep.runtime.cache.size;
const usesCache = async (query) => (await skep.text(`EXPLAIN ${query}`)).includes('InMemoryRelation');

beforeEach(() => skep.run('CLEAR CACHE'));

test('a table loads on its first use, for every session', async () => {
  await runAll(skep, 'CREATE TABLE t AS SELECT id FROM range(100)', 'CACHE TABLE t');
  expect([await usesCache('SELECT * FROM t'), size()]).toEqual([true, 0]);
  const other = new Session(skep.runtime, 'other');
  expect(resultText(await runIn(other, 'SELECT count(1) FROM t'))).toBe('100');
  const loaded = size();
  expect(loaded).toBeGreaterThan(0);
  expect([await skep.text('SELECT sum(id) FROM t'), size()]).toEqual(['4950', loaded]);
  await skep.run('REFRESH TABLE t');
  expect([await usesCache('SELECT * FROM t'), size()]).toEqual([true, 0]);
  await runAll(skep, 'SELECT * FROM t', 'UNCACHE TABLE t', 'UNCACHE TABLE IF EXISTS missing');
  expect([await usesCache('SELECT * FROM t'), size()]).toEqual([false, 0]);
  await expect(skep.run('UNCACHE TABLE missing')).rejects.toThrow('TABLE_OR_VIEW_NOT_FOUND');
});

test('a setting makes CACHE TABLE load at once, unless it is LAZY', async () => {
  await runAll(skep, 'CREATE TABLE eager AS SELECT 1 AS a', 'SET skep.cache.eager=true', 'CACHE LAZY TABLE eager');
  expect(size()).toBe(0);
  await runAll(skep, 'CACHE TABLE eager', 'RESET skep.cache.eager');
  expect(size()).toBeGreaterThan(0);
});

test("Shark's suffix and property mean nothing", async () => {
  await skep.run("CREATE TABLE s_cached TBLPROPERTIES ('shark.cache' = 'true') AS SELECT 1 AS a");
  expect(await usesCache('SELECT * FROM s_cached')).toBe(false);
});

test('no write, and no change to the files, leaves a stale answer', async () => {
  await runAll(
    skep,
    'CREATE TABLE w (a INT) STORED AS TEXTFILE',
    'CREATE VIEW total AS SELECT sum(a) AS a FROM w',
    'CACHE TABLE w',
    'CACHE TABLE total',
  );
  const sums = () => skep.text('SELECT sum(a), (SELECT a FROM total) FROM w');
  await skep.run('INSERT INTO w VALUES (1)');
  expect(await sums()).toBe('1, 1');
  await skep.run('INSERT INTO w VALUES (2)');
  expect(await sums()).toBe('3, 3');
  const path = join(tableFolder(skep, 'w'), 'foreign');
  writeFileSync(path, '10\n');
  expect(await sums()).toBe('13, 13');
  writeFileSync(path, '20\n');
  expect(await sums()).toBe('23, 23');
  await runAll(skep, 'DROP TABLE w', 'CREATE TABLE w AS SELECT 7 AS a');
  expect([await sums(), await usesCache('SELECT * FROM w')]).toEqual(['7, 7', false]);
});

test('a cached view holds its rows, but never those made for another user', async () => {
  await skep.run('CACHE TABLE dice AS SELECT rand() AS r');
  expect(await skep.text('SELECT * FROM dice')).toBe(await skep.text('SELECT * FROM dice'));
  expect(await usesCache('SELECT * FROM dice')).toBe(true);
  await skep.run('DROP VIEW dice');
  expect(size()).toBe(0);
  await runAll(skep, 'CREATE VIEW me AS SELECT current_user() AS name', 'CACHE TABLE me', 'SELECT * FROM me');
  expect(resultText(await runIn(new Session(skep.runtime, 'other'), 'SELECT * FROM me'))).toBe('other');
});

test('a cached view follows the functions and variables that it uses', async () => {
  const define = (body) => skep.run(`CREATE OR REPLACE FUNCTION gap(a BIGINT, b BIGINT) RETURNS BIGINT RETURN ${body}`);
  await define('a - b');
  await runAll(
    skep,
    "DECLARE since = TIMESTAMP '2020-01-01 00:00:00'",
    'CACHE TABLE gaps AS SELECT gap(id, n), year(since) FROM (SELECT id, id * id AS n FROM range(3, 4))',
  );
  expect(await skep.text('SELECT * FROM gaps')).toBe('-6, 2020');
  await define('b - a');
  expect(await skep.text('SELECT * FROM gaps')).toBe('6, 2020');
  await skep.run("SET VAR since = TIMESTAMP '2021-01-01 00:00:00'");
  expect(await skep.text('SELECT * FROM gaps')).toBe('6, 2021');
});

test('a cached view is computed once, whatever its query holds', async () => {
  await skep.run(`CACHE TABLE once AS WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 3),
    c AS (SELECT id FROM (SELECT * FROM range(3)) TABLESAMPLE (100 PERCENT))
    SELECT uuid(), now(), transform(array(n), x -> x + 1), rank() OVER (ORDER BY n), (SELECT max(id) FROM c WHERE id < n)
    FROM r JOIN c ON n = id LATERAL VIEW explode(array(1)) e AS one`);
  expect(await skep.text('SELECT * FROM once ORDER BY 4')).toBe(await skep.text('SELECT * FROM once ORDER BY 4'));
});

test("a session's cached views end with it", async () => {
  const session = new Session(skep.runtime, 'other');
  for (const sql of ['CACHE TABLE mine AS SELECT 1 AS a', 'SELECT * FROM mine']) await runIn(session, sql);
  await session.close();
  expect(size()).toBe(0);
});

test('partitions are cached, reloaded and evicted one by one', async () => {
  await runAll(
    skep,
    'CREATE TABLE parts PARTITIONED BY (p) AS SELECT id, id % 4 AS p FROM range(400)',
    'CACHE TABLE parts PARTITION (p = 1)',
  );
  expect([
    await usesCache('SELECT * FROM parts WHERE p = 1'),
    await usesCache('SELECT * FROM parts WHERE p = 2'),
  ]).toEqual([true, false]);
  expect(await skep.text('SELECT count(*), sum(id + p) FROM parts')).toBe('400, 80400');
  const one = size();
  await runAll(skep, 'CACHE TABLE parts', 'SELECT * FROM parts');
  expect(size()).toBe(4 * one);
  await runAll(skep, 'UNCACHE TABLE parts PARTITION (p = 0)', 'REFRESH TABLE parts PARTITION (p = 3)');
  expect(size()).toBe(2 * one);
  expect([await skep.text('SELECT count(*), sum(id + p) FROM parts'), size()]).toEqual(['400, 80400', 3 * one]);
});

test('the budget evicts the least recently used, which reloads', async () => {
  for (const name of ['a', 'b', 'c'])
    await runAll(skep, `CREATE TABLE lru_${name} AS SELECT id FROM range(7000)`, `CACHE TABLE lru_${name}`);
  const loaded = () => skep.runtime.cache.usage().flatMap(({ key, bytes }) => (bytes > 0 ? key.at(-1) : []));
  for (const name of ['a', 'b', 'a', 'c']) await skep.run(`SELECT max(id) FROM lru_${name}`);
  expect(loaded()).toEqual(['a', 'c']);
  expect([await skep.text('SELECT max(id) FROM lru_b'), loaded()]).toEqual(['6999', ['b', 'c']]);
  await runAll(skep, 'CREATE TABLE huge AS SELECT id % 2 AS id FROM range(100000)', 'CACHE TABLE huge');
  expect(await skep.text('SELECT sum(id) FROM huge')).toBe('50000');
  expect(size()).toBeLessThanOrEqual(200 * 1024);
});
