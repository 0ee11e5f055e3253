// What BI tools and closed-source drivers are known to send, replayed at the protocol level.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { useServer } from '../support/listening.js';

const server = useServer();
let client: Awaited<ReturnType<typeof server.open>>;

beforeAll(async () => {
  const setup = await server.open();
  for (const sql of [
    'CREATE DATABASE sales',
    `CREATE TABLE sales.orders (id INT COMMENT 'the key', total DECIMAL(10, 2), code VARCHAR(5), at TIMESTAMP)
     PARTITIONED BY (day DATE) COMMENT 'all orders'`,
    "INSERT INTO sales.orders VALUES (1, 9.5, 'é', TIMESTAMP'2020-01-02 03:04:05', DATE'2020-01-02')",
    'CREATE VIEW sales.large AS SELECT id FROM sales.orders WHERE total > 5',
    'CREATE GLOBAL TEMP VIEW shared AS SELECT 1 AS one',
    `CREATE TABLE unreadable (a INT) USING parquet LOCATION '${join(server.folder, 'unreadable')}'`,
    'INSERT INTO unreadable VALUES (1)',
  ]) {
    await setup.query(sql);
  }
  writeFileSync(join(server.folder, 'unreadable', 'broken.parquet'), 'not Parquet');
});
beforeEach(async () => {
  client = await server.open();
});

async function records(result) {
  const { names, rows } = await result;
  return rows.map((row) => Object.fromEntries(row.map((cell, index) => [names[index], cell])));
}

describe('ODBC drivers, Tableau and Power BI', () => {
  test('find a recent Spark', async () => {
    const info = async (infoType) => Object.values((await client.call('GetInfo', { infoType })).infoValue)[0];
    expect([await info(13), await info(17), await info(18), await info(30)]).toEqual([
      'Spark SQL',
      'Spark SQL',
      '4.3.0',
      128n,
    ]);
    expect((await info(10006)).split(',')).toContain('LATERAL');
    const settings = await records(client.query('SET -v'));
    expect(settings.find(({ key }) => key === 'spark.sql.hive.version').value).toMatch(/^2\.3/);
  });

  test('list tables with SHOW', async () => {
    expect(await client.rows('SHOW SCHEMAS')).toEqual([['default'], ['sales']]);
    expect(await client.rows('SHOW TABLES IN `sales`')).toEqual([
      ['sales', 'large', false],
      ['sales', 'orders', false],
    ]);
    expect(await client.rows('SHOW VIEWS IN `sales`')).toEqual([['sales', 'large', false]]);
  });

  test.each([
    'SELECT * FROM unreadable LIMIT 0',
    'SELECT * FROM unreadable WHERE 1=0',
    'SELECT * FROM (SELECT * FROM `spark_catalog`.`default`.`unreadable`) `T` WHERE (0 = 1)',
    'SELECT * FROM (SELECT max(a) AS a FROM unreadable) t LIMIT 0',
  ])('the probe %s reads no data', async (sql) => {
    await expect(client.rows('SELECT * FROM unreadable')).rejects.toThrow();
    expect(await client.query(sql)).toMatchObject({ names: ['a'], rows: [] });
  });

  test('send escapes', async () => {
    const sql = `SELECT {fn UCASE(code)}, {fn CONCAT('a', {fn LCASE('B')})} FROM sales.orders
      WHERE day = {d '2020-01-02'} AND at = {ts '2020-01-02 03:04:05'}`;
    expect(await client.rows(sql)).toEqual([['É', 'ab']]);
  });
});

test('Metabase syncs and filters', async () => {
  await client.query('use sales');
  expect(await records(client.query('show tables'))).toMatchObject([
    { namespace: 'sales', tableName: 'large' },
    { tableName: 'orders' },
  ]);
  const described = await records(client.query('describe `sales`.`orders`'));
  expect(described.slice(0, 5).map((row) => row.data_type)).toEqual([
    'int',
    'decimal(10,2)',
    'varchar(5)',
    'timestamp',
    'date',
  ]);
  const sql =
    "SELECT `t1`.`id` AS `id` FROM `sales`.`orders` AS `t1` WHERE `t1`.`code` = decode(unhex('C3A9'), 'utf-8')";
  expect(await client.rows(`-- Metabase:: userID: 1\n${sql}`)).toEqual([[1]]);
});

test('Superset impersonates, polls after a synchronous call, and lists partitions and functions', async () => {
  client = await server.open({ version: 6, configuration: { 'hive.server2.proxy.user': 'viewer' } });
  const { operationHandle } = await client.call('ExecuteStatement', { statement: 'SELECT current_user()' });
  expect((await client.call('GetOperationStatus', { operationHandle })).operationState).toBe(2);
  expect((await client.drain(operationHandle)).rows).toEqual([['viewer']]);
  expect(await client.rows('SHOW PARTITIONS sales.orders')).toEqual([['day=2020-01-02']]);
  expect(await client.rows('SHOW FUNCTIONS')).toContainEqual(['upper']);
});

test("a session that expects Hive gets Hive's table list, wording, arithmetic and format", async () => {
  client = await server.open({ configuration: { 'set:hiveconf:skep.compatibility': 'hive' } });
  expect(await client.rows('SHOW TABLES IN sales')).toEqual([['large'], ['orders']]);
  await expect(client.rows('SELECT * FROM sales.gone')).rejects.toMatchObject({
    message: expect.stringMatching(/SemanticException.*Table not found sales.gone$/),
    sqlState: '42S02',
    errorCode: 10001,
  });
  expect(await client.rows("SELECT 1 / 0, CAST('x' AS INT)")).toEqual([[null, null]]);
  await client.query('CREATE TABLE unnamed_format (a INT)');
  expect(String(await client.rows('DESCRIBE FORMATTED unnamed_format'))).toContain('TextInputFormat');
  await client.query('DROP TABLE unnamed_format');
});

describe("JDBC's metadata calls, as DBeaver makes them", () => {
  const tables = async (req) =>
    (await client.metadata('GetTables', req)).rows.map((row) => row.slice(1, 5).join(' ').trim());

  test('schemas and tables', async () => {
    await client.query('CREATE TEMP VIEW mine AS SELECT 1');
    expect((await client.metadata('GetCatalogs')).rows).toEqual([]);
    expect((await client.metadata('GetSchemas', { schemaName: '*' })).rows).toEqual([
      ['default', ''],
      ['sales', ''],
      ['global_temp', ''],
    ]);
    expect(await tables({ schemaName: 'sales', tableName: '%' })).toEqual([
      'sales large VIEW',
      'sales orders TABLE all orders',
      'mine VIEW',
    ]);
    expect(await tables({ tableTypes: ['VIEW'] })).toEqual([
      'sales large VIEW',
      'global_temp shared VIEW',
      'mine VIEW',
    ]);
    expect(await tables({ schemaName: 's%', tableTypes: ['EXTERNAL_TABLE'] })).toEqual([
      'sales orders TABLE all orders',
    ]);
    expect(await tables({ schemaName: '(', tableName: '(' })).toEqual([]);
  });

  test('columns', async () => {
    const columns = await records(client.metadata('GetColumns', { schemaName: 'sales', tableName: 'orders' }));
    expect(Object.keys(columns[0])).toHaveLength(23);
    expect(columns).toMatchObject([
      { COLUMN_NAME: 'id', DATA_TYPE: 4, TYPE_NAME: 'INT', COLUMN_SIZE: 4, REMARKS: 'the key', ORDINAL_POSITION: 1 },
      { DATA_TYPE: 3, TYPE_NAME: 'DECIMAL(10,2)', DECIMAL_DIGITS: 2, NUM_PREC_RADIX: 10 },
      { DATA_TYPE: 12, TYPE_NAME: 'VARCHAR(5)' },
      { DATA_TYPE: 93, DECIMAL_DIGITS: 6 },
      { COLUMN_NAME: 'day', DATA_TYPE: 91, ORDINAL_POSITION: 5, IS_NULLABLE: 'YES' },
    ]);
  });

  test('types, functions and keys', async () => {
    const types = await records(client.metadata('GetTypeInfo'));
    expect(types.find((type) => type.TYPE_NAME === 'DECIMAL')).toMatchObject({
      DATA_TYPE: 3,
      PRECISION: 38,
      NUM_PREC_RADIX: 10,
    });
    const functions = await records(client.metadata('GetFunctions', { schemaName: 'sales', functionName: 'ucas_' }));
    expect(functions).toMatchObject([{ FUNCTION_NAME: 'ucase', REMARKS: expect.stringMatching(/^ucase\(/) }]);
    expect(await client.metadata('GetPrimaryKeys')).toMatchObject({ rows: [], names: { length: 6 } });
    expect(await client.metadata('GetCrossReference')).toMatchObject({ rows: [], names: { length: 14 } });
  });
});
