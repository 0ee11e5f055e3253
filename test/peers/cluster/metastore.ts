import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { MetastoreClient } from '../../../src/catalog/hive/client.js';
import { toMap } from '../../../src/catalog/hive/parameters.js';
import { EMPTY_STORAGE } from '../../../src/catalog/hive/storage.js';
import { LAZY_SIMPLE_SERDE, TEXT_INPUT } from '../../../src/catalog/hive-classes.js';
import { HiveMetastore } from '../../../src/wire/generated/hive-metastore.js';
import { HiveClient } from '../../support/hive-client.js';
import { siteXml } from '../../support/metastore/index.js';
import { startRelay } from '../../support/relay.js';
import { startSkep } from '../../support/server.js';
import { useDatabase, withSkep } from './fixture.js';

export function metastoreSuite(cluster) {
  let relays;
  beforeAll(async () => {
    relays = [await startRelay(cluster.metastore.port), await startRelay(cluster.metastore.port)];
  });
  afterEach(() => {
    for (const relay of relays) Object.assign(relay, { state: 'open', sent: '' }).cut();
  });
  afterAll(() => Promise.all(relays.map((relay) => relay.stop())));
  const through = (...some) => ({
    'hive.metastore.uris': some.map(({ port }) => `thrift://127.0.0.1:${port}`).join(','),
    'hive.metastore.client.connect.retry.delay': '10ms',
  });
  const skep = useDatabase(cluster, 'client', () => ({
    ...through(relays[0]),
    'hive.metastore.batch.retrieve.max': 10,
  }));

  test('partitions are written and read a page at a time', async () => {
    await skep.here.run(`CREATE TABLE many PARTITIONED BY (n, day, s) AS
      SELECT id, CAST(id - 5 AS int) AS n, date_add('2024-01-01', CAST(id AS int)) AS day, 'v"' || id AS s FROM range(25)`);
    expect(relays[0].count('add_partitions_req')).toBe(3);
    relays[0].sent = '';
    expect(await skep.here.text('SELECT count(*), sum(n) FROM many')).toBe('25, 175');
    expect(relays[0].count('get_partitions_by_names')).toBe(3);
  });

  test.each([
    ['n = -5', '0', '(n = -5)', 0],
    ['n IN (1, 12)', '6; 17', '(n = 1 or n = 12)', 0],
    ['n > 8 AND n <= 10', '14; 15', '(n > 8) and (n <= 10)', 0],
    ["day >= '2024-01-24'", '23; 24', '(day >= 2024-01-24)', 0],
    // No filter can hold this text, so names are listed and one record is fetched.
    [`s = 'v"7'`, '7', 'get_partition_names', 1],
    ['n >= 8', '13; 14; 15; 16; 17; 18; 19; 20; 21; 22; 23; 24', '(n >= 8)', 2],
  ])('the metastore prunes by %s', async (condition, ids, request, pages) => {
    expect(await skep.here.text(`SELECT id FROM many WHERE ${condition} ORDER BY id`)).toBe(ids);
    expect([relays[0].count(request), relays[0].count('get_partitions_by_names')]).toEqual([1, pages]);
  });

  const SOURCE = {
    'spark.sql.sources.provider': 'parquet',
    'spark.sql.sources.schema': '{"type":"struct","fields":[{"name":"s","type":"string","nullable":true}]}',
  };
  /** A table as another program would record it, over a folder with one line of text. */
  async function record(name, { parameters = {}, options = {}, serde = LAZY_SIMPLE_SERDE }) {
    const folder = join(cluster.folder, skep.database, name);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'data'), 'text\n');
    const sd = {
      ...EMPTY_STORAGE,
      cols: [{ name: 's', type: 'string' }],
      location: `file:${folder}`,
      inputFormat: TEXT_INPUT,
      serdeInfo: { serializationLib: serde, parameters: toMap(options) },
    };
    const tbl = { dbName: skep.database, tableName: name, tableType: 'EXTERNAL_TABLE', partitionKeys: [], sd };
    const client = new MetastoreClient(skep.runtime.settings);
    await client
      .write(HiveMetastore.create_table, { tbl: { ...tbl, parameters: toMap({ EXTERNAL: 'TRUE', ...parameters }) } })
      .finally(() => client.close());
  }

  test.each([
    ['delta', { parameters: { ...SOURCE, 'spark.sql.sources.provider': 'delta' } }, 'delta tables'],
    ['iceberg', { parameters: { table_type: 'ICEBERG' } }, 'iceberg tables'],
    ['serde', { serde: 'com.example.OwnSerDe' }, 'the SerDe com.example.OwnSerDe'],
    ['hdfs', { parameters: SOURCE, options: { path: 'hdfs://localhost/t' } }, 'hdfs://localhost/t, which is not on'],
    ['s3', { parameters: SOURCE, options: { path: 's3a://bucket/t' } }, 's3a://bucket/t, which is not on'],
  ])('the %s table is listed and described, and neither read nor written', async (name, parts, reason) => {
    await record(name, parts);
    expect(await skep.here.text(`SHOW TABLES LIKE '${name}'`)).toContain(name);
    expect(await skep.here.text(`DESCRIBE EXTENDED ${name}`)).toMatch(/^s, string/);
    for (const sql of [`SELECT * FROM ${name}`, `SELECT count(*) FROM ${name}`, `INSERT INTO ${name} VALUES ('a')`]) {
      await expect(skep.here.run(sql)).rejects.toThrow(reason);
    }
  });

  test("a table that Hive 4 has made external still owns its files, and is renamed without Hive's help", async () => {
    const parameters = { TRANSLATED_TO_EXTERNAL: 'TRUE', 'external.table.purge': 'TRUE' };
    await record('translated', { parameters });
    relays[0].sent = '';
    await skep.here.run('ALTER TABLE translated RENAME TO moved');
    expect([relays[0].count('alter_table'), relays[0].count('TRANSLATED_TO_EXTERNAL')]).toEqual([2, 1]);
    expect(await skep.here.text('SELECT * FROM moved')).toBe('text');
    expect(await skep.here.text('DESCRIBE EXTENDED moved')).toMatch(/Type, MANAGED.*\.db\/moved/s);
  });

  test('a mount makes a remote location readable', async () => {
    const parameters = { ...SOURCE, 'spark.sql.sources.provider': 'csv' };
    await record('mounted', { parameters, options: { path: 'hdfs://localhost/site/mounted' } });
    const mounts = { 'skep.storage.mounts': `hdfs://localhost/site=${join(cluster.folder, skep.database)}` };
    await withSkep({ ...through(relays[0]), ...mounts }, async ({ connect }) =>
      expect(await connect().text(`SELECT * FROM ${skep.database}.mounted`)).toBe('text'),
    );
  });

  test('reads and writes go on after the connections break', async () => {
    await skep.here.run('SHOW TABLES');
    relays[0].cut();
    expect(await skep.here.text('SHOW TABLES')).toContain('many');
    relays[0].cut();
    await skep.runtime.catalog.createDatabase({
      name: `${skep.database}_2`,
      location: join(cluster.folder, 'two'),
      owner: '',
      properties: {},
    });
    expect(relays[0].count('create_database')).toBe(1);
  });

  test('a write whose reply is lost is not sent again', async () => {
    relays[0].cutAfter = 'create_table';
    await expect(skep.here.run('CREATE VIEW once AS SELECT 1 AS x')).rejects.toThrow(
      /METASTORE_UNAVAILABLE.*may or may not/s,
    );
    expect(relays[0].count('create_table')).toBe(1);
  });

  test('it fails over, names every address when all are down, and comes back', () =>
    withSkep(through(...relays), async ({ connect }) => {
      const { text } = connect();
      Object.assign(relays[0], { state: 'down' }).cut();
      expect(await text('SHOW DATABASES')).toContain('default');
      expect(relays[1].count('get_all_databases')).toBe(1);
      Object.assign(relays[1], { state: 'down' }).cut();
      const error = await text('SHOW DATABASES').catch((failure) => failure);
      expect(error.errorClass).toBe('METASTORE_UNAVAILABLE');
      for (const { port } of relays) expect(error.message).toContain(`127.0.0.1:${port}`);
      relays[0].state = 'open';
      expect(await text('SHOW DATABASES')).toContain('default');
    }));

  test('a metastore that does not answer times out', async () => {
    relays[1].state = 'silent';
    const opening = withSkep(
      { ...through(relays[1]), 'hive.metastore.client.socket.timeout': '200ms' },
      async () => undefined,
    );
    await expect(opening).rejects.toThrow(`no answer from 127.0.0.1:${relays[1].port} within 200 ms`);
  });

  test("a site's hive-site.xml is enough for a server", async () => {
    const conf = join(cluster.folder, skep.database, 'conf');
    mkdirSync(conf, { recursive: true });
    writeFileSync(join(conf, 'hive-site.xml'), siteXml({ 'hive.metastore.uris': cluster.metastore.uri }));
    const server = await startSkep({ env: { SPARK_CONF_DIR: conf } });
    try {
      const client = await HiveClient.open(server.port);
      expect(await client.rows(`SELECT count(*) FROM ${skep.database}.many`)).toEqual([[25n]]);
      const { rows } = await client.metadata('GetTables', { schemaName: skep.database, tableName: 'many' });
      expect(rows.map((row) => row.slice(2, 4))).toEqual([['many', 'TABLE']]);
      client.drop();
    } finally {
      await server.stop();
    }
  });
}
