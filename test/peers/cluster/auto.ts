import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { resultText } from '../../support/sql.js';
import { bothPeers, useDatabase, withSkep } from './fixture.js';

const REFLECT = "reflect('java.lang.String', 'valueOf', 7)";

export function autoSuite(cluster) {
  const skep = useDatabase(cluster, 'auto', () => ({ 'skep.engine.auto.maxInputSize': '100k' }));
  let auto;
  /** The engine that ran it, as the log says, and its answer. */
  async function placed(sql, client = auto) {
    const result = await client.run(sql);
    return `${/^INFO Engine: (\w+)/.exec(result.logs.findLast((line) => line.startsWith('INFO Engine')))?.[1]}: ${resultText(result)}`;
  }
  beforeAll(async () => {
    auto = skep.connect('auto');
    await auto.run(
      'CREATE TABLE events PARTITIONED BY (size) AS SELECT id, md5(string(id)) AS tag, if(id < 10, "small", "large") AS size FROM range(20000)',
    );
  });

  test('one session runs a small query here, and a large one and reflect() on the cluster', async () => {
    expect(await placed("SELECT sum(id) FROM events WHERE size = 'small'")).toBe('embedded: 45');
    expect(await placed('SELECT sum(id) FROM events')).toBe('spark: 199990000');
    expect(await placed(`SELECT ${REFLECT}`)).toBe('spark: 7');
  });

  test('EXPLAIN names the engine and the reason', async () => {
    expect(await auto.text("EXPLAIN SELECT id FROM events WHERE size = 'small'")).toMatch(
      /^== Engine ==\nembedded, because its input, [\d.]+ \w+, is within 100 KiB.*FileScan/s,
    );
    expect(await auto.text('EXPLAIN SELECT id FROM events')).toMatch(
      /^== Engine ==\nspark, because its input is over 100 KiB.*Physical Plan/s,
    );
    expect(await auto.text(`EXPLAIN SELECT ${REFLECT}`)).toMatch(
      /^== Engine ==\nspark, because .*the function reflect/,
    );
  });

  test('settings, views, functions and variables follow a statement to the cluster', async () => {
    const client = skep.connect('auto');
    const folder = join(cluster.folder, skep.database);
    mkdirSync(folder);
    writeFileSync(join(folder, 'names.csv'), "3;it's\n");
    await client.all(
      'SET spark.sql.ansi.enabled=false',
      "CREATE TEMP VIEW lax AS SELECT id, CAST('x' AS int) AS bad FROM events",
      'RESET spark.sql.ansi.enabled',
      'CREATE TEMP VIEW odd (n, bad) AS SELECT * FROM lax WHERE id % 2 = 1',
      `CREATE TEMP VIEW names (n bigint, name string) USING csv OPTIONS (path '${folder}', sep ';')`,
      'CREATE TEMP FUNCTION twice(x bigint) RETURNS bigint RETURN x * 2',
      'CREATE TEMPORARY MACRO next(x bigint) x + 1',
      'DECLARE wanted = 3',
      "SET TIME ZONE 'Asia/Tokyo'",
      'USE default',
    );
    const sql =
      'SELECT next(twice(n)), bad, name, timestamp_seconds(0), current_database() FROM odd JOIN names USING (n) WHERE n = wanted';
    expect(await placed(sql, client)).toBe("spark: 7, NULL, it's, 1970-01-01 09:00:00, default");
    await client.all(
      'SET VAR wanted = 4',
      'DROP VIEW names',
      'CREATE OR REPLACE TEMP VIEW lax AS SELECT 5L AS id, 0 AS bad',
    );
    expect(await placed(`SELECT n, wanted, ${REFLECT} FROM odd`, client)).toBe('spark: 5, 4, 7');
    await expect(
      client.run(`SELECT ${REFLECT} FROM range(1) WHERE EXISTS (SELECT ${REFLECT} FROM names)`),
    ).rejects.toThrow('[TABLE_OR_VIEW_NOT_FOUND]');
  });

  test('a temporary view that needs Spark lives there, and takes its readers there', async () => {
    await auto.all('CREATE TABLE hidden AS SELECT 0 AS x', `CREATE TEMP VIEW hidden AS SELECT ${REFLECT} AS x`);
    expect(await placed('SELECT x FROM hidden')).toBe('spark: 7');
    await auto.run('DROP VIEW hidden');
    expect(await placed('SELECT x FROM hidden')).toBe('embedded: 0');
  });

  test("each side's caches are fresh after the other's write", async () => {
    await auto.all('CREATE TABLE totals AS SELECT 1L AS n', 'CACHE TABLE totals');
    await skep.spark.run('CACHE TABLE totals');
    const both = async () => [
      await placed('SELECT sum(n) FROM totals'),
      await placed(`SELECT sum(n) FROM totals WHERE ${REFLECT} = '7'`),
    ];
    expect(await both()).toEqual(['embedded: 1', 'spark: 1']);
    expect(await placed('INSERT INTO totals VALUES (10)')).toBe('embedded: ');
    expect(await both()).toEqual(['embedded: 11', 'spark: 11']);
    expect(await placed('INSERT INTO totals SELECT count(tag) FROM events')).toBe('spark: ');
    expect(await both()).toEqual(['embedded: 20011', 'spark: 20011']);
    expect(await skep.spark.text('SELECT sum(n) FROM totals')).toBe('20011');
  });

  test('tables, formats, syntax and settings that only Spark has go there', async () => {
    await skep.spark.run("CREATE TABLE sequenced STORED AS sequencefile AS SELECT 'a' AS s");
    expect(await placed('SELECT * FROM sequenced')).toBe('spark: a');
    expect(await placed("CREATE TABLE written USING orc AS SELECT 'b' AS s")).toBe('spark: ');
    expect(await placed('SELECT * FROM written')).toBe('embedded: b');
    expect(await placed("SELECT string(TIME '12:30:00')")).toBe('spark: 12:30:00');
    const legacy = skep.connect('auto');
    await legacy.run('SET spark.sql.legacy.useV1Command=true');
    expect(await placed('SELECT 1', legacy)).toBe('spark: 1');
  });

  test('a large statement that Spark cannot run stays here', async () => {
    const module = join(cluster.folder, `${skep.database}.mjs`);
    writeFileSync(module, "export const half = { params: ['bigint'], returns: 'bigint', evaluate: (n) => n / 2n };");
    await auto.run(`CREATE TEMPORARY FUNCTION half AS 'half' USING FILE '${module}'`);
    expect(await placed('SELECT half(max(id)) FROM events')).toBe('embedded: 9999');
  });

  test('current_user() is never that of the cluster', async () => {
    await auto.run('CREATE VIEW own AS SELECT id, current_user() AS who FROM events');
    expect(await placed('SELECT max(who), sum(id) FROM own')).toBe('embedded: tester, 199990000');
    expect(await skep.spark.text('SELECT current_user()')).toBe('tester');
    for (const sql of ['SELECT * FROM own', 'DECLARE me = current_user']) {
      await expect(skep.spark.run(sql)).rejects.toThrow('[EMBEDDED_ONLY]');
    }
  });

  test("a second Skep sees the first one's writes: here at once, and on the cluster after REFRESH TABLE", () =>
    withSkep(bothPeers(cluster), async ({ connect }) => {
      const [other, table] = [connect('auto'), `${skep.database}.common`];
      const [small, remote] = [`SELECT count(x) FROM ${table}`, `SELECT count(x), ${REFLECT} FROM ${table}`];
      await auto.run('CREATE TABLE common AS SELECT 0 AS x');
      await other.run(`CACHE TABLE ${table}`);
      expect(await placed(remote, other)).toBe('spark: 1, 7');
      await auto.run('INSERT INTO common VALUES (1)');
      expect(await placed(small, other)).toBe('embedded: 2');
      await other.run(`REFRESH TABLE ${table}`);
      expect(await placed(remote, other)).toBe('spark: 2, 7');
      const append = async (client) => {
        for (let i = 0; i < 5; i++) await client.run(`INSERT INTO ${table} VALUES (2)`);
      };
      await Promise.all([append(auto), append(other)]);
      expect([await placed(small), await placed(small, other)]).toEqual(['embedded: 12', 'embedded: 12']);
    }));

  test("a global view is not taken for another server's of the same name", () =>
    withSkep(bothPeers(cluster), async ({ connect }) => {
      const [other, sql] = [connect('auto'), `SELECT x, ${REFLECT} FROM global_temp.same`];
      await auto.run('CREATE GLOBAL TEMP VIEW same AS SELECT 1 AS x');
      await other.run('CREATE GLOBAL TEMP VIEW same AS SELECT 2 AS x');
      expect([await auto.text(sql), await other.text(sql), await auto.text(sql)]).toEqual(['1, 7', '2, 7', '1, 7']);
    }));

  test('a mistake is an error here', async () => {
    await expect(auto.run('SELECT nothing FROM events')).rejects.toThrow('[UNRESOLVED_COLUMN');
  });
}
