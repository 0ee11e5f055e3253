// Real Spark trusts the buckets and partition folders that Skep writes, and the reverse.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { HiveClient } from '../support/hive-client.js';
import { lacks, startSpark } from '../support/peers.js';
import { scratchFolder, startSkep } from '../support/server.js';

const ask = async (client, sql) => (await client.drain(await client.start(sql, { runAsync: false }))).rows;

describe.skipIf(lacks('java', 'python'))('tables shared with Spark', () => {
  let folder = '';
  let servers = [];
  let skep: HiveClient;
  let spark: HiveClient;

  beforeAll(async () => {
    folder = scratchFolder();
    const settings = {
      'spark.driver.extraJavaOptions': '-XX:TieredStopAtLevel=1',
      'spark.sql.sources.bucketing.autoBucketedScan.enabled': false,
    };
    servers = await Promise.all([startSkep(), startSpark({ settings, memory: '1g' })]);
    [skep, spark] = await Promise.all(servers.map(({ port }) => HiveClient.open(port)));
  });

  afterAll(async () => {
    for (const client of [skep, spark]) client?.drop();
    await Promise.all(servers.map((server) => server.stop()));
    rmSync(folder, { recursive: true, force: true });
  });

  /** Each server writes a folder of its own as `name`, and reads the other's as `name_other`. */
  async function crossed(name, definition, rows) {
    for (const [client, own, other] of [
      [skep, 'skep', 'spark'],
      [spark, 'spark', 'skep'],
    ]) {
      await ask(client, `CREATE TABLE ${name} ${definition} LOCATION '${join(folder, name, own)}'`);
      await ask(client, `CREATE TABLE ${name}_other ${definition} LOCATION '${join(folder, name, other)}'`);
      await ask(client, `INSERT INTO ${name} ${rows}`);
    }
  }

  const KEYS =
    "SELECT CAST(id AS INT), 'é' || id, DATE '2024-01-01' + CAST(id AS INT) FROM range(-20, 20) UNION ALL SELECT NULL, NULL, NULL";

  test.each([
    ['murmur', 'USING parquet'],
    ['hived', 'STORED AS TEXTFILE'],
  ])('each row is in the bucket that Spark would put it in: %s', async (name, format) => {
    await crossed(name, `(k INT, s STRING, d DATE) ${format} CLUSTERED BY (k, s, d) INTO 5 BUCKETS`, KEYS);
    const buckets = (table) =>
      `SELECT k, regexp_extract(input_file_name(), '/([0-9]+_0_)?part-', 1), regexp_extract(input_file_name(), '_([0-9]{5})[.]c000', 1) FROM ${table} ORDER BY k`;
    const written = await ask(spark, buckets(name));
    expect(new Set(written.map(([, , bucket]) => bucket)).size).toBe(5);
    expect(await ask(spark, buckets(`${name}_other`))).toEqual(written);
    expect(await ask(skep, buckets(`${name}_other`))).toEqual(written);
  });

  test("Spark joins Skep's buckets to its own without a shuffle", async () => {
    await crossed(
      'joined',
      '(k INT, s STRING, d DATE) USING parquet CLUSTERED BY (k) SORTED BY (k) INTO 3 BUCKETS',
      KEYS,
    );
    const query = 'SELECT /*+ MERGE(a) */ a.k FROM joined a JOIN joined_other b ON a.k = b.k';
    expect((await ask(spark, `EXPLAIN ${query}`)).join()).not.toContain('Exchange');
    expect(await ask(spark, query)).toHaveLength(40);
  });

  test('partition folders have the same names', async () => {
    const values = ['a b', 'a/b', '50%', 'x=y:z', '..', '#[1]{2}^*?', '"\\\\', ''].map(
      (text, i) => `(${i}, '${text}')`,
    );
    const rows = `SELECT a, s, TIMESTAMP '2024-01-02 03:04:05.6', 1.5 FROM VALUES ${values.join(', ')} v(a, s)`;
    await crossed(
      'parts',
      '(a INT, s STRING, t TIMESTAMP, n DECIMAL(4, 2)) USING parquet PARTITIONED BY (s, t, n)',
      rows,
    );
    const folders = (writer) =>
      readdirSync(join(folder, 'parts', writer), { recursive: true })
        .filter((path) => /n=[^/]*$/.test(path))
        .sort();
    expect(folders('skep')).toEqual(folders('spark'));
    const written = await ask(spark, 'SELECT * FROM parts ORDER BY a');
    expect(written).toHaveLength(values.length);
    for (const client of [skep, spark]) {
      await ask(client, 'MSCK REPAIR TABLE parts_other');
      expect(await ask(client, 'SELECT * FROM parts_other ORDER BY a')).toEqual(written);
    }
  });
});
