import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { setPassword } from '../../src/server/auth/password-file.js';
import { useServer } from '../support/listening.js';

const DENIED = { sqlState: '42501' };

/** Every statement that reads a path, with `@` for it. */
const READS = [
  'SELECT * FROM csv.`@`',
  'SELECT * FROM text.`@/*`',
  'SELECT * FROM text.`file://@/a.csv`',
  "CREATE TABLE probe (a STRING) USING csv LOCATION '@'",
  "CREATE TABLE probe USING csv OPTIONS (path '@')",
  "CREATE EXTERNAL TABLE probe (a STRING) STORED AS TEXTFILE LOCATION '@'",
  "CREATE TABLE probe LIKE plain LOCATION '@'",
  "CREATE TEMPORARY VIEW probe USING csv OPTIONS (path '@')",
  "LOAD DATA LOCAL INPATH '@/a.csv' INTO TABLE plain",
  "LOAD DATA LOCAL INPATH '@/*' INTO TABLE plain",
  "ALTER TABLE plain SET LOCATION '@'",
  "ALTER TABLE parted ADD PARTITION (p = 2) LOCATION '@'",
  "ALTER TABLE parted PARTITION (p = 1) SET LOCATION '@'",
];

const WRITES = [
  "INSERT OVERWRITE DIRECTORY '@' USING csv SELECT 1",
  "INSERT OVERWRITE LOCAL DIRECTORY '@' SELECT 1",
  "INSERT OVERWRITE DIRECTORY USING csv OPTIONS (path '@') SELECT 1",
  "CREATE TABLE probe LOCATION '@/new' AS SELECT 1 AS a",
  "CREATE DATABASE probe LOCATION '@'",
  "ALTER DATABASE other SET LOCATION '@'",
  "LOAD DATA INPATH '@/a.csv' INTO TABLE plain",
];

const CHANGES = [
  'CREATE DATABASE probe',
  'DROP DATABASE other',
  "ALTER DATABASE other SET DBPROPERTIES ('a' = 'b')",
  'CREATE TABLE probe (a INT)',
  'CREATE TABLE probe AS SELECT 1 AS a',
  'CREATE TABLE probe LIKE plain',
  'DROP TABLE plain',
  'TRUNCATE TABLE plain',
  'DELETE FROM columnar',
  "UPDATE columnar SET a = 'y'",
  'MERGE INTO columnar USING parted ON columnar.a = parted.a WHEN MATCHED THEN DELETE',
  "LOAD DATA LOCAL INPATH '@' INTO TABLE plain",
  'BEGIN DROP TABLE plain; END',
  'DROP FUNCTION kept',
  "INSERT INTO plain VALUES ('x')",
  "WITH x AS (SELECT 'x') INSERT OVERWRITE plain SELECT * FROM x",
  "FROM range(1) INSERT INTO plain SELECT 'x' INSERT INTO parted SELECT 'x', 1",
  `EXECUTE IMMEDIATE 'DROP TABLE plain'`,
  'ALTER TABLE plain RENAME TO probe',
  'ALTER TABLE plain ADD COLUMNS (b INT)',
  "ALTER TABLE plain SET TBLPROPERTIES ('a' = 'b')",
  "COMMENT ON TABLE plain IS 'x'",
  'ALTER TABLE parted DROP PARTITION (p = 1)',
  'MSCK REPAIR TABLE parted',
  'ANALYZE TABLE plain COMPUTE STATISTICS',
  'CREATE VIEW probe AS SELECT 1 AS a',
  'ALTER VIEW seen AS SELECT 2 AS a',
  'ALTER VIEW seen RENAME TO probe',
  'DROP VIEW seen',
  'CREATE GLOBAL TEMP VIEW probe AS SELECT 1 AS a',
  'CREATE FUNCTION probe() RETURNS INT RETURN 1',
];

async function furnish(server) {
  for (const name of ['open', 'shelf', 'open-not']) {
    mkdirSync(join(server.folder, name));
    writeFileSync(join(server.folder, name, 'a.csv'), `${name}\n`);
  }
  const client = await server.open({ user: 'root' });
  await client.query('CREATE DATABASE other');
  await client.query('CREATE TABLE plain (a STRING) STORED AS TEXTFILE');
  await client.query('CREATE TABLE parted (a STRING) PARTITIONED BY (p INT) STORED AS TEXTFILE');
  await client.query("INSERT INTO parted VALUES ('x', 1)");
  await client.query("CREATE TABLE columnar AS SELECT 'x' AS a");
  await client.query('CREATE VIEW seen AS SELECT 1 AS a');
  await client.query('CREATE FUNCTION kept() RETURNS INT RETURN 1');
}

describe('a server with authentication', () => {
  const server = useServer((folder) => {
    writeFileSync(join(folder, 'anyone.mjs'), 'export default () => true');
    return {
      'hive.server2.authentication': 'CUSTOM',
      'hive.server2.custom.authentication.class': join(folder, 'anyone.mjs'),
      'skep.access.allowedPaths': join(folder, 'open'),
      'skep.access.readablePaths': join(folder, 'shelf'),
      'skep.access.administrators': 'root',
      'skep.access.readOnlyUsers': 'Viewer',
    };
  });
  const at = (...parts) => join(server.folder, ...parts);
  const run = async (sql, path = '', user = 'ann') => (await server.open({ user })).rows(sql.replace('@', path));
  beforeAll(async () => {
    await furnish(server);
    symlinkSync(at('open-not'), at('open', 'link'));
    symlinkSync(at('open-not', 'unborn'), at('open', 'dangling'));
    mkdirSync(at('open', 'mixed'));
    symlinkSync(at('open-not', 'a.csv'), at('open', 'mixed', 'a.csv'));
  });

  test.each([...READS, ...WRITES])('refuses a path off the list, however it is spelled: %s', async (sql) => {
    for (const path of [at('open-not'), `${at('open')}/../open-not`, at('open', 'link')]) {
      await expect(run(sql, path), path).rejects.toMatchObject(DENIED);
    }
    expect(readdirSync(at('open-not'))).toEqual(['a.csv']);
  });

  test.each(WRITES)('refuses to write where it may only read: %s', async (sql) => {
    await expect(run(sql, at('shelf'))).rejects.toMatchObject(DENIED);
  });

  test('serves the listed folders', async () => {
    expect(await run('SELECT * FROM csv.`@`', at('shelf'))).toEqual([['shelf']]);
    await run("INSERT OVERWRITE DIRECTORY '@' USING csv SELECT 'out'", at('open', 'out'));
    expect(await run('SELECT * FROM csv.`@`', at('open', 'out'))).toEqual([['out']]);
  });

  test('a table over a readable folder cannot be written', async () => {
    await run("CREATE TABLE shelved (a STRING) STORED AS TEXTFILE LOCATION '@'", at('shelf'));
    await run('CREATE TABLE mixed (a STRING) PARTITIONED BY (p INT) STORED AS TEXTFILE');
    await run("ALTER TABLE mixed ADD PARTITION (p = 1) LOCATION '@'", at('shelf')).catch((error) =>
      expect(error).toMatchObject(DENIED),
    );
    await expect(run("INSERT OVERWRITE shelved VALUES ('x')")).rejects.toMatchObject(DENIED);
    for (const sql of [
      "INSERT INTO mixed VALUES ('x', 1)",
      'TRUNCATE TABLE mixed',
      'DROP TABLE mixed',
      'DROP TABLE shelved',
    ]) {
      await run(sql).catch((error) => expect(error).toMatchObject(DENIED));
      expect(readdirSync(at('shelf')), sql).toEqual(['a.csv']);
    }
  });

  test('links inside a listed folder, and globs, do not lead out of it', async () => {
    for (const sql of [
      'SELECT * FROM csv.`@/mixed`',
      'SELECT * FROM csv.`@/l*/a.csv`',
      'SELECT * FROM csv.`@/{..,x}/open-not/a.csv`',
    ]) {
      await expect(run(sql, at('open')), sql).rejects.toThrow(/INSUFFICIENT_PERMISSIONS|PATH_NOT_FOUND/);
    }
    await expect(run("LOAD DATA LOCAL INPATH '@' INTO TABLE plain", at('open', 'mixed'))).rejects.toMatchObject(DENIED);
    await expect(run(WRITES[0], at('open', 'dangling'))).rejects.toMatchObject(DENIED);
    expect(existsSync(at('open-not', 'unborn'))).toBe(false);
  });

  test("an Avro table's schema file is held to the list", async () => {
    const schema = JSON.stringify({ type: 'record', name: 'r', fields: [{ name: 'hidden', type: 'int' }] });
    const sql = `CREATE TABLE avro STORED AS AVRO TBLPROPERTIES ('avro.schema.url' = 'file://@')`;
    for (const path of [at('off.avsc'), at('open', 'on.avsc')]) writeFileSync(path, schema);
    await expect(run(sql, at('off.avsc'))).rejects.toMatchObject(DENIED);
    await run(sql, at('open', 'on.avsc'));
    expect(await run('SHOW COLUMNS IN avro')).toEqual([['hidden']]);
  });

  test('names and partition values do not lead out of the warehouse', async () => {
    const up = '../../../open-not/made';
    await run('CREATE TABLE named (a INT) PARTITIONED BY (p STRING)');
    await run(`INSERT INTO named VALUES (1, '/../${up}'), (2, '..')`);
    for (const sql of ['CREATE TABLE `@` (a INT)', 'CREATE DATABASE `@`', 'ALTER TABLE named RENAME TO `@`'])
      await expect(run(sql, up), sql).rejects.toThrow();
    expect(await run('SELECT p FROM named ORDER BY a')).toEqual([[`/../${up}`], ['..']]);
    expect(readdirSync(at('open-not'))).toEqual(['a.csv']);
  });

  test('only administrators run code', async () => {
    writeFileSync(at('open', 'code.mjs'), 'export const twice = (n) => 2 * n;');
    const transform = "SELECT TRANSFORM(id) USING 'cat' AS (a) FROM range(1)";
    await run(`CREATE VIEW scripted AS ${transform}`, '', 'root');
    expect(await run(transform, '', 'root')).toEqual([['0']]);
    for (const sql of [
      transform,
      'SELECT * FROM scripted',
      `SELECT (SELECT max(a) FROM (${transform}))`,
      "CREATE TEMPORARY FUNCTION twice AS 'twice' USING FILE '@'",
      "CREATE TABLE probe (a INT) ROW FORMAT SERDE '@#twice'",
      "ALTER TABLE plain SET SERDE '@#twice'",
      `CREATE TABLE probe AS ${transform}`,
    ]) {
      await expect(run(sql, at('open', 'code.mjs')), sql).rejects.toMatchObject(DENIED);
    }
  });

  test("the server's environment is not for everyone", async () => {
    const outcome = await run(`SELECT '\${env:PATH}'`).catch((error) => error.message);
    expect(String(outcome)).not.toContain(process.env.PATH);
  });

  test.each([...CHANGES, WRITES[0]])('a read-only user cannot %s', async (sql) => {
    await expect(run(sql, at('open', 'out'), 'viewer')).rejects.toThrow('viewer is read-only');
  });

  test('a read-only user can query, with temporary views and settings', async () => {
    const viewer = await server.open({ user: 'viewer' });
    await viewer.query('SET spark.sql.ansi.enabled=false');
    await viewer.query('CREATE TEMP VIEW mine AS SELECT * FROM parted');
    expect(await viewer.rows('SELECT * FROM mine')).toEqual([['x', 1]]);
    await viewer.query('DROP VIEW mine');
  });
});

describe('a server beyond loopback with no authentication', () => {
  // The system reads this as 127.0.0.1, and Skep as an address that it cannot vouch for.
  const server = useServer({ 'hive.server2.thrift.bind.host': '127.1' });

  test('warns, and holds its clients to the rules', async () => {
    expect(server.logs.join('')).toContain('NO AUTHENTICATION while listening on 127.1');
    writeFileSync(join(server.folder, 'a.csv'), 'a\n');
    const client = await server.open();
    await expect(client.query(`SELECT * FROM csv.\`${server.folder}/a.csv\``)).rejects.toMatchObject(DENIED);
    await expect(client.query("SELECT TRANSFORM(1) USING 'cat'")).rejects.toMatchObject(DENIED);
  });
});

describe('the default server, on loopback with no authentication', () => {
  const server = useServer({ 'hive.server2.keystore.password': 'store-secret' });
  const run = async (sql, path = '') => (await server.open()).rows(sql.replace('@', path));
  beforeAll(() => furnish(server));

  test('reads any path', async () => {
    expect(await run('SELECT * FROM csv.`@`', join(server.folder, 'open-not'))).toEqual([['open-not']]);
  });

  test("but not Skep's own state, nor a folder that holds it", async () => {
    const data = join(server.folder, 'data');
    symlinkSync(join(data, 'metastore.db'), join(server.folder, 'shelf', 'link.txt'));
    for (const path of [join(data, 'metastore.db'), join(data, 'meta*'), data, join(server.folder, 'shelf')]) {
      await expect(run('SELECT * FROM text.`@`', path), path).rejects.toMatchObject(DENIED);
    }
    for (const path of [data, server.folder]) await expect(run(WRITES[0], path)).rejects.toMatchObject(DENIED);
  });

  test('and shows no secret setting', async () => {
    const key = 'hive.server2.keystore.password';
    for (const sql of ['SET', 'SET -v', `SET ${key}`, `SELECT '\${${key}}'`, `SELECT '\${hiveconf:${key}}'`]) {
      expect(String(await run(sql).catch((error) => error.message))).not.toContain('store-secret');
    }
  });
});

describe('a server whose keys lie in a listed folder', () => {
  const server = useServer(async (folder) => {
    await setPassword(join(folder, 'keys', 'users'), 'ann', 'x');
    return {
      'hive.server2.authentication': 'FILE',
      'skep.auth.passwordFile': join(folder, 'keys', 'users'),
      'skep.access.allowedPaths': join(folder, 'keys'),
      'skep.access.administrators': 'ann',
    };
  });

  test('keeps them from administrators too', async () => {
    const client = await server.open();
    await client.query('CREATE TABLE plain (a STRING) STORED AS TEXTFILE');
    for (const sql of ['SELECT * FROM text.`@/users`', "LOAD DATA INPATH '@/u*' INTO TABLE plain", WRITES[0]])
      await expect(client.query(sql.replace('@', join(server.folder, 'keys'))), sql).rejects.toThrow(
        "Skep's own state",
      );
  });
});
