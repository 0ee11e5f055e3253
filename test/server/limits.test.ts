import { describe, expect, test } from 'vitest';
import { ENDLESS, exchange, useServer } from '../support/listening.js';

describe('the default limits', () => {
  const server = useServer();

  test('generated SQL of real sizes runs: 10,000 IN values and 2,000 ORs', async () => {
    const client = await server.open();
    const numbers = (count) => Array.from({ length: count }, (_, n) => 2 * n);
    expect(await client.rows(`SELECT count(*) FROM range(100) WHERE id IN (${numbers(10_000)})`)).toEqual([[50n]]);
    const chain = numbers(2000)
      .map((n) => `id = ${n}`)
      .join(' OR ');
    expect(await client.rows(`SELECT count(*) FROM range(100) WHERE ${chain}`)).toEqual([[50n]]);
  });

  test('refuse a statement that nests too deeply', async () => {
    const client = await server.open();
    const nested = `SELECT ${'abs('.repeat(50_000)}1${')'.repeat(50_000)}`;
    await expect(client.query(nested)).rejects.toThrow('skep.sql.maxDepth');
    expect(await client.rows('SELECT 1')).toEqual([[1]]);
  });

  test('leave room beside eight long queries', async () => {
    const [busy, other] = [await server.open(), await server.open({ user: 'bob' })];
    for (let count = 0; count < 8; count++) await busy.start(ENDLESS);
    await expect.poll(() => server.service.scheduler.starts.running).toBe(8);
    expect(await other.rows('SELECT 1')).toEqual([[1]]);
    expect(await other.rows('SELECT count(*) FROM range(1000)')).toEqual([[1000n]]);
    expect((await other.metadata('GetSchemas', { schemaName: 'default' })).rows).toEqual([['default', '']]);
  });
});

describe("the server's own limits on a statement", () => {
  const server = useServer({ 'skep.engine.memoryLimit': '64m', 'skep.engine.threads': 1 });
  const hurried = useServer({ 'hive.query.timeout.seconds': '300ms' });

  test('a sort larger than the memory limit spills', async () => {
    const sorted = "SELECT id, row_number() OVER (ORDER BY concat(repeat('x', 100), id) DESC) AS n FROM range(1000000)";
    expect(await (await server.open()).rows(`SELECT max(n), max_by(id, n) FROM (${sorted})`)).toEqual([[1000000, 0n]]);
  });

  test('a session cannot lift the time-out', async () => {
    const client = await hurried.open({ configuration: { 'spark.sql.thriftServer.queryTimeout': '1h' } });
    await expect(client.query(ENDLESS)).rejects.toMatchObject({ sqlState: 'HYT00' });
  });
});

describe('low limits', () => {
  const server = useServer({
    'hive.server2.thrift.max.message.size': '200k',
    'hive.server2.limit.connections.per.user': 2,
    'skep.sql.maxStatementSize': '100k',
    'skep.server.maxThriftElements': 50,
    'skep.server.maxSessionsPerUser': 3,
    'skep.server.maxOperationsPerSession': 2,
    'skep.server.maxConnections': 8,
  });

  test.each(['sasl', 'nosasl', 'http'])('a long statement, message or list is refused over %s', async (transport) => {
    const open = () => server.open({ transport, user: transport });
    const client = await open();
    await expect(client.query(`SELECT 1${' '.repeat(150_000)}`)).rejects.toThrow('skep.sql.maxStatementSize');
    await expect(client.start(' '.repeat(3_000_000))).rejects.toThrow(/larger than.* 204800 bytes/);
    await expect((await open()).call('GetTables', { tableTypes: Array(51).fill('') })).rejects.toThrow(
      'more than 50 elements',
    );
  });

  test('before authentication, only a small message is read', async () => {
    expect(await exchange(server.port, Buffer.from([1, 0, 1, 0, 1]))).toContain('limit of 65536 bytes');
  });

  test('connections, sessions and operations are counted, and given back', async () => {
    const [first, second] = [await server.open(), await server.open()];
    await expect(server.open()).rejects.toThrow('hive.server2.limit.connections.per.user');
    await second.call('OpenSession', { client_protocol: 9 });
    await expect(second.call('OpenSession', { client_protocol: 9 })).rejects.toThrow('skep.server.maxSessionsPerUser');
    const [handle] = [await first.start('SELECT 1'), await first.start('SELECT 1')];
    await expect(first.start('SELECT 1')).rejects.toThrow('skep.server.maxOperationsPerSession');
    await first.drain(handle);
    expect(await first.rows('SELECT 1')).toEqual([[1]]);
    second.drop();
    await expect.poll(() => server.open()).toBeDefined();
    const crowd = async () => {
      for (let user = 0; user < 7; user++) await server.connect({ user: `user${user}` });
    };
    await expect(crowd()).rejects.toThrow('skep.server.maxConnections');
  });
});

describe('idle clients', () => {
  const server = useServer({
    'hive.server2.idle.operation.timeout': '100ms',
    'hive.server2.idle.session.timeout': '1500ms',
  });

  test('lose their results, then their sessions, then their connections', async () => {
    const client = await server.open();
    const handle = await client.start('SELECT * FROM range(1000000000)');
    const [session] = server.service.sessions;
    await expect.poll(() => session.operations.size, { timeout: 20_000 }).toBe(0);
    await expect(client.fetch(handle)).rejects.toThrow('Invalid OperationHandle');
    expect(await exchange(server.port, '')).toBe('');
    await expect
      .poll(() => client.start('SELECT 1').catch((error) => error.name), { timeout: 30_000, interval: 3500 })
      .toBe('TransportError');
    expect(server.service.sessions).toEqual([]);
  });
});
