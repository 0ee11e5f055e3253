import { beforeAll, describe, expect, test } from 'vitest';
import { ApplicationError } from '../../src/wire/client.js';
import { TFetchOrientation, TOperationState } from '../../src/wire/generated/tcli-service.js';
import { method } from '../../src/wire/schema.js';
import { ENDLESS, useServer } from '../support/listening.js';

const server = useServer({ 'skep.server.maxRunningStatements': 2 });

/** An expression, its type id, and its cell. */
const TYPES = [
  ['true', 0, true],
  ['-1Y', 1, -1],
  ['-2S', 2, -2],
  ['-3', 3, -3],
  ['9007199254740993L', 4, 9007199254740993n],
  ['0.1F', 5, 0.1],
  ['1.5D', 6, 1.5],
  ["'a long string with é and 🐝'", 7, 'a long string with é and 🐝'],
  ["TIMESTAMP'2020-01-02 03:04:05.5'", 8, '2020-01-02 03:04:05.5'],
  ["X'4142'", 9, Buffer.from('AB')],
  ['array(1, NULL)', 10, '[1,null]'],
  [`map('k', 'a"b')`, 11, '{"k":"a\\"b"}'],
  ["named_struct('a', 1)", 12, '{"a":1}'],
  ['1.50', 15, '1.50'],
  ['NULL', 16, null],
  ["DATE'2020-01-02'", 17, '2020-01-02'],
  ["INTERVAL '1-2' YEAR TO MONTH", 20, '1-2'],
  ["INTERVAL '1 1' DAY TO HOUR", 21, '1 01:00:00.000000000'],
];

describe('results', () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])('every type, and its NULL, in protocol V%i', async (version) => {
    const client = await server.open({ version });
    expect(client.opened.serverProtocolVersion).toBe(version - 1);
    const { entries, rows } = await client.query(
      `SELECT ${TYPES.map(([sql]) => `if(id = 0, ${sql}, NULL)`)} FROM range(2)`,
    );
    const isTooNew = (id) => (id >= 20 && version < 8) || (id >= 10 && id <= 12 && version < 6);
    expect(entries.map((entry) => entry.type)).toEqual(TYPES.map(([, id]) => (isTooNew(id) ? 7 : id)));
    expect(rows).toEqual([TYPES.map(([, id, cell]) => (id === 9 && version < 6 ? 'AB' : cell)), TYPES.map(() => null)]);
    expect([...entries[13].typeQualifiers.qualifiers]).toEqual([
      ['precision', { i32Value: 3 }],
      ['scale', { i32Value: 2 }],
    ]);
  });

  test.each([43, -6])('a client of the unknown version %i gets V10', async (version) => {
    expect((await server.open({ version })).opened.serverProtocolVersion).toBe(9);
  });

  test('fetches of any size keep NULLs in place, and end with an empty typed block', async () => {
    const client = await server.open();
    const handle = await client.start(
      'SELECT if(id % 3 = 0, NULL, id), if(id % 5 = 0, NULL, string(id)) FROM range(9000)',
    );
    const rows = [];
    for (const size of [1, 7, 2041, 3, 5000, 5000]) {
      const block = await client.fetch(handle, size);
      expect(block.offset).toBe(rows.length);
      expect(block.results.columns[0].i64Val.nulls.length).toBeLessThanOrEqual(Math.ceil(block.rows.length / 8));
      rows.push(...block.rows);
    }
    expect(rows).toEqual(
      Array.from({ length: 9000 }, (_, id) => [id % 3 ? BigInt(id) : null, id % 5 ? `${id}` : null]),
    );
    const { results, hasMoreRows } = await client.fetch(handle);
    expect([results.columns.flatMap(Object.keys), hasMoreRows]).toEqual([['i64Val', 'stringVal'], false]);
  });

  test('FETCH_FIRST rewinds and FETCH_PRIOR steps back', async () => {
    const client = await server.open();
    const handle = await client.start('SELECT int(id) FROM range(10)');
    const step = async (name, size) =>
      (await client.fetch(handle, size, { orientation: TFetchOrientation[name] })).rows.flat();
    expect(await step('FETCH_FIRST', 5)).toEqual([0, 1, 2, 3, 4]);
    expect(await step('FETCH_NEXT', 2)).toEqual([5, 6]);
    expect(await step('FETCH_PRIOR', 3)).toEqual([2, 3, 4]);
    expect(await step('FETCH_PRIOR', 4)).toEqual([0, 1, 2, 3]);
    expect(await step('FETCH_FIRST', 1)).toEqual([0]);
    await expect(step('FETCH_LAST', 1)).rejects.toThrow('fetch orientation');
  });

  test('an error in mid-stream fails the fetch', async () => {
    const client = await server.open();
    const handle = await client.start('SELECT 10 DIV (id - 400000) FROM range(500000)');
    expect((await client.settled(handle)).operationState).toBe(TOperationState.FINISHED_STATE);
    await expect(client.drain(handle)).rejects.toMatchObject({ sqlState: '22012' });
  });

  test('the status has what JDBC reads: a result set, and the rows written or -1', async () => {
    const client = await server.open();
    const created = await client.settled(await client.start('CREATE TABLE counted (a INT)'));
    expect(created).toMatchObject({ hasResultSet: true, numModifiedRows: -1n });
    const inserted = await client.settled(await client.start('INSERT INTO counted VALUES (1), (2)'));
    expect(inserted.numModifiedRows).toBe(2n);
    const copied = await client.settled(await client.start('CREATE TABLE copied AS SELECT * FROM counted'));
    expect(copied.numModifiedRows).toBe(2n);
  });
});

describe('errors', () => {
  test('an asynchronous failure is a state, and a synchronous one a status that leaves no operation', async () => {
    const client = await server.open();
    const { status } = await client.send('ExecuteStatement', { statement: 'SELECT * FROM nowhere' });
    expect(status).toMatchObject({ statusCode: 3, sqlState: '42P01' });
    expect(server.service.sessions[0].operations.size).toBe(0);
    expect(await client.settled(await client.start('SELECT * FROM nowhere'))).toMatchObject({
      operationState: TOperationState.ERROR_STATE,
      sqlState: '42P01',
      errorMessage: expect.stringMatching(/^Error running query: \[TABLE_OR_VIEW_NOT_FOUND\]/),
    });
  });

  test('unknown methods, unknown info and unsupported calls leave the connection alive', async () => {
    const client = await server.open();
    const unknown = client.thrift.call(method('GetLog', [[1, 'text', 'string']], []), { text: 'ignored' });
    await expect(unknown).rejects.toEqual(new ApplicationError("Invalid method name: 'GetLog'", 1));
    await expect(client.call('GetInfo', { infoType: 4242 })).rejects.toThrow('4242');
    await expect(client.call('GetDelegationToken')).rejects.toThrow('delegation tokens');
    await expect(client.send('FetchResults')).rejects.toThrow('lacks its required field');
    expect((await client.send('UploadData')).operationHandle).toBeDefined();
    expect(await client.rows('SELECT 1')).toEqual([[1]]);
  });

  test('a handle needs its secret, and dies with its session', async () => {
    const client = await server.open();
    const operationHandle = await client.start('SELECT 1');
    const forged = { ...operationHandle, operationId: { ...operationHandle.operationId, secret: Buffer.alloc(16) } };
    await expect(client.fetch(forged)).rejects.toThrow('Invalid OperationHandle');
    await client.call('CloseSession');
    await expect(client.fetch(operationHandle)).rejects.toThrow('Invalid OperationHandle');
    await expect(client.start('SELECT 1')).rejects.toThrow('Invalid SessionHandle');
  });
});

describe('sessions', () => {
  beforeAll(async () => (await server.open()).query('CREATE DATABASE shop'));

  test("OpenSession applies the URL's database, settings and variables to that session alone", async () => {
    const configuration = {
      'use:database': 'shop',
      'set:hiveconf:spark.sql.ansi.enabled': 'false',
      'set:hiveconf:hive.unheard.of': '1',
      'set:hiveconf:hive.server2.authentication': 'LDAP',
      'set:hivevar:n': '41',
      'spark.sql.session.timeZone': 'Asia/Tokyo',
    };
    const client = await server.open({ configuration, user: 'bob' });
    expect(client.opened.configuration.get('hive.server2.thrift.resultset.default.fetch.size')).toBe('10000');
    const sql = `SELECT current_database(), current_user(), 1 / 0, \${n} + \${hivevar:n}, current_timezone()`;
    expect(await client.rows(sql)).toEqual([['shop', 'bob', null, 82, 'Asia/Tokyo']]);
    expect(await (await server.open()).rows('SELECT current_database(), current_timezone()')).toEqual([
      ['default', 'UTC'],
    ]);
  });

  test('a missing database or a bad setting fails the connection, and leaves no session', async () => {
    await expect(server.open({ configuration: { 'use:database': 'nope' } })).rejects.toThrow('SCHEMA_NOT_FOUND');
    const configuration = { 'spark.sql.shuffle.partitions': 'many' };
    await expect(server.open({ configuration })).rejects.toThrow('spark.sql.shuffle.partitions');
    expect(server.service.sessions).toEqual([]);
  });

  test('the history keeps text, user, rows, plan and error, without secrets', async () => {
    const client = await server.open({ user: 'cy' });
    await client.query('SELECT * FROM range(3)');
    await client.query('SET my.password=hunter2');
    await expect(client.query("CREATE TABLE t OPTIONS (password 'hunter2' oops")).rejects.not.toThrow('hunter2');
    const [failed, set, query] = server.service.history.past;
    expect(query).toMatchObject({ text: 'SELECT * FROM range(3)', user: 'cy', rows: 3, state: 'finished' });
    expect(query.plan()).toMatch(/range/i);
    expect(failed).toMatchObject({ state: 'failed', error: expect.stringContaining('PARSE_SYNTAX_ERROR') });
    expect(JSON.stringify([failed, set, server.logs])).not.toContain('hunter2');
  });
});

describe('long statements', () => {
  const idle = () => expect.poll(() => server.service.scheduler.starts.running, { timeout: 20_000 }).toBe(0);

  test('report progress while they run, and can be cancelled', async () => {
    const client = await server.open();
    const operationHandle = await client.start(ENDLESS);
    const status = await client.call('GetOperationStatus', { operationHandle, getProgressUpdate: true });
    expect(status.operationState).toBe(TOperationState.RUNNING_STATE);
    expect(status.progressUpdateResponse.rows[0]).toHaveLength(status.progressUpdateResponse.headerNames.length);
    await client.call('CancelOperation', { operationHandle });
    expect((await client.settled(operationHandle)).operationState).toBe(TOperationState.CANCELED_STATE);
    await idle();
  });

  test('a status that is asked for again follows the operation, from running to closed', async () => {
    const client = await server.open();
    const [endless, quick] = [await client.start(ENDLESS), await client.start('SELECT 1', { runAsync: false })];
    const statesOf = async (...handles) => {
      const states = [];
      for (const operationHandle of handles) {
        const { status, operationState } = await client.send('GetOperationStatus', { operationHandle });
        states.push(status.errorMessage?.match(/\w+/)[0] ?? operationState);
      }
      return states;
    };
    const { RUNNING_STATE: running, FINISHED_STATE: finished, CANCELED_STATE: canceled } = TOperationState;
    const forged = { ...quick, operationId: { ...quick.operationId, secret: Buffer.alloc(16) } };
    expect(await statesOf(quick, quick, forged, endless)).toEqual([finished, finished, 'INVALID_HANDLE', running]);
    // From another connection, so that this one sees nothing between its calls.
    const other = await server.open();
    await other.call('CancelOperation', { operationHandle: endless });
    expect(await statesOf(endless, endless)).toEqual([canceled, canceled]);
    await other.call('CloseOperation', { operationHandle: endless });
    expect(await statesOf(endless)).toEqual(['INVALID_HANDLE']);
    await idle();
  });

  test('a cancel between fetches fails the next ones', async () => {
    const client = await server.open();
    const operationHandle = await client.start('SELECT * FROM range(1000000000)');
    await client.fetch(operationHandle);
    await client.call('CancelOperation', { operationHandle });
    await expect(client.drain(operationHandle)).rejects.toMatchObject({ sqlState: 'HY008' });
  });

  test("time out by the client's limit or the session's, in a state that the client knows", async () => {
    const [recent, old] = [await server.open(), await server.open({ version: 6 })];
    await old.query('SET spark.sql.thriftServer.queryTimeout=200ms');
    const [first, second] = [await recent.start(ENDLESS, { queryTimeout: 1n }), await old.start(ENDLESS)];
    expect((await recent.settled(first)).operationState).toBe(TOperationState.TIMEDOUT_STATE);
    expect(await old.settled(second)).toMatchObject({ operationState: TOperationState.ERROR_STATE, sqlState: 'HYT00' });
    await idle();
  });

  test('the time-out also covers rows that are slow to come', async () => {
    const client = await server.open({ configuration: { 'spark.sql.thriftServer.queryTimeout': '1s' } });
    const trickle = 'SELECT id FROM range(9000000000000) WHERE id % 8000000000000 < 300000';
    await expect(client.query(trickle)).rejects.toMatchObject({ sqlState: 'HYT00' });
  });

  test('queue when the turns are taken, say so in their log, and hold up neither SELECT 1 nor metadata', async () => {
    const client = await server.open();
    const running = [await client.start(ENDLESS), await client.start(ENDLESS)];
    const queued = await client.start('SELECT count(*) FROM range(10000000)');
    expect(await client.rows('SELECT 1')).toEqual([[1]]);
    expect((await client.metadata('GetTableTypes')).rows).toEqual([['TABLE'], ['VIEW']]);
    const log = async () => (await client.fetch(queued, 10, { fetchType: 1 })).rows.join();
    await expect.poll(log).toContain('Waiting for a turn');
    await client.call('CloseOperation', { operationHandle: running[0] });
    await client.settled(queued);
    expect(await log()).toBe('');
    expect((await client.drain(queued)).rows).toEqual([[10000000n]]);
  });

  test('results that nobody reads hold no turn', async () => {
    const client = await server.open();
    for (let open = 0; open < 5; open++) await client.fetch(await client.start('SELECT * FROM range(1000000000)'));
    await idle();
  });

  test.each(['sasl', 'nosasl', 'http'])(
    'a dropped %s connection stops the statement that it waited for',
    async (transport) => {
      const client = await server.open({ transport });
      const waiting = client.call('ExecuteStatement', { statement: ENDLESS });
      await expect.poll(() => server.service.scheduler.starts.running).toBe(1);
      client.drop();
      await expect(waiting).rejects.toThrow();
      await idle();
      expect(server.service.sessions).toHaveLength(transport === 'http' ? 1 : 0);
    },
  );
});
