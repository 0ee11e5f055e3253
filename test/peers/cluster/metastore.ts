import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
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
