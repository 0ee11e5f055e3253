// A bare HiveServer2 client that shows what is on the wire. The soak test uses it too, so it does not import vitest.
import { isNullAt } from '../../src/types/batches.js';
import { ThriftClient } from '../../src/wire/client.js';
import { TCLIService, TOperationState } from '../../src/wire/generated/tcli-service.js';
import { plainMechanism } from '../../src/wire/sasl.js';

const only = (union) => Object.values(union)[0];

/** The cells of a row set, whether it came by rows or by columns. */
export function rowsOf({ rows, columns }) {
  if (!columns) return rows.map(({ colVals }) => colVals.map((cell) => only(cell).value ?? null));
  const vectors = columns.map(only);
  return (vectors[0]?.values ?? []).map((_, row) =>
    vectors.map(({ values, nulls }) => (isNullAt(nulls, row) ? null : values[row])),
  );
}

export const basic = (user, password) => `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;

export class HiveClient {
  /** `transport` is sasl, nosasl or http. Other options go to the endpoint. */
  static async connect(port, { user = 'ann', password = 'x', transport = 'sasl', ...endpoint } = {}) {
    const client = new HiveClient();
    const headers = async () => ({ authorization: basic(user, password) });
    client.user = user;
    client.port = port;
    client.thrift = await ThriftClient.connect({
      host: '127.0.0.1',
      port,
      sasl: transport === 'sasl' ? plainMechanism(user, password) : undefined,
      http: transport === 'http' ? { path: 'cliservice', headers } : undefined,
      ...endpoint,
    });
    return client;
  }

  /** Connects and opens a session. `version` counts from 1. */
  static async open(port, { version = 10, configuration = {}, ...options } = {}) {
    const client = await HiveClient.connect(port, options);
    try {
      const request = { client_protocol: version - 1, username: client.user };
      client.opened = await client.call('OpenSession', {
        ...request,
        configuration: new Map(Object.entries(configuration)),
      });
      client.sessionHandle = client.opened.sessionHandle;
      return client;
    } catch (error) {
      client.drop();
      throw error;
    }
  }

  /** The reply, whatever its status. */
  send(method, req = {}) {
    return this.thrift.call(TCLIService[method], { req: { sessionHandle: this.sessionHandle, ...req } });
  }

  async call(method, req) {
    const reply = await this.send(method, req);
    if (reply.status?.statusCode) throw Object.assign(new Error(reply.status.errorMessage), reply.status);
    return reply;
  }

  async start(statement, options) {
    return (await this.call('ExecuteStatement', { statement, runAsync: true, ...options })).operationHandle;
  }

  async settled(operationHandle) {
    for (;;) {
      const status = await this.call('GetOperationStatus', { operationHandle });
      if (status.operationState !== TOperationState.RUNNING_STATE) return status;
    }
  }

  async fetch(operationHandle, maxRows = 1000, options = {}) {
    const request = { operationHandle, orientation: 0, maxRows: BigInt(maxRows), ...options };
    const { results, hasMoreRows } = await this.call('FetchResults', request);
    return { rows: rowsOf(results), offset: Number(results.startRowOffset), hasMoreRows, results };
  }

  /** Reads an operation to its end and closes it. */
  async drain(operationHandle) {
    try {
      const { columns } = (await this.call('GetResultSetMetadata', { operationHandle })).schema;
      const rows = [];
      for (
        let block = await this.fetch(operationHandle);
        block.rows.length > 0;
        block = await this.fetch(operationHandle)
      ) {
        rows.push(...block.rows);
      }
      const entries = columns.map((column) => column.typeDesc.types[0].primitiveEntry);
      return { names: columns.map((column) => column.columnName), entries, rows };
    } finally {
      await this.send('CloseOperation', { operationHandle });
    }
  }

  async query(statement) {
    return this.drain(await this.start(statement));
  }

  async rows(statement) {
    return (await this.query(statement)).rows;
  }

  async metadata(method, req) {
    return this.drain((await this.call(method, req)).operationHandle);
  }

  /** Hangs up without a goodbye. */
  drop() {
    this.thrift.close();
  }
}
