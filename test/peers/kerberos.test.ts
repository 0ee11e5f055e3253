import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { kerberosMechanism, negotiateHeader } from '../../src/wire/kerberos.js';
import { lacksProgram, startKdc } from '../support/daemons.js';
import { jdbc } from '../support/jdbc.js';
import { listening, useServer } from '../support/listening.js';
import { lacks } from '../support/peers.js';
import { scratchFolder } from '../support/server.js';

const PRINCIPAL = 'hive/localhost@EXAMPLE.COM';

describe.skipIf(lacksProgram('krb5kdc', 'krb5-kdc krb5-admin-server krb5-user'))('Kerberos', () => {
  let folder = '';
  let kdc: Awaited<ReturnType<typeof startKdc>>;
  beforeAll(async () => {
    folder = scratchFolder();
    kdc = await startKdc(folder, ['hive/localhost', 'HTTP/localhost', 'other/localhost', 'ann', 'etl/localhost']);
    for (const [name, value] of Object.entries(kdc.env)) vi.stubEnv(name, value);
    await kdc.kinit('ann');
  });
  afterAll(async () => {
    vi.unstubAllEnvs();
    await kdc.stop();
    rmSync(folder, { recursive: true });
  });

  const settings = (qop) => ({
    'hive.server2.authentication': 'KERBEROS',
    'hive.server2.authentication.kerberos.principal': PRINCIPAL,
    'hive.server2.authentication.kerberos.keytab': kdc.keytab('hive/localhost'),
    'hive.server2.authentication.spnego.principal': 'HTTP/localhost@EXAMPLE.COM',
    'hive.server2.authentication.spnego.keytab': kdc.keytab('HTTP/localhost'),
    'hive.server2.thrift.sasl.qop': qop,
  });
  const target = (more) => ({ principal: 'hive/_HOST@EXAMPLE.COM', host: 'localhost', ...more });
  const overHttp = (authorization) => ({
    transport: 'http',
    http: { path: 'cliservice', headers: async () => ({ authorization }) },
  });

  describe.each(['auth', 'auth-int', 'auth-conf'])('with the protection %s', (qop) => {
    const server = useServer(() => settings(qop));

    test('a ticket from the cache logs in, and large results pass', async () => {
      const client = await server.open({ sasl: await kerberosMechanism(target()) });
      const rows = await client.rows("SELECT current_user(), repeat('x', 1000) FROM range(2000)");
      expect([rows.length, rows[0][0]]).toEqual([2000, 'ann']);
    });

    test.skipIf(lacks('java', 'python'))('Hive JDBC logs in over both transports', async () => {
      const jaas = join(folder, 'jaas.conf');
      const entry = `com.sun.security.auth.module.Krb5LoginModule required useTicketCache=true ticketCache="${kdc.env.KRB5CCNAME}";`;
      writeFileSync(jaas, `com.sun.security.jgss.initiate { ${entry} };`);
      const flags = [
        `-Djava.security.krb5.conf=${kdc.env.KRB5_CONFIG}`,
        `-Djava.security.auth.login.config=${jaas}`,
        '-Djavax.security.auth.useSubjectCredsOnly=false',
      ];
      const http = `jdbc:hive2://localhost:${server.httpPort}/;transportMode=http;httpPath=cliservice`;
      const urls = [
        server.url,
        `${http};principal=${PRINCIPAL}`,
        `${http};principal=HTTP/localhost@EXAMPLE.COM;cookieAuth=false`,
      ];
      expect(Object.values(await jdbc('2.3', ['login', ...urls], { flags }))).toEqual(['ann', 'ann', 'ann']);
    });
  });

  describe('in any case', () => {
    const server = useServer(() => settings('auth'));

    test('a service logs in from its keytab, under its short name', async () => {
      const login = { principal: 'etl/localhost@EXAMPLE.COM', keytab: kdc.keytab('etl/localhost') };
      for (let round = 0; round < 2; round++) {
        const client = await server.open({ sasl: await kerberosMechanism(target({ login })) });
        expect(await client.rows('SELECT current_user()')).toEqual([['etl']]);
      }
    });

    test('over HTTP a ticket works once, and its cookie from then on', async () => {
      const header = await negotiateHeader(target());
      expect(await (await server.open(overHttp(header))).rows('SELECT current_user()')).toEqual([['ann']]);
      await expect(server.open(overHttp(header))).rejects.toThrow(/HTTP 401.*replay/);
    });

    test("passwords, made-up tokens and cookies, and other services' tickets are refused", async () => {
      await expect(server.open()).rejects.toThrow('this server takes Kerberos');
      await expect(server.open({ transport: 'http' })).rejects.toThrow('HTTP 401');
      await expect(server.open({ transport: 'nosasl' })).rejects.toThrow('requires authentication');
      for (const header of ['Negotiate', 'Negotiate YWJj'])
        await expect(server.open(overHttp(header))).rejects.toThrow('HTTP 401');
      const cookie = `hive.server2.auth=YW5u.${Date.now() + 60_000}.${'0'.repeat(64)}`;
      const http = { path: 'cliservice', headers: async () => ({ cookie }) };
      await expect(server.open({ transport: 'http', http })).rejects.toThrow('HTTP 401');
      const sasl = await kerberosMechanism(target({ principal: 'other/localhost@EXAMPLE.COM' }));
      await expect(server.open({ sasl })).rejects.toThrow('Kerberos authentication failed');
    });

    test('a client that needs encryption does not settle for less', async () => {
      await expect(server.open({ sasl: await kerberosMechanism(target({ protection: 'auth-conf' })) })).rejects.toThrow(
        'auth-conf',
      );
    });

    test("a keytab without the principal's key stops the start", async () => {
      const wrong = { 'hive.server2.authentication.kerberos.keytab': kdc.keytab('ann') };
      await expect(listening({ ...settings('auth'), ...wrong })).rejects.toThrow(`Cannot act as ${PRINCIPAL}`);
    });
  });
});
