import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { encodeMessage } from '../../src/wire/encode.js';
import { TCLIService } from '../../src/wire/generated/tcli-service.js';
import { encodeSasl } from '../../src/wire/sasl.js';
import { HiveClient } from '../support/hive-client.js';
import { exchange, hasIPv6, listening, tlsSettings, useServer } from '../support/listening.js';
import { lacks } from '../support/peers.js';
import { seeded } from '../support/random.js';
import { mutate, randomValue } from '../wire/samples.js';

const call = (method, args) => encodeMessage({ type: 1, name: method.name, sequence: 1 }, method.args, args);
const OPEN_SESSION = call(TCLIService.OpenSession, { req: { client_protocol: 9 } }).bytes();
const LOGIN = Buffer.concat([encodeSasl(1, 'PLAIN'), encodeSasl(5, '\0ann\0')]);

describe('in the clear', () => {
  const server = useServer({ 'skep.server.allowedHosts': 'sql.example.com' });

  async function statusOf({ headers, body = OPEN_SESSION, ...options }) {
    const target = { host: '127.0.0.1', port: server.httpPort, path: '/cliservice', method: 'POST', agent: false };
    const sent = request({ ...target, ...options, headers: { 'content-type': 'application/x-thrift', ...headers } });
    const [response] = await once(sent.end(options.method ? undefined : body), 'response');
    return response.resume().statusCode;
  }

  test.each(['sasl', 'nosasl', 'http'])('%s carries large statements and results', async (transport) => {
    const client = await server.open({ transport, user: 'bob', password: '' });
    const text = 'é'.repeat(1_000_000);
    expect(await client.rows(`SELECT current_user(), '${text}' FROM range(2)`)).toEqual([
      ['bob', text],
      ['bob', text],
    ]);
  });

  test.runIf(hasIPv6)('localhost answers over IPv6 too', async () => {
    expect(await (await server.open({ host: '::1' })).rows('SELECT 1')).toEqual([[1]]);
  });

  test('a port that is taken is named', async () => {
    await expect(listening({ 'hive.server2.thrift.http.port': server.port })).rejects.toThrow(
      `${server.port}: the port is already`,
    );
  });

  test('a client of the wrong transport is told the right one', async () => {
    await expect(HiveClient.open(server.port, { transport: 'http' })).rejects.toThrow('without transportMode=http');
    await expect(HiveClient.open(server.httpPort)).rejects.toThrow('transportMode=http;httpPath=cliservice');
    await expect(HiveClient.open(server.httpPort, { transport: 'nosasl' })).rejects.toThrow('transportMode=http');
    await expect(server.open({ tls: {} })).rejects.toThrow('handshake failure');
    expect(await exchange(server.port, Buffer.from([0, 0, 0, 9]))).toContain('binary Thrift protocol');
  });

  test.each([
    [200, { path: '/cliservice/' }],
    [200, { path: '/' }],
    [200, { path: '/sql/protocolv1/o/0/my-cluster' }],
    [200, { headers: { host: 'SQL.example.com:443', origin: 'https://sql.example.com:443' } }],
    [200, { headers: { expect: '100-continue' } }],
    [403, { headers: { host: 'rebound.example.net' } }],
    [403, { headers: { origin: 'http://example.net' } }],
    [403, { headers: { origin: 'null' } }],
    [404, { path: '/elsewhere' }],
    [405, { method: 'OPTIONS' }],
    [415, { headers: { 'content-type': 'text/plain' } }],
    [400, { body: 'SELECT 1' }],
  ])('HTTP answers %i to %j', async (status, options) => expect(await statusOf(options)).toBe(status));

  test('random calls and damaged streams cause no internal error, and leave nothing behind', async () => {
    const random = seeded(4);
    const client = await server.open();
    const methods = Object.values(TCLIService).filter(({ name }) => name !== 'CloseSession');
    for (let round = 0; round < 500; round++) {
      const method = random.pick(methods);
      const req = { ...randomValue(method.args, random).req, sessionHandle: client.sessionHandle };
      if (round % 4 === 0) req.operationHandle = await client.start('SELECT 1');
      const { status } = await client.send(method.name, req);
      expect(status?.sqlState, status?.errorMessage).not.toBe('XX000');
      const stream = random.pick([
        call(method, { req }).bytes(),
        Buffer.concat([LOGIN, call(method, { req }).frame()]),
      ]);
      if (round % 2 === 0) await exchange(server.port, mutate(stream, random), true);
    }
    client.drop();
    await expect.poll(() => server.service.sessions).toEqual([]);
    expect(server.logs.filter((line) => JSON.parse(line).level >= 50)).toEqual([]);
  });
});

describe.skipIf(lacks('openssl'))('over TLS', () => {
  const server = useServer(tlsSettings);
  const trusting = () => ({ ca: readFileSync(join(server.folder, 'cert.pem')) });

  test.each(['sasl', 'nosasl', 'http'])('%s works, and is refused without it', async (transport) => {
    const client = await server.open({ transport, tls: trusting() });
    expect(await client.rows('SELECT * FROM range(5000)')).toHaveLength(5000);
    await expect(server.open({ transport })).rejects.toThrow('ssl=true');
  });

  test('a dropped connection closes its session', async () => {
    (await server.open({ tls: trusting() })).drop();
    await expect.poll(() => server.service.sessions).toEqual([]);
  });

  test('a PEM file serves as the key store', async () => {
    const path = join(server.folder, 'both.pem');
    writeFileSync(path, ['key.pem', 'cert.pem'].map((name) => readFileSync(join(server.folder, name))).join(''));
    const other = await listening({ 'hive.server2.use.SSL': true, 'hive.server2.keystore.path': path });
    expect(other.url).toMatch(/;ssl=true$/);
    expect(await (await other.open({ tls: trusting() })).rows('SELECT 1')).toEqual([[1]]);
    await other.close();
  });

  test('a wrong key store password stops the start', async () => {
    const settings = {
      'hive.server2.use.SSL': true,
      'hive.server2.keystore.path': join(server.folder, 'keystore.p12'),
    };
    await expect(listening({ ...settings, 'hive.server2.keystore.password': 'wrong' })).rejects.toThrow(
      'Cannot use the key store',
    );
  });
});
