import hive from 'hive-driver';
import { beforeAll, expect, test } from 'vitest';
import { ENDLESS, useServer } from '../../support/listening.js';
import { COLUMN_NAMES, fillZoo } from './fixture.js';

const { TCLIService, TCLIService_types: types } = hive.thrift;
const utils = new hive.HiveUtils(types);
const server = useServer();
beforeAll(() => fillZoo(server));

async function rowsOf(starting) {
  const operation = await starting;
  await utils.waitUntilReady(operation, false);
  await utils.fetchAll(operation);
  await operation.close();
  return utils.getResult(operation).getValue();
}

const login = { username: 'ann', password: 'x' };

test.each([
  [
    'SASL',
    () => [{ port: server.port }, new hive.connections.TcpConnection(), new hive.auth.PlainTcpAuthentication(login)],
  ],
  ['NOSASL', () => [{ port: server.port }, new hive.connections.TcpConnection(), new hive.auth.NoSaslAuthentication()]],
  [
    'HTTP',
    () => [
      { port: server.httpPort, options: { path: '/cliservice' } },
      new hive.connections.HttpConnection(),
      new hive.auth.PlainHttpAuthentication(login),
    ],
  ],
])('hive-driver browses, reads, fails and cancels over %s', async (_, way) => {
  const [address, ...rest] = way();
  const client = await new hive.HiveClient(TCLIService, types).connect({ host: '127.0.0.1', ...address }, ...rest);
  const session = await client.openSession({ client_protocol: types.TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V10 });
  const execute = (sql) => session.executeStatement(sql, { runAsync: true });

  const tables = await rowsOf(session.getTables({ schemaName: 'zoo' }));
  expect(tables.map((table) => table.TABLE_NAME)).toEqual(['every', 'some']);
  const [values, nulls] = await rowsOf(execute('SELECT * FROM zoo.every ORDER BY c_int DESC'));
  expect(Object.values(values)).toEqual([
    ...[true, 1, 2, 3, 4000000000, 0.5, 0.25, 12.34, 'bee', Buffer.from('AB'), '2020-01-02', '2020-01-02 03:04:05.5'],
    ...[[1, 2], { k: 1 }, { a: 1 }],
  ]);
  expect(nulls).toEqual(Object.fromEntries(COLUMN_NAMES.map((name) => [name, null])));
  expect(await rowsOf(execute('SELECT * FROM range(1050)'))).toHaveLength(1050);
  await expect(rowsOf(execute('SELECT * FROM nowhere'))).rejects.toMatchObject({ response: { sqlState: '42P01' } });
  const slow = await execute(ENDLESS);
  await slow.cancel();
  expect((await slow.status()).operationState).toBe(types.TOperationState.CANCELED_STATE);
  await session.close();
  client.close();
});
