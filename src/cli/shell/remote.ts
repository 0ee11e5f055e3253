// A session on a HiveServer2 endpoint: Skep's, Spark's or Hive's.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Cell } from '../../types/batches.js';
import { ThriftClient } from '../../wire/client.js';
import {
  TCLIService,
  TFetchOrientation,
  TGetInfoType,
  type TOperationHandle,
  type TOperationResp,
  TOperationState,
  TProtocolVersion,
  type TSessionHandle,
  type TStatus,
  TStatusCode,
} from '../../wire/generated/tcli-service.js';
import type { Method } from '../../wire/schema.js';
import type { CatalogRequest, Connection, Rows, Watcher } from './connection.js';
import { endpointOf, type Login } from './endpoint.js';
import type { JdbcUrl } from './jdbc-url.js';
import { cellsOfRowSet, columnsOf } from './row-set.js';

const FETCH_ROWS = 10_000;
const LOG_FETCH_TYPE = 1;
/** For a server that answers a poll at once, where most hold it for a while. */
const POLL_EVERY_MS = 100;

const UNSETTLED: readonly (number | undefined)[] = [
  TOperationState.INITIALIZED_STATE,
  TOperationState.PENDING_STATE,
  TOperationState.RUNNING_STATE,
];

const ENDINGS = new Map<number | undefined, string>([
  [TOperationState.CANCELED_STATE, 'The statement was cancelled.'],
  [TOperationState.TIMEDOUT_STATE, 'The statement ran past its time-out.'],
]);

/** The server's message, less the wrappers and the stack trace that a Java server puts round it. */
function serverError({ errorMessage, sqlState }: Pick<TStatus, 'errorMessage' | 'sqlState'>): Error {
  const message = (errorMessage ?? 'The server reported a failure, and gave no reason.')
    .replace(/\n\tat [\w$./]+\(.*/s, '')
    .replace(/^(?:org\.apache\.[\w.]+(?:Exception|Error): )?(?:Error running query: )?/, '')
    .replace(/^(\[[\w.]+\] )org\.apache\.[\w.$]+: (?=\1)/, '')
    .trimEnd();
  return new Error(sqlState && !message.includes(sqlState) ? `${message} (state=${sqlState})` : message);
}

async function call<Req, Resp extends { readonly status: TStatus }>(
  client: ThriftClient,
  method: Method<{ readonly req: Req }, Resp>,
  req: Req,
): Promise<Resp> {
  const reply = await client.call(method, { req });
  if (reply.status.statusCode >= TStatusCode.ERROR_STATUS) throw serverError(reply.status);
  return reply;
}

interface Link {
  readonly client: ThriftClient;
  readonly fetchRows: number;
  /** Another connection to the same server. */
  dial(): Promise<ThriftClient>;
}

class RemoteOperation {
  readonly #link: Link;
  readonly #request: { readonly operationHandle: TOperationHandle };
  readonly #watcher: Watcher;
  readonly #onAbort = (): void => void this.#cancel();
  #hasLog = true;

  constructor(link: Link, operationHandle: TOperationHandle, watcher: Watcher) {
    this.#link = link;
    this.#request = { operationHandle };
    this.#watcher = watcher;
    if (watcher.signal.aborted) this.#onAbort();
    watcher.signal.addEventListener('abort', this.#onAbort);
  }

  async rows(): Promise<Rows> {
    try {
      const modifiedRows = await this.#finish();
      const { hasResultSet } = this.#request.operationHandle;
      const metadata = hasResultSet && (await call(this.#link.client, TCLIService.GetResultSetMetadata, this.#request));
      const columns = metadata ? columnsOf(metadata.schema) : [];
      const next = async (): Promise<Cell[][] | null> => {
        // Spark's `hasMoreRows` is always false, so only an empty block marks the end.
        const block = columns.length > 0 ? await this.#fetch() : [];
        return block.length > 0 ? block : null;
      };
      return { columns, modifiedRows, next, close: () => this.#close() };
    } catch (error) {
      await this.#close();
      throw error;
    }
  }

  /** Resolves to the number of rows written, if the server tells. */
  async #finish(): Promise<number | undefined> {
    for (;;) {
      const asked = performance.now();
      const request = { ...this.#request, getProgressUpdate: true };
      const status = await call(this.#link.client, TCLIService.GetOperationStatus, request);
      const { operationState: state, progressUpdateResponse: progress, numModifiedRows = -1n } = status;
      await this.#relayLog();
      if (state === TOperationState.FINISHED_STATE) return numModifiedRows < 0 ? undefined : Number(numModifiedRows);
      if (!UNSETTLED.includes(state)) {
        throw serverError({ ...status, errorMessage: status.errorMessage ?? ENDINGS.get(state) });
      }
      this.#watcher.trackProgress?.(() => progress?.progressedPercentage ?? 0);
      await sleep(Math.max(0, asked + POLL_EVERY_MS - performance.now()));
    }
  }

  async #fetch(fetchType?: number): Promise<Cell[][]> {
    const { client, fetchRows } = this.#link;
    const request = { orientation: TFetchOrientation.FETCH_NEXT, maxRows: BigInt(fetchRows), fetchType };
    return cellsOfRowSet((await call(client, TCLIService.FetchResults, { ...this.#request, ...request })).results);
  }

  async #relayLog(): Promise<void> {
    if (!this.#hasLog) return;
    const lines = await this.#fetch(LOG_FETCH_TYPE).catch(() => undefined);
    this.#hasLog = lines !== undefined;
    for (const [line] of lines ?? []) this.#watcher.log(String(line));
  }

  /** Over a connection of its own, since this one is waiting for a poll or a fetch. */
  async #cancel(): Promise<void> {
    const cancelOn = (client: ThriftClient): Promise<unknown> =>
      call(client, TCLIService.CancelOperation, this.#request);
    try {
      const side = await this.#link.dial();
      await cancelOn(side).finally(() => side.close());
    } catch {
      await cancelOn(this.#link.client).catch(() => undefined);
    }
  }

  async #close(): Promise<void> {
    this.#watcher.signal.removeEventListener('abort', this.#onAbort);
    await call(this.#link.client, TCLIService.CloseOperation, this.#request).catch(() => undefined);
  }
}

async function firstLink({ hosts, parameters }: JdbcUrl, login: Login): Promise<Link> {
  const fetchRows = Number(parameters.get('fetchSize') ?? FETCH_ROWS);
  if (!Number.isInteger(fetchRows) || fetchRows < 1) throw new Error("The URL's fetchSize must be a positive integer.");
  let failure: unknown;
  for (const host of hosts) {
    const dial = async (): Promise<ThriftClient> => ThriftClient.connect(await endpointOf(host, parameters, login));
    try {
      return { client: await dial(), fetchRows, dial };
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

function connectionOver(link: Link, sessionHandle: TSessionHandle, address: string): Connection {
  const { client } = link;
  const info = async (infoType: number): Promise<string | undefined> =>
    (await call(client, TCLIService.GetInfo, { sessionHandle, infoType })).infoValue.stringValue;
  const follow = ({ operationHandle }: TOperationResp, watcher: Watcher): Promise<Rows> => {
    if (!operationHandle) throw new Error('The server started no operation.');
    return new RemoteOperation(link, operationHandle, watcher).rows();
  };
  return {
    address,
    product: async () => `${await info(TGetInfoType.CLI_DBMS_NAME)} (version ${await info(TGetInfoType.CLI_DBMS_VER)})`,
    execute: async (statement, watcher) =>
      follow(await call(client, TCLIService.ExecuteStatement, { sessionHandle, statement, runAsync: true }), watcher),
    async describe({ kind, ...names }: CatalogRequest, watcher: Watcher): Promise<Rows> {
      const method = kind === 'tables' ? TCLIService.GetTables : TCLIService.GetColumns;
      return follow(await call(client, method, { sessionHandle, ...names }), watcher);
    },
    async close(): Promise<void> {
      await call(client, TCLIService.CloseSession, { sessionHandle }).catch(() => undefined);
      client.close();
    },
  };
}

export async function openRemote(
  url: JdbcUrl,
  login: Login,
  configuration: ReadonlyMap<string, string>,
): Promise<Connection> {
  const link = await firstLink(url, login);
  try {
    const { sessionHandle } = await call(link.client, TCLIService.OpenSession, {
      client_protocol: TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V10,
      username: login.user,
      configuration,
    });
    if (!sessionHandle) throw new Error('The server opened no session.');
    return connectionOver(link, sessionHandle, url.address);
  } catch (error) {
    link.client.close();
    throw error;
  }
}
