// A real metastore that wants Kerberos, with a real KDC.
import { rmSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lacksProgram, startKdc } from '../../support/daemons.js';
import { HiveClient } from '../../support/hive-client.js';
import { startMetastore } from '../../support/metastore/index.js';
import { lacks } from '../../support/peers.js';
import { scratchFolder, startSkep } from '../../support/server.js';

describe.skipIf(lacks('java', 'python') || lacksProgram('krb5kdc', 'krb5-kdc'))('a metastore with Kerberos', () => {
  const folder = scratchFolder();
  let kdc;
  let metastore;
  let start;
  beforeAll(async () => {
    kdc = await startKdc(folder, ['hive/localhost', 'skep']);
    const settings = {
      'hadoop.security.authentication': 'kerberos',
      'hadoop.rpc.protection': 'privacy',
      'hive.metastore.sasl.enabled': true,
      'hive.metastore.kerberos.principal': 'hive/localhost@EXAMPLE.COM',
      'hive.metastore.kerberos.keytab.file': kdc.keytab('hive/localhost'),
    };
    start = (port) =>
      startMetastore(folder, { port, settings, javaOptions: [`-Djava.security.krb5.conf=${kdc.env.KRB5_CONFIG}`] });
    metastore = await start();
  });
  afterAll(async () => {
    await Promise.all([metastore?.stop(), kdc?.stop()]);
    rmSync(folder, { recursive: true, force: true });
  });

  async function withClient(login, work) {
    const settings = {
      'hive.metastore.uris': `thrift://localhost:${metastore.port}`,
      'hive.metastore.sasl.enabled': true,
      'hive.metastore.kerberos.principal': 'hive/_HOST@EXAMPLE.COM',
      'hive.metastore.connect.retries': 1,
      ...login,
    };
    const server = await startSkep({ settings, env: kdc.env });
    const client = await HiveClient.open(server.port);
    await work(client).finally(() => {
      client.drop();
      return server.stop();
    });
  }

  test('with no ticket, the server says why it cannot start', () =>
    expect(withClient({}, async () => undefined)).rejects.toThrow(
      /Cannot reach the Hive metastore.* with Kerberos.*credential/,
    ));

  test('it logs in from a keytab, and again after the metastore restarts', () =>
    withClient({ 'spark.kerberos.principal': 'skep', 'spark.kerberos.keytab': kdc.keytab('skep') }, async (client) => {
      await client.query('CREATE TABLE kept PARTITIONED BY (p) AS SELECT 1 AS x, 2 AS p');
      await metastore.stop('SIGTERM');
      await expect(client.query('SELECT * FROM kept')).rejects.toThrow(`localhost:${metastore.port}`);
      metastore = await start(metastore.port);
      expect(await client.rows('SELECT * FROM kept')).toEqual([[1, 2]]);
    }));

  test('it logs in from the ticket cache', async () => {
    await kdc.kinit('skep');
    await withClient({}, async (client) => expect(await client.rows('SHOW DATABASES')).toEqual([['default']]));
  });
});
