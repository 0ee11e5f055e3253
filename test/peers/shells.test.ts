// beeline against real Spark, and with the stores and tickets that real tools make.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { lacksProgram, startKdc } from '../support/daemons.js';
import { ENDLESS, listening, tlsSettings, useServer } from '../support/listening.js';
import { lacks, mustRun, run, type SparkServer, startSpark } from '../support/peers.js';
import { scratchFolder, supervise } from '../support/server.js';
import { BEELINE, useShells } from '../support/shells.js';

const { beeline, sparkSql, options } = useShells();
const PLAIN = ['--silent', '--outputformat=plain', '--showHeader=false'];

describe.skipIf(lacks('java', 'python'))('against Spark', () => {
  let spark: SparkServer;
  beforeAll(async () => {
    spark = await startSpark({ memory: '1g' });
  });
  afterAll(() => spark?.stop());

  test.each(['vertical', 'json', 'plain'])('%s is the same from Spark as from this process', async (format) => {
    const sql = `SELECT 1Y a, 9223372036854775807 b, 1e10F c, 0.1D d, 1E-9BD e, NULL f, X'41' g, '蜂,"' h, true i,
      DATE'2020-01-02' j, TIMESTAMP'2020-01-02 03:04:05.12' k, array(1, NULL) l, map('k', named_struct('x', 'y')) m;
      USE default; SELECT \${n} + id AS id FROM range(25000) ORDER BY 1`;
    const args = ['-S', `--outputformat=${format}`, '--hivevar', 'n=5', '-e', sql];
    const [theirs, ours] = await Promise.all([sparkSql([spark.url, ...args]), sparkSql(args)]);
    expect([theirs.code, theirs.stdout]).toEqual([0, ours.stdout]);
    expect(ours.stdout).toContain('25004');
  });

  test('settings, listings and errors', async () => {
    const input = `CREATE TEMP VIEW v AS SELECT \${k} AS n;\n!tables v\n!columns v\nSELECT * FROM v;\nSELECT nope;`;
    const { code, stdout, stderr } = await beeline(['-u', `${spark.url}/default?k=7`, ...PLAIN], input);
    expect(code).toBe(2);
    expect(stdout).toMatch(/^.*\tv\tVIEW\t.*\n.*\tv\tn\t4\tINT\t.*\n7\n$/);
    expect(stderr).toMatch(/^Error: \[UNRESOLVED_COLUMN/);
    expect(stderr).not.toContain('\tat ');
  });

  test('SIGINT cancels', async () => {
    const child = spawn(BEELINE, ['-u', spark.url, ...PLAIN, '--verbose', '-e', ENDLESS], options);
    supervise(child);
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([130, null]);
  });
});

describe.skipIf(lacks('java', 'openssl'))('over TLS', () => {
  const server = useServer(tlsSettings);
  const select = (port, parameters) =>
    beeline(['-u', `jdbc:hive2://localhost:${port}/;ssl=true;${parameters}`, ...PLAIN, '-e', 'SELECT 1']);

  test.each(['PEM', 'JKS', 'PKCS12'])('a trust store in %s', async (type) => {
    const name = type === 'PEM' ? 'cert.pem' : `trust.${type}`;
    const args = `-importcert -noprompt -file cert.pem -storepass changeit -storetype ${type} -keystore ${name}`;
    if (type !== 'PEM') await mustRun('keytool', args.split(' '), { cwd: server.folder });
    const store = `sslTrustStore=${server.folder}/${name};trustStorePassword=changeit`;
    expect(await select(server.port, store)).toEqual({ code: 0, stdout: '1\n', stderr: '' });
    expect((await select(server.httpPort, `${store};transportMode=http`)).stdout).toBe('1\n');
  });

  test('an unknown certificate, and a store that cannot be opened', async () => {
    expect((await select(server.port, '')).stderr).toContain('self-signed certificate');
    const wrong = await select(server.port, `sslTrustStore=${server.folder}/keystore.p12;trustStorePassword=no`);
    expect(wrong.stderr).toContain('Cannot use the trust store');
    expect((await select(server.port, `sslTrustStore=${server.folder}/key.pem`)).stderr).toContain('PEM, JKS or PKCS');
  });
});

test.skipIf(lacksProgram('krb5kdc', 'krb5-kdc krb5-admin-server krb5-user'))('with a Kerberos ticket', async () => {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const kdc = await startKdc(folder, ['hive/localhost', 'ann']);
  onTestFinished(() => kdc.stop().finally(() => vi.unstubAllEnvs()));
  for (const [name, value] of Object.entries(kdc.env)) vi.stubEnv(name, value);
  await kdc.kinit('ann');
  const server = await listening({
    'hive.server2.authentication': 'KERBEROS',
    'hive.server2.authentication.kerberos.principal': 'hive/localhost@EXAMPLE.COM',
    'hive.server2.authentication.kerberos.keytab': kdc.keytab('hive/localhost'),
    'hive.server2.thrift.sasl.qop': 'auth-conf',
  });
  onTestFinished(() => server.close());
  for (const rest of [`${server.port}/;saslQop=auth-conf`, `${server.httpPort}/;transportMode=http`]) {
    const args = ['-u', `jdbc:hive2://localhost:${rest};principal=hive/_HOST@EXAMPLE.COM`, ...PLAIN];
    const outcome = await run(BEELINE, [...args, '-e', 'SELECT current_user()'], {
      env: { ...options.env, ...kdc.env },
    });
    expect(outcome).toEqual({ code: 0, stdout: 'ann\n', stderr: '' });
  }
});
