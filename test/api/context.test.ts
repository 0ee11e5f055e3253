import { mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { HiveContext, HiveThriftServer2, LocalHiveContext, SkepError, SQLContext } from '../../src/api/index.entry.js';
import { listsOf, useContext } from '../support/context.js';
import { HiveClient } from '../support/hive-client.js';

const { context, at } = useContext();

describe('sql', () => {
  test('parameters are values', async () => {
    const text = `'; DROP TABLE t; -- \${x} \\ ?`;
    const values = [text, 2n ** 62n, null, [1, 2], new Date(5)];
    expect(await listsOf(context.sql("SELECT ?, ?, ?, ?, ?, '?'", values))).toEqual([[...values, '?']]);
    await context.sql('CREATE TABLE IDENTIFIER(:name) AS SELECT :text AS s', { name: 'bound', text });
    await context.sql('INSERT INTO bound VALUES (?)', [text]);
    await context.sql('SELECT * FROM bound WHERE s = :text LIMIT :n', { text, n: 5 }).registerAsTable('found');
    expect(await listsOf(context.sql('SELECT * FROM found'))).toEqual([[text], [text]]);
  });

  test('also where only a literal may stand', async () => {
    const text = `it's \\' \${x} ?`;
    await context.sql('CREATE TABLE parts (n INT, p STRING) USING parquet PARTITIONED BY (p) COMMENT ?', [text]);
    await context.sql('INSERT INTO parts PARTITION (p = ?) VALUES (-?)', [text, -1]);
    expect(await listsOf(context.table('parts'))).toEqual([[1, text]]);
  });

  test('too few or too many parameters are refused', async () => {
    await expect(context.sql('SELECT ?, ?', [1]).collect()).rejects.toThrow('UNBOUND_SQL_PARAMETER');
    await expect(context.sql('SELECT ?', [1, 2]).collect()).rejects.toThrow('was given 2');
  });

  test('commands run once, in the order of the calls', async () => {
    context.sql('CREATE TABLE log (n INT)');
    const insert = context.sql('INSERT INTO log VALUES (1)');
    expect(await context.table('log').count()).toBe(1);
    await insert;
    await insert.collect();
    expect(await context.table('log').count()).toBe(1);
    const tables = context.sql('SHOW TABLES').where("tableName = 'log'");
    expect(await tables.collect()).toEqual([{ namespace: 'default', tableName: 'log', isTemporary: false }]);
  });

  test('awaiting a query checks it, and does not run it', async () => {
    const frame = await context.sql("SELECT raise_error('ran') FROM range(2)");
    await expect(frame.collect()).rejects.toThrow('ran');
    const error = await context.sql('SELECT * FROM missing').then(undefined, (failure) => failure);
    expect(error).toBeInstanceOf(SkepError);
    expect(error).toMatchObject({ errorClass: 'TABLE_OR_VIEW_NOT_FOUND', sqlState: '42P01' });
  });
});

describe('functions', () => {
  test('a closure is called with typed values, and with NULL', async () => {
    const seen = [];
    context.registerFunction('Describe', (...args) => ({ n: seen.push(args) }), 'struct<n: bigint>');
    expect(await listsOf(context.sql("SELECT describe(1L, 1.50, NULL, array('a'))"))).toEqual([[{ n: 1n }]]);
    expect(seen).toEqual([[1n, '1.50', null, ['a']]]);
  });

  test('arguments are cast, and registering again replaces', async () => {
    context.registerFunction('grow', (n) => n + 1, 'int', ['int']);
    expect(await listsOf(context.sql("SELECT grow('1')"))).toEqual([[2]]);
    context.registerFunction('grow', (n) => n + 2, 'int', ['int']);
    expect(await listsOf(context.sql('SELECT grow(1)'))).toEqual([[3]]);
  });

  test.each([
    [() => JSON.parse('{'), 'JSON'],
    [() => 'text', 'not a value of the type INT'],
    [async () => 1, 'must be synchronous'],
  ])('a fault fails the query %#', async (evaluate, message) => {
    context.registerFunction('faulty', evaluate, 'int');
    await expect(context.sql('SELECT faulty()').collect()).rejects.toThrow(
      new RegExp(`FAILED_EXECUTE_UDF.*faulty.*${message}`),
    );
  });

  test('a built-in name is refused', () => {
    expect(() => context.registerFunction('upper', String)).toThrow('built-in');
  });
});

describe('contexts', () => {
  test('each has its own catalog and settings', async () => {
    const other = new SQLContext({ settings: { 'spark.sql.ansi.enabled': false } });
    await context.sql('CREATE TABLE mine (n INT)');
    expect([await other.sql('SHOW TABLES').count(), await listsOf(other.sql('SELECT 1 / 0'))]).toEqual([0, [[null]]]);
    await other.setConf('spark.sql.ansi.enabled', true);
    expect(await other.getConf('spark.sql.ansi.enabled')).toBe('true');
    await other.close();
    await expect(other.sql('SELECT 1').collect()).rejects.toThrow('has been closed');
    expect(() => new SQLContext({ settings: { 'spark.sql.ansi.enabled': 'maybe' } })).toThrow('true or false');
  });

  test('a HiveContext reads conf/ and finds what a LocalHiveContext left in its data folder', async () => {
    const local = new LocalHiveContext(at('data'));
    local.hql('CREATE TABLE kept AS SELECT 7 AS n');
    await local.close();
    mkdirSync(at('conf'));
    writeFileSync(at('conf', 'spark-defaults.conf'), 'factor 6\n');
    vi.stubEnv('SKEP_DATA_DIR', at('data')).stubEnv('SPARK_CONF_DIR', at('conf')).stubEnv('HIVE_CONF_DIR', '');
    const hive = new HiveContext();
    onTestFinished(() => hive.close().finally(() => vi.unstubAllEnvs()));
    expect(await listsOf(hive.hql(`FROM kept SELECT n * \${factor}`))).toEqual([[42]]);
  });
});

test('clients of a context see its tables and functions, now and later', async () => {
  const served = new SQLContext({ settings: { 'spark.ui.port': 0 } });
  onTestFinished(() => served.close());
  await served.inferSchema([{ n: 1 }]).registerAsTable('early');
  const server = await HiveThriftServer2.startWithContext(served, { port: 0 });
  const client = await HiveClient.open(server.port);
  served.registerFunction('twice', (n) => 2 * n, 'int');
  await served.inferSchema([{ n: 2 }]).registerAsTable('late');
  expect(await client.rows('SELECT twice(early.n + late.n) FROM early, late')).toEqual([[6]]);
  expect((await client.rows('SHOW TABLES')).map((row) => row[1])).toEqual(['early', 'late']);

  await client.query('CREATE TEMPORARY VIEW own AS SELECT 1');
  await served.sql('DROP VIEW early');
  expect((await client.rows('SHOW TABLES')).map((row) => row[1])).toEqual(['late', 'own']);
  expect(await served.sql('SHOW TABLES').count()).toBe(1);
  expect((await fetch(`${server.statusPageUrl}/health`)).status).toBe(200);
  client.drop();
  await server.close();
  expect(await served.table('late').count()).toBe(1);
});
