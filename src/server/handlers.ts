import { defaultFetchSize } from '../config/settings/server.js';
import type { ClientSession } from '../service/client-session.js';
import type { Direction } from '../service/cursor.js';
import type { MetadataRequest } from '../service/metadata/index.js';
import { LOG_COLUMNS } from '../service/operation.js';
import type { OpenOperation } from '../service/service.js';
import { UnsupportedError } from '../types/errors.js';
import type { Streamed } from '../wire/encode.js';
import {
  type TCLIService,
  TFetchOrientation,
  type TOperationHandle,
  type TOperationResp,
  TOperationType,
  TProtocolVersion,
  type TSessionReq,
} from '../wire/generated/tcli-service.js';
import type { Method } from '../wire/schema.js';
import { identifierOf, operationOf, sessionOf } from './handles.js';
import { infoValue } from './info.js';
import type { Peer } from './peer.js';
import { rowSet } from './row-set.js';
import { operationStatus, SUCCESS } from './status.js';
import { tableSchema } from './type-desc.js';

type Reply<T> = { readonly [Key in keyof T]: T[Key] | Streamed };
type Handler<M> =
  M extends Method<{ readonly req: infer Req }, infer Resp>
    ? (req: Req, peer: Peer) => Reply<Resp> | Promise<Reply<Resp>>
    : never;
export type MethodName = keyof typeof TCLIService;

const NEWEST_VERSION: number = TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V10;
/** JDBC polls without a pause, but its cancel waits behind the poll. */
const LONG_POLL_MS = 250;
const LOG_FETCH_TYPE = 1;

const DIRECTIONS: ReadonlyMap<number, Direction> = new Map([
  [TFetchOrientation.FETCH_NEXT, 'next'],
  [TFetchOrientation.FETCH_FIRST, 'first'],
  [TFetchOrientation.FETCH_PRIOR, 'prior'],
]);

const NO_OPERATION: TOperationHandle = {
  operationId: { guid: new Uint8Array(16), secret: new Uint8Array(16) },
  operationType: TOperationType.UNKNOWN,
  hasResultSet: false,
};

/** What a reply must hold beside its status, even when the call fails. */
export const FAILURE_FIELDS: Partial<Record<MethodName, object>> = {
  OpenSession: { serverProtocolVersion: NEWEST_VERSION },
  GetInfo: { infoValue: { stringValue: '' } },
  GetQueryId: { queryId: '' },
  UploadData: { operationHandle: NO_OPERATION },
  DownloadData: { operationHandle: NO_OPERATION },
};

const versions = new WeakMap<ClientSession, number>();
const versionOf = (session: ClientSession): number => versions.get(session) ?? NEWEST_VERSION;

function started({ operation }: OpenOperation, operationType: number): TOperationResp {
  return {
    status: SUCCESS,
    operationHandle: { operationId: identifierOf(operation), operationType, hasResultSet: true },
  };
}

/** For calls that reply when the work is done. If it fails or the peer leaves, nobody has a handle to close it by. */
async function completed(open: OpenOperation, operationType: number, peer: Peer): Promise<TOperationResp> {
  const close = (): void => peer.service.closeOperation(open);
  peer.signal.addEventListener('abort', close);
  try {
    await open.operation.columns();
    return started(open, operationType);
  } catch (error) {
    close();
    throw error;
  } finally {
    peer.signal.removeEventListener('abort', close);
  }
}

const metadata =
  (kind: MetadataRequest['kind'], operationType: number) =>
  (req: TSessionReq & Omit<MetadataRequest, 'kind'>, peer: Peer): Promise<TOperationResp> => {
    const session = sessionOf(req, peer);
    return completed({ session, operation: peer.service.describe(session, { ...req, kind }) }, operationType, peer);
  };

const unsupported = (feature: string) => (): never => {
  throw new UnsupportedError(feature);
};

export const HANDLERS: { readonly [Name in MethodName]: Handler<(typeof TCLIService)[Name]> } = {
  async OpenSession({ client_protocol: asked, username, configuration }, peer) {
    const { service, address } = peer;
    const session = await service.openSession({ user: peer.user || username || 'anonymous', address, configuration });
    if (peer.signal.aborted) await service.closeSession(session);
    else peer.sessions?.add(session);
    // Some drivers send a negative number, and keep their real version in a private field.
    const version = asked < 0 ? NEWEST_VERSION : Math.min(asked, NEWEST_VERSION);
    versions.set(session, version);
    return {
      status: SUCCESS,
      serverProtocolVersion: version,
      sessionHandle: { sessionId: identifierOf(session) },
      configuration: new Map([[defaultFetchSize.key, String(session.state.settings.get(defaultFetchSize))]]),
    };
  },

  async CloseSession(req, peer) {
    const session = sessionOf(req, peer);
    peer.sessions?.delete(session);
    await peer.service.closeSession(session);
    return { status: SUCCESS };
  },

  GetInfo: (req, peer) => ({ status: SUCCESS, infoValue: infoValue(req.infoType, sessionOf(req, peer)) }),

  SetClientInfo(req, peer) {
    sessionOf(req, peer).application = req.configuration?.get('ApplicationName')?.slice(0, 200);
    return { status: SUCCESS };
  },

  ExecuteStatement(req, peer) {
    const session = sessionOf(req, peer);
    const operation = peer.service.execute(session, req.statement, Number(req.queryTimeout ?? 0) * 1000);
    return (req.runAsync ? started : completed)({ session, operation }, TOperationType.EXECUTE_STATEMENT, peer);
  },

  GetTypeInfo: metadata('typeInfo', TOperationType.GET_TYPE_INFO),
  GetCatalogs: metadata('catalogs', TOperationType.GET_CATALOGS),
  GetSchemas: metadata('schemas', TOperationType.GET_SCHEMAS),
  GetTables: metadata('tables', TOperationType.GET_TABLES),
  GetTableTypes: metadata('tableTypes', TOperationType.GET_TABLE_TYPES),
  GetColumns: metadata('columns', TOperationType.GET_COLUMNS),
  GetFunctions: metadata('functions', TOperationType.GET_FUNCTIONS),
  GetPrimaryKeys: metadata('primaryKeys', TOperationType.GET_FUNCTIONS),
  GetCrossReference: metadata('crossReference', TOperationType.GET_FUNCTIONS),

  async GetOperationStatus(req, peer) {
    const { session, operation } = operationOf(req, peer);
    await operation.settled(LONG_POLL_MS);
    return operationStatus(operation, versionOf(session), req.getProgressUpdate ?? false);
  },

  GetQueryId: (req, peer) => ({ queryId: operationOf(req, peer).operation.id }),

  CancelOperation(req, peer) {
    operationOf(req, peer).operation.cancel();
    return { status: SUCCESS };
  },

  CloseOperation(req, peer) {
    peer.service.closeOperation(operationOf(req, peer));
    return { status: SUCCESS };
  },

  async GetResultSetMetadata(req, peer) {
    const { session, operation } = operationOf(req, peer);
    return { status: SUCCESS, schema: tableSchema(await operation.columns(), versionOf(session)) };
  },

  async FetchResults(req, peer) {
    const { session, operation } = operationOf(req, peer);
    const direction = DIRECTIONS.get(req.orientation);
    if (!direction) throw new UnsupportedError(`the fetch orientation ${req.orientation}`, 'Use NEXT, FIRST or PRIOR.');
    const maxRows = req.maxRows > 0 ? Number(req.maxRows) : session.state.settings.get(defaultFetchSize);
    const [columns, block] =
      req.fetchType === LOG_FETCH_TYPE
        ? [LOG_COLUMNS, operation.fetchLog(direction, maxRows)]
        : [await operation.columns(), await operation.fetch(direction, maxRows)];
    return { status: SUCCESS, hasMoreRows: block.hasMore, results: rowSet(columns, block, versionOf(session)) };
  },

  GetDelegationToken: unsupported('delegation tokens'),
  CancelDelegationToken: unsupported('delegation tokens'),
  RenewDelegationToken: unsupported('delegation tokens'),
  UploadData: unsupported('UploadData'),
  DownloadData: unsupported('DownloadData'),
};
