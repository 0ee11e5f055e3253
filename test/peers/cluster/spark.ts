import { randomBytes } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { execute } from '../../../src/commands/execute.js';
import { HiveClient } from '../../support/hive-client.js';
import { mustRun, sparkHome } from '../../support/peers.js';
import { startSkep } from '../../support/server.js';
import { tpcSuite } from '../../support/tpc.js';
import { remoteUrl, useDatabase } from './fixture.js';

const VALUES = [
  'true, 1Y, -2S, 3, -9223372036854775808L, 1.1F, 1E-7D, double("nan"), -0.0D, NULL',
  "-1.50, 0.00000001BD, CAST(-1 AS decimal(38,0)) * 99999999999999999999999999999999999999, '', 'żó🐝', X'00FF', CAST('a' AS char(3))",
  "DATE '0001-01-01', TIMESTAMP '2024-03-10 07:30:00.120Z', TIMESTAMP '1960-01-01 00:00:00.000001', TIMESTAMP_NTZ '2024-03-10 02:30:00'",
  "INTERVAL '-1-2' YEAR TO MONTH, INTERVAL '3' MONTH, INTERVAL '-1 02:03:04.5' DAY TO SECOND, INTERVAL '25' HOUR, make_interval(1, 2, 0, 3, 4, 5, 6.5)",
  `array(1, NULL), array(), array(1E10F), array(1.0D), array('a"\\\\\\n'), array(X'41'), array(true), array(1.50), array(DATE '2024-01-01', NULL)`,
  "map('b', 1, 'a', NULL), map(2, array(INTERVAL 1 DAY)), named_struct('A b', 1L, 'c', named_struct('d', TIMESTAMP '2024-01-01', 'e', NULL)), struct(), array(map(), NULL)",
  `parse_json('{"b":[1,-300,70000,5000000000,1.50,1e3,null,true],"a":"${'long '.repeat(20)}","":{}}'), CAST(DATE '2024-01-01' AS variant), array(CAST(TIMESTAMP '2024-01-01' AS variant))`,
];

/** It runs for many minutes. Its first tasks end at once. */
const ENDLESS =
  'SELECT max(hash(id)) FROM (SELECT * FROM range(0, 4, 1, 4) UNION ALL SELECT * FROM range(0, 1000000000000, 1, 2))';

export function sparkSuite(cluster) {
  const skep = useDatabase(cluster, 'remote');

  test.each(VALUES)('results look as embedded ones do: %s', async (values) => {
    const [here, spark] = [skep.here, skep.spark];
    for (const client of [here, spark]) await client.run("SET TIME ZONE 'America/New_York'");
    const sql = `SELECT v.* FROM range(11) LEFT JOIN (SELECT ${values}) AS v ON id % 3 = 1 ORDER BY id`;
    const [theirs, ours] = [await spark.answer(sql), await here.answer(sql)];
    expect([theirs.types, theirs.rows]).toEqual([ours.types, ours.rows]);
  });

  test('empty results and commands look as embedded ones do', async () => {
    for (const sql of ['SELECT 1 AS a, 2 AS a WHERE false', 'DROP TABLE IF EXISTS nothing', 'SHOW TABLES']) {
      expect(await skep.spark.answer(sql)).toEqual(await skep.here.answer(sql));
    }
  });

  test('TPC-H agrees with the embedded engine', async () => {
    const { setup, queries } = await tpcSuite('tpch', 0.01);
    await skep.here.all(...setup);
    // Generating code takes longer than running it, at this size.
    await skep.spark.all('SET spark.sql.codegen.wholeStage=false', 'SET spark.sql.adaptive.enabled=false');
    for (const [name, sql] of queries) {
      expect.soft(await skep.spark.answer(sql), name).toEqual(await skep.here.answer(sql));
    }
    expect(queries.size).toBe(22);
  });

  test("errors keep Spark's class and SQLSTATE", async () => {
    const failure = (sql) => skep.spark.run(sql).catch(({ errorClass, sqlState }) => `${errorClass} ${sqlState}`);
    expect(await failure('SELECT * FROM nothing')).toBe('TABLE_OR_VIEW_NOT_FOUND 42P01');
    expect(await failure('SELECT 1 / (id - 1) FROM range(2)')).toBe('DIVIDE_BY_ZERO 22012');
    expect(await failure('SELEC 1')).toBe('PARSE_SYNTAX_ERROR 42601');
  });

  test('each session has its own settings, database and temporary objects', async () => {
    const [first, second] = [skep.connect('spark'), skep.connect('spark')];
    await first.all(
      'SET spark.sql.shuffle.partitions=3',
      'SET spark.sql.adaptive.enabled=false',
      'CREATE TEMP VIEW mine AS SELECT 1',
      'DECLARE n = 41',
      'SET VAR n = n + 1',
      'USE default',
    );
    const parts =
      'SELECT count(DISTINCT p) FROM (SELECT spark_partition_id() AS p FROM (SELECT * FROM range(100) DISTRIBUTE BY id))';
    expect(await first.text(`SELECT (${parts}), current_database(), n, * FROM mine`)).toBe('3, default, 42, 1');
    expect(await second.text('SET spark.sql.adaptive.enabled')).toBe('spark.sql.adaptive.enabled, true');
    await expect(second.run('SELECT * FROM mine')).rejects.toThrow('[TABLE_OR_VIEW_NOT_FOUND]');
    await first.run('RESET spark.sql.shuffle.partitions');
    expect(await first.text(parts)).toBe('2');
    await first.run('SET skep.engine=embedded');
    expect(await first.text('SELECT current_database()')).toBe('default');
    await expect(first.run('SELECT * FROM mine')).rejects.toThrow('Only the cluster has the temporary view `mine`');
  });

  test('a setting that Spark refuses fails its SET, and is not kept', async () => {
    await expect(skep.spark.run('SET spark.sql.autoBroadcastJoinThreshold=lots')).rejects.toThrow(
      '[INVALID_CONF_VALUE',
    );
    expect(await skep.spark.text('SET spark.sql.autoBroadcastJoinThreshold')).not.toContain('lots');
  });

  test('a write, a script and CACHE TABLE each run once, on the cluster', async () => {
    await skep.spark.all('CREATE TABLE once (x int) USING parquet', 'INSERT INTO once VALUES (1)');
    expect(await skep.spark.text('BEGIN INSERT INTO once VALUES (2); SELECT sum(x) FROM once; END')).toBe('3');
    await skep.spark.run("EXECUTE IMMEDIATE 'CACHE TABLE once'");
    expect(await skep.spark.text('EXPLAIN SELECT * FROM once')).toContain('In-memory table');
    expect(await skep.here.text('SELECT count(*) FROM once')).toBe('2');
  });

  test("a jar on Skep's machine is uploaded to the session alone", async () => {
    const cwd = join(cluster.folder, skep.database);
    mkdirSync(cwd);
    const source = fileURLToPath(new URL('Shout.java', import.meta.url));
    await mustRun('javac', ['-proc:none', '-cp', join(await sparkHome(), 'jars', '*'), '-d', cwd, source]);
    // Enough for several chunks.
    writeFileSync(join(cwd, 'padding'), randomBytes(2_500_000));
    await mustRun('jar', ['cf', 'shout.jar', 'Shout.class', 'padding'], { cwd });
    const create = "CREATE TEMPORARY FUNCTION shout AS 'Shout'";
    const [added, using] = [skep.connect('auto'), skep.connect('spark')];
    await added.all(`ADD JAR '${cwd}/shout.jar'`, create);
    await using.run(`${create} USING JAR '${cwd}/shout.jar'`);
    for (const client of [added, using]) expect(await client.text('SELECT shout(string(id)) FROM range(1)')).toBe('0!');
    await expect(skep.spark.all(create, "SELECT shout('a')")).rejects.toThrow('CANNOT_LOAD_FUNCTION_CLASS');
  });

  test('progress comes through, and a cancel frees the cluster', async () => {
    const controller = new AbortController();
    let progress = () => 0;
    const trackProgress = (fraction) => {
      progress = fraction;
    };
    const running = execute(ENDLESS, {
      session: skep.spark.session,
      signal: controller.signal,
      log: () => undefined,
      trackProgress,
    });
    await expect.poll(() => progress(), { timeout: 120_000 }).toBeGreaterThan(0.5);
    controller.abort(new Error('Enough.'));
    await expect(running).rejects.toThrow('Enough.');
    expect(await skep.spark.text('SELECT count(*) FROM range(10)')).toBe('10');
  });

  describe('through a server with no metastore', () => {
    let server;
    let client;
    beforeAll(async () => {
      server = await startSkep({ settings: { 'spark.remote': remoteUrl(cluster.spark.port), 'skep.engine': 'spark' } });
      client = await HiveClient.open(server.port, { configuration: { 'use:database': skep.database } });
    });
    afterAll(async () => {
      client?.drop();
      await server?.stop();
    });

    test("metadata calls show the cluster's catalog", async () => {
      await client.query(
        "CREATE TABLE meta_t (name varchar(9) COMMENT 'who', n decimal(5,2)) USING parquet COMMENT 'people'",
      );
      await client.query('CREATE VIEW meta_v AS SELECT n FROM meta_t');
      await client.query('CREATE TEMP VIEW meta_w AS SELECT 1 AS one');
      await client.query('CREATE FUNCTION meta_f() RETURNS int RETURN 1');
      const listed = async (call, ...columns) => {
        const { rows } = await client.metadata(call, {
          schemaName: skep.database,
          tableName: 'meta%',
          functionName: 'meta%',
        });
        return rows.map((row) =>
          columns
            .map((i) => row[i])
            .join(' ')
            .trim(),
        );
      };
      expect(await listed('GetSchemas', 0)).toEqual([skep.database]);
      expect(await listed('GetTables', 2, 3, 4)).toEqual(['meta_t TABLE people', 'meta_v VIEW', 'meta_w VIEW']);
      expect(await listed('GetColumns', 3, 5, 11)).toEqual([
        'name VARCHAR(9) who',
        'n DECIMAL(5,2)',
        'n DECIMAL(5,2)',
        'one INT',
      ]);
      expect(await listed('GetFunctions', 2)).toEqual(['meta_f']);
    });

    test('a time-out stops the statement on the cluster', async () => {
      const operation = await client.start(ENDLESS, { queryTimeout: 2n });
      await expect(client.drain(operation)).rejects.toThrow('QUERY_TIMEOUT');
      expect(await client.rows('SELECT count(*) FROM range(10)')).toEqual([[10n]]);
    });

    test('auto is refused, since a name could mean two tables', async () => {
      await client.query('SET skep.engine=auto');
      await expect(client.query('SELECT 1')).rejects.toThrow('METASTORE_NOT_SHARED');
      expect(server.output()).not.toContain('open-sesame');
    });
  });
}
