import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { setPassword } from '../../src/server/auth/password-file.js';
import { listen } from '../../src/server/listener.js';
import { loadChart } from '../../src/web/pages/chart.js';
import { startStatusPage } from '../../src/web/status-page.js';
import { ENDLESS, listening, tlsSettings } from '../support/listening.js';
import { lacks } from '../support/peers.js';
import { startSkep } from '../support/server.js';
import { useStatusPage } from '../support/status-page.js';

describe('with no authentication', () => {
  const { server, page, ask } = useStatusPage(async () => ({ 'fs.s3a.secret.key': 'hunter2', flavour: 'lime' }));

  test('secrets are masked', async () => {
    await (await server.open()).query('SET my.password=hunter2');
    const { id } = server.service.history.past[0];
    const pages = await Promise.all(['/', '/settings', `/statement?id=${id}`].map((path) => ask(path)));
    for (const { body } of pages) expect(body).toContain('(redacted)');
    expect(pages.map(({ body }) => body).join('')).not.toContain('hunter2');
    expect(pages[1].body).toMatch(/flavour.*lime/);
  });

  test('other sites are refused', async () => {
    const client = await server.open();
    await client.start(ENDLESS);
    const path = `/cancel?id=${server.service.history.active[0].id}`;
    for (const headers of [{ origin: 'http://example.com' }, { origin: 'null' }, { host: 'example.com' }]) {
      expect((await ask(path, { method: 'POST', headers })).status).toBe(403);
    }
    expect((await ask('/', { headers: { host: 'example.com' } })).status).toBe(403);
    expect((await ask(path)).status).toBe(405);
    expect(server.service.history.active).toHaveLength(1);
    expect((await ask(path, { method: 'POST', headers: { origin: page.url } })).status).toBe(303);
    expect(server.service.history.past[0].state).toBe('canceled');
  });

  test.each(['/nope', '//', '/statement?id=%', '/tables?database=nope', '/tables?table=nope'])(
    '%s is 404',
    async (path) => {
      expect((await ask(path)).status).toBe(404);
    },
  );

  test('/metrics counts, and the docs list each metric', async () => {
    const read = async () => (await ask('/metrics')).body;
    const value = (text, name) =>
      Number(
        text
          .split('\n')
          .find((line) => line.startsWith(`${name} `))
          .split(' ')[1],
      );
    const before = await read();
    const client = await server.open();
    await client.query('CACHE TABLE c AS SELECT * FROM range(100)');
    await client.query('SELECT * FROM c');
    await expect(client.query('SELECT nope')).rejects.toThrow();
    const after = await read();
    const outcomes = ['finished', 'failed'].map((outcome) => `skep_statements_total{outcome="${outcome}"}`);
    const names = [...outcomes, 'skep_rows_total', 'skep_sessions', 'skep_cached_tables'];
    expect(names.map((name) => value(after, name) - value(before, name))).toEqual([2, 1, 100, 1, 1]);
    expect(value(after, 'skep_cache_bytes')).toBeGreaterThanOrEqual(800);
    for (const line of after.trimEnd().split('\n'))
      expect(line).toMatch(/^(# (HELP|TYPE) \w+ .+|\w+(\{\w+="\w+"\})? [\d.e-]+)$/);
    const docs = readFileSync('docs/status-page.md', 'utf8');
    for (const [, name] of after.matchAll(/^# TYPE (\w+)/gm)) expect(docs).toContain(`\`${name}`);
  });

  test('/health tells when the engine is gone', async () => {
    expect(await ask('/health')).toMatchObject({ status: 200, body: 'ok\n' });
    await server.service.runtime.duck.close();
    expect((await ask('/health')).status).toBe(503);
  });
});

describe('with no authentication, as beyond loopback', () => {
  const { server, ask } = useStatusPage();

  test('a visitor is anonymous until they give a name', async () => {
    await (await server.open({ user: 'ann' })).query('SELECT 12345');
    // The rules read the setting. The sockets stay on loopback.
    server.service.runtime.settings.set('hive.server2.thrift.bind.host', '0.0.0.0');
    expect((await ask('/')).body).not.toContain('SELECT 12345');
    expect([(await ask('/login')).status, (await ask('/login', { auth: 'ann:' })).status]).toEqual([401, 303]);
    expect((await ask('/', { auth: 'ann:' })).body).toContain('SELECT 12345');
  });
});

describe('with passwords', () => {
  const { server, ask } = useStatusPage(async (folder) => {
    for (const user of ['root', 'ann', 'bob']) await setPassword(join(folder, 'data', 'passwords'), user, 'pw');
    return { 'hive.server2.authentication': 'FILE', 'skep.access.administrators': 'root' };
  });
  const as = (user, more) => ({ auth: `${user}:pw`, ...more });

  test('only /health is open', async () => {
    for (const path of ['/', '/tables', '/settings', '/metrics', '/statement?id=1']) {
      expect(await ask(path)).toMatchObject({ status: 401, headers: { 'www-authenticate': /^Basic/ } });
    }
    expect((await ask('/', { auth: 'ann:wrong' })).status).toBe(401);
    expect([(await ask('/health')).status, (await ask('/metrics', as('ann'))).status]).toEqual([200, 200]);
  });

  test("a user sees and cancels only their own, and an administrator everyone's", async () => {
    const client = await server.open({ user: 'ann', password: 'pw' });
    await client.query('CACHE TABLE anns_own AS SELECT 1');
    await client.start(ENDLESS);
    const { id, sessionId } = server.service.history.active[0];
    const traces = [id, sessionId.slice(0, 8), 'anns_own <small>temporary', 'CACHE TABLE anns_own'];
    for (const user of ['ann', 'root', 'bob']) {
      const { body } = await ask('/?all', as(user));
      expect(traces.filter((trace) => body.includes(trace))).toEqual(user === 'bob' ? [] : traces);
      expect((await ask(`/statement?id=${id}`, as(user))).status).toBe(user === 'bob' ? 404 : 200);
    }
    expect((await ask(`/cancel?id=${id}`, as('bob', { method: 'POST' }))).status).toBe(404);
    expect(server.service.history.active).toHaveLength(1);
    await ask(`/cancel?id=${id}`, as('root', { method: 'POST' }));
    expect(server.service.history.past[0].error).toContain('cancelled by root');
  });
});

describe('its port', () => {
  async function start(settings) {
    const server = await listening(settings);
    onTestFinished(() => server.close());
    const page = await startStatusPage(server.service, server);
    onTestFinished(() => page?.close());
    return { server, page };
  }

  test('a busy one is passed over, as far as the retries allow', async () => {
    const busy = await listen('localhost', 0, (socket) => socket.destroy());
    onTestFinished(() => busy.close());
    const { page } = await start({ 'spark.ui.port': busy.port });
    expect(Number(new URL(page.url).port) - busy.port).toSatisfy((step) => step >= 1 && step <= 16);
    const stuck = await start({ 'spark.ui.port': busy.port, 'spark.port.maxRetries': 0 });
    expect([stuck.page, stuck.server.logs.join('')]).toEqual([undefined, expect.stringContaining('has no port')]);
  });

  test('there is none when it is turned off', async () => {
    expect((await start({ 'spark.ui.enabled': false, 'spark.ui.port': 0 })).page).toBeUndefined();
  });

  test.skipIf(lacks('openssl'))('it speaks TLS when the server does', async () => {
    const { server, page } = await start(async (folder) => ({ ...(await tlsSettings(folder)), 'spark.ui.port': 0 }));
    const [response] = await once(get(page.url, { ca: readFileSync(join(server.folder, 'cert.pem')) }), 'response');
    expect(response.resume().statusCode).toBe(200);
  });

  test('the daemon announces it', async () => {
    const skep = await startSkep({ settings: { 'spark.ui.enabled': true, 'spark.ui.port': 0 } });
    onTestFinished(() => skep.stop());
    const [, url] = /Status page: (http:\/\/localhost:\d+)\n/.exec(skep.output());
    expect(await (await fetch(url)).text()).toContain(skep.url);
  });
});

test('the chart scales bars to the peak, and ends at the right', () => {
  const { markup } = loadChart([
    { statements: 10, cpu: 0.25 },
    { statements: 5, cpu: 1 },
  ]);
  expect([...markup.matchAll(/<rect x="(.*?)" y="(.*?)"/g)].map(([, x, y]) => [+x, +y])).toEqual([
    [28.15, 0],
    [29.15, 50],
  ]);
  expect(markup).toContain('points="28.5,75.0 29.5,0.0"');
});
