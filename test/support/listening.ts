// A server in this process, so that tests can look inside it as well as talk to it.
import { rmSync } from 'node:fs';
import { connect } from 'node:net';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { afterAll, afterEach, beforeAll } from 'vitest';
import { Runtime } from '../../src/commands/runtime.js';
import { Settings } from '../../src/config/settings.js';
import { startServer } from '../../src/server/server.js';
import { Service } from '../../src/service/service.js';
import { HiveClient } from './hive-client.js';
import { mustRun } from './peers.js';
import { scratchFolder } from './server.js';

/** Runs for hours unless it is stopped. */
export const ENDLESS = 'SELECT max(id % 7) FROM range(9000000000000)';

export const hasIPv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === '::1');

/** `settings` may be a function of the scratch folder. Both transports listen unless they say otherwise. */
export async function listening(settings = {}) {
  const folder = scratchFolder();
  const values = new Settings();
  const ports = { 'hive.server2.thrift.port': 0, 'hive.server2.thrift.http.port': 0 };
  const given = typeof settings === 'function' ? await settings(folder) : settings;
  for (const [key, value] of Object.entries({ 'hive.server2.transport.mode': 'all', ...ports, ...given })) {
    values.set(key, String(value));
  }
  const logs = [];
  const log = pino({}, { write: (line) => logs.push(line) });
  const runtime = await Runtime.open({ settings: values, dataDir: join(folder, 'data'), log });
  const service = new Service(runtime);
  const release = async () => {
    await service.close();
    await runtime.close();
    rmSync(folder, { recursive: true, force: true });
  };
  const server = await startServer(service).catch((error) => release().then(() => Promise.reject(error)));
  const clients = [];
  const keep =
    (how) =>
    async (options = {}) => {
      const client = await HiveClient[how](options.transport === 'http' ? server.httpPort : server.port, options);
      clients.push(client);
      return client;
    };
  return {
    ...server,
    folder,
    service,
    logs,
    connect: keep('connect'),
    open: keep('open'),
    async dropClients() {
      for (const client of clients.splice(0)) client.drop();
      await Promise.all(service.sessions.map((session) => service.closeSession(session)));
    },
    close: () => server.close().then(release),
  };
}

/** One server for the enclosing file or `describe`. Each test's clients are dropped after it. */
export function useServer(settings = {}) {
  const server = {};
  beforeAll(async () => void Object.assign(server, await listening(settings)));
  afterEach(() => server.dropClients());
  afterAll(() => server.close?.());
  return server;
}

/** Sends bytes, hangs up if told to, and resolves to all that comes back. */
export async function exchange(port, bytes, hangUp = false) {
  const socket = connect(port, '127.0.0.1');
  const chunks = [];
  socket.on('data', (chunk) => chunks.push(chunk)).on('error', () => undefined);
  socket[hangUp ? 'end' : 'write'](bytes);
  await new Promise((resolve) => socket.once('close', resolve));
  return Buffer.concat(chunks).toString();
}

/** A self-signed certificate for localhost: `cert.pem`, `key.pem`, and both in `keystore.p12`. */
export async function tlsSettings(folder) {
  const openssl = (args) => mustRun('openssl', args.split(' '), { cwd: folder });
  const subject = '-subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1';
  await openssl(`req -x509 -newkey rsa:2048 -nodes -days 2 -keyout key.pem -out cert.pem ${subject}`);
  await openssl('pkcs12 -export -inkey key.pem -in cert.pem -out keystore.p12 -passout pass:store-secret');
  return {
    'hive.server2.use.SSL': true,
    'hive.server2.keystore.path': join(folder, 'keystore.p12'),
    'hive.server2.keystore.password': 'store-secret',
  };
}
