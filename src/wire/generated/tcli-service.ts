// Generated from thrift/TCLIService.thrift by scripts/generate-thrift.mjs. Do not edit.
import { method, struct } from '../schema.js';

export const TProtocolVersion = {
  HIVE_CLI_SERVICE_PROTOCOL_V1: 0,
  HIVE_CLI_SERVICE_PROTOCOL_V2: 1,
  HIVE_CLI_SERVICE_PROTOCOL_V3: 2,
  HIVE_CLI_SERVICE_PROTOCOL_V4: 3,
  HIVE_CLI_SERVICE_PROTOCOL_V5: 4,
  HIVE_CLI_SERVICE_PROTOCOL_V6: 5,
  HIVE_CLI_SERVICE_PROTOCOL_V7: 6,
  HIVE_CLI_SERVICE_PROTOCOL_V8: 7,
  HIVE_CLI_SERVICE_PROTOCOL_V9: 8,
  HIVE_CLI_SERVICE_PROTOCOL_V10: 9,
} as const;

export const TTypeId = {
  BOOLEAN_TYPE: 0,
  TINYINT_TYPE: 1,
  SMALLINT_TYPE: 2,
  INT_TYPE: 3,
  BIGINT_TYPE: 4,
  FLOAT_TYPE: 5,
  DOUBLE_TYPE: 6,
  STRING_TYPE: 7,
  TIMESTAMP_TYPE: 8,
  BINARY_TYPE: 9,
  ARRAY_TYPE: 10,
  MAP_TYPE: 11,
  STRUCT_TYPE: 12,
  UNION_TYPE: 13,
  USER_DEFINED_TYPE: 14,
  DECIMAL_TYPE: 15,
  NULL_TYPE: 16,
  DATE_TYPE: 17,
  VARCHAR_TYPE: 18,
  CHAR_TYPE: 19,
  INTERVAL_YEAR_MONTH_TYPE: 20,
  INTERVAL_DAY_TIME_TYPE: 21,
  TIMESTAMPLOCALTZ_TYPE: 22,
} as const;

export const TStatusCode = {
  SUCCESS_STATUS: 0,
  SUCCESS_WITH_INFO_STATUS: 1,
  STILL_EXECUTING_STATUS: 2,
  ERROR_STATUS: 3,
  INVALID_HANDLE_STATUS: 4,
} as const;

export const TOperationState = {
  INITIALIZED_STATE: 0,
  RUNNING_STATE: 1,
  FINISHED_STATE: 2,
  CANCELED_STATE: 3,
  CLOSED_STATE: 4,
  ERROR_STATE: 5,
  UKNOWN_STATE: 6,
  PENDING_STATE: 7,
  TIMEDOUT_STATE: 8,
} as const;

export const TOperationType = {
  EXECUTE_STATEMENT: 0,
  GET_TYPE_INFO: 1,
  GET_CATALOGS: 2,
  GET_SCHEMAS: 3,
  GET_TABLES: 4,
  GET_TABLE_TYPES: 5,
  GET_COLUMNS: 6,
  GET_FUNCTIONS: 7,
  UNKNOWN: 8,
} as const;

export const TFetchOrientation = {
  FETCH_NEXT: 0,
  FETCH_PRIOR: 1,
  FETCH_RELATIVE: 2,
  FETCH_ABSOLUTE: 3,
  FETCH_FIRST: 4,
  FETCH_LAST: 5,
} as const;

export const TJobExecutionStatus = {
  IN_PROGRESS: 0,
  COMPLETE: 1,
  NOT_AVAILABLE: 2,
} as const;

export const TGetInfoType = {
  CLI_SERVER_NAME: 13,
  CLI_SEARCH_PATTERN_ESCAPE: 14,
  CLI_DBMS_NAME: 17,
  CLI_DBMS_VER: 18,
  CLI_IDENTIFIER_QUOTE_CHAR: 29,
  CLI_MAX_COLUMN_NAME_LEN: 30,
  CLI_MAX_SCHEMA_NAME_LEN: 32,
  CLI_MAX_TABLE_NAME_LEN: 35,
  CLI_USER_NAME: 47,
  CLI_ODBC_KEYWORDS: 10006,
} as const;

export interface TTypeQualifierValue {
  readonly i32Value?: number;
  readonly stringValue?: string;
}
export const TTypeQualifierValue = struct<TTypeQualifierValue>('TTypeQualifierValue', [
  [1, 'i32Value', 'i32'],
  [2, 'stringValue', 'string'],
]);

export interface TTypeQualifiers {
  readonly qualifiers: ReadonlyMap<string, TTypeQualifierValue>;
}
export const TTypeQualifiers = struct<TTypeQualifiers>('TTypeQualifiers', [
  [1, 'qualifiers', { kind: 'map', key: 'string', value: TTypeQualifierValue }, true],
]);

export interface TPrimitiveTypeEntry {
  readonly type: number;
  readonly typeQualifiers?: TTypeQualifiers;
}
export const TPrimitiveTypeEntry = struct<TPrimitiveTypeEntry>('TPrimitiveTypeEntry', [
  [1, 'type', 'i32', true],
  [2, 'typeQualifiers', TTypeQualifiers],
]);

export interface TTypeEntry {
  readonly primitiveEntry?: TPrimitiveTypeEntry;
}
export const TTypeEntry = struct<TTypeEntry>('TTypeEntry', [[1, 'primitiveEntry', TPrimitiveTypeEntry]]);

export interface TTypeDesc {
  readonly types: readonly TTypeEntry[];
}
export const TTypeDesc = struct<TTypeDesc>('TTypeDesc', [[1, 'types', { kind: 'list', element: TTypeEntry }, true]]);

export interface TColumnDesc {
  readonly columnName: string;
  readonly typeDesc: TTypeDesc;
  readonly position: number;
  readonly comment?: string;
}
export const TColumnDesc = struct<TColumnDesc>('TColumnDesc', [
  [1, 'columnName', 'string', true],
  [2, 'typeDesc', TTypeDesc, true],
  [3, 'position', 'i32', true],
  [4, 'comment', 'string'],
]);

export interface TTableSchema {
  readonly columns: readonly TColumnDesc[];
}
export const TTableSchema = struct<TTableSchema>('TTableSchema', [
  [1, 'columns', { kind: 'list', element: TColumnDesc }, true],
]);

export interface TBoolValue {
  readonly value?: boolean;
}
export const TBoolValue = struct<TBoolValue>('TBoolValue', [[1, 'value', 'bool']]);

export interface TByteValue {
  readonly value?: number;
}
export const TByteValue = struct<TByteValue>('TByteValue', [[1, 'value', 'i8']]);

export interface TI16Value {
  readonly value?: number;
}
export const TI16Value = struct<TI16Value>('TI16Value', [[1, 'value', 'i16']]);

export interface TI32Value {
  readonly value?: number;
}
export const TI32Value = struct<TI32Value>('TI32Value', [[1, 'value', 'i32']]);

export interface TI64Value {
  readonly value?: bigint;
}
export const TI64Value = struct<TI64Value>('TI64Value', [[1, 'value', 'i64']]);

export interface TDoubleValue {
  readonly value?: number;
}
export const TDoubleValue = struct<TDoubleValue>('TDoubleValue', [[1, 'value', 'double']]);

export interface TStringValue {
  readonly value?: string;
}
export const TStringValue = struct<TStringValue>('TStringValue', [[1, 'value', 'string']]);

export interface TColumnValue {
  readonly boolVal?: TBoolValue;
  readonly byteVal?: TByteValue;
  readonly i16Val?: TI16Value;
  readonly i32Val?: TI32Value;
  readonly i64Val?: TI64Value;
  readonly doubleVal?: TDoubleValue;
  readonly stringVal?: TStringValue;
}
export const TColumnValue = struct<TColumnValue>('TColumnValue', [
  [1, 'boolVal', TBoolValue],
  [2, 'byteVal', TByteValue],
  [3, 'i16Val', TI16Value],
  [4, 'i32Val', TI32Value],
  [5, 'i64Val', TI64Value],
  [6, 'doubleVal', TDoubleValue],
  [7, 'stringVal', TStringValue],
]);

export interface TRow {
  readonly colVals: readonly TColumnValue[];
}
export const TRow = struct<TRow>('TRow', [[1, 'colVals', { kind: 'list', element: TColumnValue }, true]]);

export interface TBoolColumn {
  readonly values: readonly boolean[];
  readonly nulls: Uint8Array;
}
export const TBoolColumn = struct<TBoolColumn>('TBoolColumn', [
  [1, 'values', { kind: 'list', element: 'bool' }, true],
  [2, 'nulls', 'binary', true],
]);

export interface TByteColumn {
  readonly values: readonly number[];
  readonly nulls: Uint8Array;
}
export const TByteColumn = struct<TByteColumn>('TByteColumn', [
  [1, 'values', { kind: 'list', element: 'i8' }, true],
  [2, 'nulls', 'binary', true],
]);

export interface TI16Column {
  readonly values: readonly number[];
  readonly nulls: Uint8Array;
}
export const TI16Column = struct<TI16Column>('TI16Column', [
  [1, 'values', { kind: 'list', element: 'i16' }, true],
  [2, 'nulls', 'binary', true],
]);

export interface TI32Column {
  readonly values: readonly number[];
  readonly nulls: Uint8Array;
}
export const TI32Column = struct<TI32Column>('TI32Column', [
  [1, 'values', { kind: 'list', element: 'i32' }, true],
  [2, 'nulls', 'binary', true],
]);

export interface TI64Column {
  readonly values: readonly bigint[];
  readonly nulls: Uint8Array;
}
export const TI64Column = struct<TI64Column>('TI64Column', [
  [1, 'values', { kind: 'list', element: 'i64' }, true],
  [2, 'nulls', 'binary', true],
]);

export interface TDoubleColumn {
  readonly values: readonly number[];
  readonly nulls: Uint8Array;
}
export const TDoubleColumn = struct<TDoubleColumn>('TDoubleColumn', [
  [1, 'values', { kind: 'list', element: 'double' }, true],
  [2, 'nulls', 'binary', true],
]);

export interface TStringColumn {
  readonly values: readonly string[];
  readonly nulls: Uint8Array;
}
export const TStringColumn = struct<TStringColumn>('TStringColumn', [
  [1, 'values', { kind: 'list', element: 'string' }, true],
  [2, 'nulls', 'binary', true],
]);

export interface TBinaryColumn {
  readonly values: readonly Uint8Array[];
  readonly nulls: Uint8Array;
}
export const TBinaryColumn = struct<TBinaryColumn>('TBinaryColumn', [
  [1, 'values', { kind: 'list', element: 'binary' }, true],
  [2, 'nulls', 'binary', true],
]);

export interface TColumn {
  readonly boolVal?: TBoolColumn;
  readonly byteVal?: TByteColumn;
  readonly i16Val?: TI16Column;
  readonly i32Val?: TI32Column;
  readonly i64Val?: TI64Column;
  readonly doubleVal?: TDoubleColumn;
  readonly stringVal?: TStringColumn;
  readonly binaryVal?: TBinaryColumn;
}
export const TColumn = struct<TColumn>('TColumn', [
  [1, 'boolVal', TBoolColumn],
  [2, 'byteVal', TByteColumn],
  [3, 'i16Val', TI16Column],
  [4, 'i32Val', TI32Column],
  [5, 'i64Val', TI64Column],
  [6, 'doubleVal', TDoubleColumn],
  [7, 'stringVal', TStringColumn],
  [8, 'binaryVal', TBinaryColumn],
]);

export interface TRowSet {
  readonly startRowOffset: bigint;
  readonly rows: readonly TRow[];
  readonly columns?: readonly TColumn[];
}
export const TRowSet = struct<TRowSet>('TRowSet', [
  [1, 'startRowOffset', 'i64', true],
  [2, 'rows', { kind: 'list', element: TRow }, true],
  [3, 'columns', { kind: 'list', element: TColumn }],
]);

export interface TStatus {
  readonly statusCode: number;
  readonly infoMessages?: readonly string[];
  readonly sqlState?: string;
  readonly errorCode?: number;
  readonly errorMessage?: string;
}
export const TStatus = struct<TStatus>('TStatus', [
  [1, 'statusCode', 'i32', true],
  [2, 'infoMessages', { kind: 'list', element: 'string' }],
  [3, 'sqlState', 'string'],
  [4, 'errorCode', 'i32'],
  [5, 'errorMessage', 'string'],
]);

export interface THandleIdentifier {
  readonly guid: Uint8Array;
  readonly secret: Uint8Array;
}
export const THandleIdentifier = struct<THandleIdentifier>('THandleIdentifier', [
  [1, 'guid', 'binary', true],
  [2, 'secret', 'binary', true],
]);

export interface TSessionHandle {
  readonly sessionId: THandleIdentifier;
}
export const TSessionHandle = struct<TSessionHandle>('TSessionHandle', [[1, 'sessionId', THandleIdentifier, true]]);

export interface TOperationHandle {
  readonly operationId: THandleIdentifier;
  readonly operationType: number;
  readonly hasResultSet: boolean;
  readonly modifiedRowCount?: number;
}
export const TOperationHandle = struct<TOperationHandle>('TOperationHandle', [
  [1, 'operationId', THandleIdentifier, true],
  [2, 'operationType', 'i32', true],
  [3, 'hasResultSet', 'bool', true],
  [4, 'modifiedRowCount', 'double'],
]);

export interface TGetInfoValue {
  readonly stringValue?: string;
  readonly smallIntValue?: number;
  readonly integerBitmask?: number;
  readonly integerFlag?: number;
  readonly binaryValue?: number;
  readonly lenValue?: bigint;
}
export const TGetInfoValue = struct<TGetInfoValue>('TGetInfoValue', [
  [1, 'stringValue', 'string'],
  [2, 'smallIntValue', 'i16'],
  [3, 'integerBitmask', 'i32'],
  [4, 'integerFlag', 'i32'],
  [5, 'binaryValue', 'i32'],
  [6, 'lenValue', 'i64'],
]);

export interface TProgressUpdateResp {
  readonly headerNames: readonly string[];
  readonly rows: readonly (readonly string[])[];
  readonly progressedPercentage: number;
  readonly status: number;
  readonly footerSummary: string;
  readonly startTime: bigint;
}
export const TProgressUpdateResp = struct<TProgressUpdateResp>('TProgressUpdateResp', [
  [1, 'headerNames', { kind: 'list', element: 'string' }, true],
  [2, 'rows', { kind: 'list', element: { kind: 'list', element: 'string' } }, true],
  [3, 'progressedPercentage', 'double', true],
  [4, 'status', 'i32', true],
  [5, 'footerSummary', 'string', true],
  [6, 'startTime', 'i64', true],
]);

export interface TStatusResp {
  readonly status: TStatus;
}
export const TStatusResp = struct<TStatusResp>('TStatusResp', [[1, 'status', TStatus, true]]);

export interface TOperationResp {
  readonly status: TStatus;
  readonly operationHandle?: TOperationHandle;
}
export const TOperationResp = struct<TOperationResp>('TOperationResp', [
  [1, 'status', TStatus, true],
  [2, 'operationHandle', TOperationHandle],
]);

export interface TSessionReq {
  readonly sessionHandle: TSessionHandle;
}
export const TSessionReq = struct<TSessionReq>('TSessionReq', [[1, 'sessionHandle', TSessionHandle, true]]);

export interface TOperationReq {
  readonly operationHandle: TOperationHandle;
}
export const TOperationReq = struct<TOperationReq>('TOperationReq', [[1, 'operationHandle', TOperationHandle, true]]);

export interface TOpenSessionReq {
  readonly client_protocol: number;
  readonly username?: string;
  readonly password?: string;
  readonly configuration?: ReadonlyMap<string, string>;
}
export const TOpenSessionReq = struct<TOpenSessionReq>('TOpenSessionReq', [
  [1, 'client_protocol', 'i32', true],
  [2, 'username', 'string'],
  [3, 'password', 'string'],
  [4, 'configuration', { kind: 'map', key: 'string', value: 'string' }],
]);

export interface TOpenSessionResp {
  readonly status: TStatus;
  readonly serverProtocolVersion: number;
  readonly sessionHandle?: TSessionHandle;
  readonly configuration?: ReadonlyMap<string, string>;
}
export const TOpenSessionResp = struct<TOpenSessionResp>('TOpenSessionResp', [
  [1, 'status', TStatus, true],
  [2, 'serverProtocolVersion', 'i32', true],
  [3, 'sessionHandle', TSessionHandle],
  [4, 'configuration', { kind: 'map', key: 'string', value: 'string' }],
]);

export interface TGetInfoReq {
  readonly sessionHandle: TSessionHandle;
  readonly infoType: number;
}
export const TGetInfoReq = struct<TGetInfoReq>('TGetInfoReq', [
  [1, 'sessionHandle', TSessionHandle, true],
  [2, 'infoType', 'i32', true],
]);

export interface TGetInfoResp {
  readonly status: TStatus;
  readonly infoValue: TGetInfoValue;
}
export const TGetInfoResp = struct<TGetInfoResp>('TGetInfoResp', [
  [1, 'status', TStatus, true],
  [2, 'infoValue', TGetInfoValue, true],
]);

export interface TExecuteStatementReq {
  readonly sessionHandle: TSessionHandle;
  readonly statement: string;
  readonly runAsync?: boolean;
  readonly queryTimeout?: bigint;
}
export const TExecuteStatementReq = struct<TExecuteStatementReq>('TExecuteStatementReq', [
  [1, 'sessionHandle', TSessionHandle, true],
  [2, 'statement', 'string', true],
  [4, 'runAsync', 'bool'],
  [5, 'queryTimeout', 'i64'],
]);

export interface TGetSchemasReq {
  readonly sessionHandle: TSessionHandle;
  readonly catalogName?: string;
  readonly schemaName?: string;
}
export const TGetSchemasReq = struct<TGetSchemasReq>('TGetSchemasReq', [
  [1, 'sessionHandle', TSessionHandle, true],
  [2, 'catalogName', 'string'],
  [3, 'schemaName', 'string'],
]);

export interface TGetTablesReq {
  readonly sessionHandle: TSessionHandle;
  readonly catalogName?: string;
  readonly schemaName?: string;
  readonly tableName?: string;
  readonly tableTypes?: readonly string[];
}
export const TGetTablesReq = struct<TGetTablesReq>('TGetTablesReq', [
  [1, 'sessionHandle', TSessionHandle, true],
  [2, 'catalogName', 'string'],
  [3, 'schemaName', 'string'],
  [4, 'tableName', 'string'],
  [5, 'tableTypes', { kind: 'list', element: 'string' }],
]);

export interface TGetColumnsReq {
  readonly sessionHandle: TSessionHandle;
  readonly catalogName?: string;
  readonly schemaName?: string;
  readonly tableName?: string;
  readonly columnName?: string;
}
export const TGetColumnsReq = struct<TGetColumnsReq>('TGetColumnsReq', [
  [1, 'sessionHandle', TSessionHandle, true],
  [2, 'catalogName', 'string'],
  [3, 'schemaName', 'string'],
  [4, 'tableName', 'string'],
  [5, 'columnName', 'string'],
]);

export interface TGetFunctionsReq {
  readonly sessionHandle: TSessionHandle;
  readonly catalogName?: string;
  readonly schemaName?: string;
  readonly functionName?: string;
}
export const TGetFunctionsReq = struct<TGetFunctionsReq>('TGetFunctionsReq', [
  [1, 'sessionHandle', TSessionHandle, true],
  [2, 'catalogName', 'string'],
  [3, 'schemaName', 'string'],
  [4, 'functionName', 'string'],
]);

export interface TGetOperationStatusReq {
  readonly operationHandle: TOperationHandle;
  readonly getProgressUpdate?: boolean;
}
export const TGetOperationStatusReq = struct<TGetOperationStatusReq>('TGetOperationStatusReq', [
  [1, 'operationHandle', TOperationHandle, true],
  [2, 'getProgressUpdate', 'bool'],
]);

export interface TGetOperationStatusResp {
  readonly status: TStatus;
  readonly operationState?: number;
  readonly sqlState?: string;
  readonly errorCode?: number;
  readonly errorMessage?: string;
  readonly operationStarted?: bigint;
  readonly operationCompleted?: bigint;
  readonly hasResultSet?: boolean;
  readonly progressUpdateResponse?: TProgressUpdateResp;
  readonly numModifiedRows?: bigint;
}
export const TGetOperationStatusResp = struct<TGetOperationStatusResp>('TGetOperationStatusResp', [
  [1, 'status', TStatus, true],
  [2, 'operationState', 'i32'],
  [3, 'sqlState', 'string'],
  [4, 'errorCode', 'i32'],
  [5, 'errorMessage', 'string'],
  [7, 'operationStarted', 'i64'],
  [8, 'operationCompleted', 'i64'],
  [9, 'hasResultSet', 'bool'],
  [10, 'progressUpdateResponse', TProgressUpdateResp],
  [11, 'numModifiedRows', 'i64'],
]);

export interface TGetResultSetMetadataResp {
  readonly status: TStatus;
  readonly schema?: TTableSchema;
}
export const TGetResultSetMetadataResp = struct<TGetResultSetMetadataResp>('TGetResultSetMetadataResp', [
  [1, 'status', TStatus, true],
  [2, 'schema', TTableSchema],
]);

export interface TFetchResultsReq {
  readonly operationHandle: TOperationHandle;
  readonly orientation: number;
  readonly maxRows: bigint;
  readonly fetchType?: number;
}
export const TFetchResultsReq = struct<TFetchResultsReq>('TFetchResultsReq', [
  [1, 'operationHandle', TOperationHandle, true],
  [2, 'orientation', 'i32', true],
  [3, 'maxRows', 'i64', true],
  [4, 'fetchType', 'i16'],
]);

export interface TFetchResultsResp {
  readonly status: TStatus;
  readonly hasMoreRows?: boolean;
  readonly results?: TRowSet;
}
export const TFetchResultsResp = struct<TFetchResultsResp>('TFetchResultsResp', [
  [1, 'status', TStatus, true],
  [2, 'hasMoreRows', 'bool'],
  [3, 'results', TRowSet],
]);

export interface TGetQueryIdResp {
  readonly queryId: string;
}
export const TGetQueryIdResp = struct<TGetQueryIdResp>('TGetQueryIdResp', [[1, 'queryId', 'string', true]]);

export interface TSetClientInfoReq {
  readonly sessionHandle: TSessionHandle;
  readonly configuration?: ReadonlyMap<string, string>;
}
export const TSetClientInfoReq = struct<TSetClientInfoReq>('TSetClientInfoReq', [
  [1, 'sessionHandle', TSessionHandle, true],
  [2, 'configuration', { kind: 'map', key: 'string', value: 'string' }],
]);

export const TCLIService = {
  OpenSession: method<{ readonly req: TOpenSessionReq }, TOpenSessionResp>(
    'OpenSession',
    [[1, 'req', TOpenSessionReq, true]],
    [[0, 'success', TOpenSessionResp]],
  ),
  CloseSession: method<{ readonly req: TSessionReq }, TStatusResp>(
    'CloseSession',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TStatusResp]],
  ),
  GetInfo: method<{ readonly req: TGetInfoReq }, TGetInfoResp>(
    'GetInfo',
    [[1, 'req', TGetInfoReq, true]],
    [[0, 'success', TGetInfoResp]],
  ),
  ExecuteStatement: method<{ readonly req: TExecuteStatementReq }, TOperationResp>(
    'ExecuteStatement',
    [[1, 'req', TExecuteStatementReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  GetTypeInfo: method<{ readonly req: TSessionReq }, TOperationResp>(
    'GetTypeInfo',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  GetCatalogs: method<{ readonly req: TSessionReq }, TOperationResp>(
    'GetCatalogs',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  GetSchemas: method<{ readonly req: TGetSchemasReq }, TOperationResp>(
    'GetSchemas',
    [[1, 'req', TGetSchemasReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  GetTables: method<{ readonly req: TGetTablesReq }, TOperationResp>(
    'GetTables',
    [[1, 'req', TGetTablesReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  GetTableTypes: method<{ readonly req: TSessionReq }, TOperationResp>(
    'GetTableTypes',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  GetColumns: method<{ readonly req: TGetColumnsReq }, TOperationResp>(
    'GetColumns',
    [[1, 'req', TGetColumnsReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  GetFunctions: method<{ readonly req: TGetFunctionsReq }, TOperationResp>(
    'GetFunctions',
    [[1, 'req', TGetFunctionsReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  GetPrimaryKeys: method<{ readonly req: TSessionReq }, TOperationResp>(
    'GetPrimaryKeys',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  GetCrossReference: method<{ readonly req: TSessionReq }, TOperationResp>(
    'GetCrossReference',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  GetOperationStatus: method<{ readonly req: TGetOperationStatusReq }, TGetOperationStatusResp>(
    'GetOperationStatus',
    [[1, 'req', TGetOperationStatusReq, true]],
    [[0, 'success', TGetOperationStatusResp]],
  ),
  CancelOperation: method<{ readonly req: TOperationReq }, TStatusResp>(
    'CancelOperation',
    [[1, 'req', TOperationReq, true]],
    [[0, 'success', TStatusResp]],
  ),
  CloseOperation: method<{ readonly req: TOperationReq }, TStatusResp>(
    'CloseOperation',
    [[1, 'req', TOperationReq, true]],
    [[0, 'success', TStatusResp]],
  ),
  GetResultSetMetadata: method<{ readonly req: TOperationReq }, TGetResultSetMetadataResp>(
    'GetResultSetMetadata',
    [[1, 'req', TOperationReq, true]],
    [[0, 'success', TGetResultSetMetadataResp]],
  ),
  FetchResults: method<{ readonly req: TFetchResultsReq }, TFetchResultsResp>(
    'FetchResults',
    [[1, 'req', TFetchResultsReq, true]],
    [[0, 'success', TFetchResultsResp]],
  ),
  GetDelegationToken: method<{ readonly req: TSessionReq }, TStatusResp>(
    'GetDelegationToken',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TStatusResp]],
  ),
  CancelDelegationToken: method<{ readonly req: TSessionReq }, TStatusResp>(
    'CancelDelegationToken',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TStatusResp]],
  ),
  RenewDelegationToken: method<{ readonly req: TSessionReq }, TStatusResp>(
    'RenewDelegationToken',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TStatusResp]],
  ),
  GetQueryId: method<{ readonly req: TOperationReq }, TGetQueryIdResp>(
    'GetQueryId',
    [[1, 'req', TOperationReq, true]],
    [[0, 'success', TGetQueryIdResp]],
  ),
  SetClientInfo: method<{ readonly req: TSetClientInfoReq }, TStatusResp>(
    'SetClientInfo',
    [[1, 'req', TSetClientInfoReq, true]],
    [[0, 'success', TStatusResp]],
  ),
  UploadData: method<{ readonly req: TSessionReq }, TOperationResp>(
    'UploadData',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TOperationResp]],
  ),
  DownloadData: method<{ readonly req: TSessionReq }, TOperationResp>(
    'DownloadData',
    [[1, 'req', TSessionReq, true]],
    [[0, 'success', TOperationResp]],
  ),
};
