// Generated from thrift/HiveMetastore.thrift by scripts/generate-thrift.mjs. Do not edit.
import { method, struct } from '../schema.js';

export interface FieldSchema {
  readonly name: string;
  readonly type?: string;
  readonly comment?: string;
}
export const FieldSchema = struct<FieldSchema>('FieldSchema', [
  [1, 'name', 'string', true],
  [2, 'type', 'string'],
  [3, 'comment', 'string'],
]);

export interface SerDeInfo {
  readonly name?: string;
  readonly serializationLib?: string;
  readonly parameters?: ReadonlyMap<string, string>;
}
export const SerDeInfo = struct<SerDeInfo>('SerDeInfo', [
  [1, 'name', 'string'],
  [2, 'serializationLib', 'string'],
  [3, 'parameters', { kind: 'map', key: 'string', value: 'string' }],
]);

export interface Order {
  readonly col: string;
  readonly order?: number;
}
export const Order = struct<Order>('Order', [
  [1, 'col', 'string', true],
  [2, 'order', 'i32'],
]);

export interface SkewedInfo {
  readonly skewedColNames?: readonly string[];
  readonly skewedColValues?: readonly (readonly string[])[];
  readonly skewedColValueLocationMaps?: ReadonlyMap<readonly string[], string>;
}
export const SkewedInfo = struct<SkewedInfo>('SkewedInfo', [
  [1, 'skewedColNames', { kind: 'list', element: 'string' }],
  [2, 'skewedColValues', { kind: 'list', element: { kind: 'list', element: 'string' } }],
  [3, 'skewedColValueLocationMaps', { kind: 'map', key: { kind: 'list', element: 'string' }, value: 'string' }],
]);

export interface StorageDescriptor {
  readonly cols?: readonly FieldSchema[];
  readonly location?: string;
  readonly inputFormat?: string;
  readonly outputFormat?: string;
  readonly compressed?: boolean;
  readonly numBuckets?: number;
  readonly serdeInfo?: SerDeInfo;
  readonly bucketCols?: readonly string[];
  readonly sortCols?: readonly Order[];
  readonly parameters?: ReadonlyMap<string, string>;
  readonly skewedInfo?: SkewedInfo;
  readonly storedAsSubDirectories?: boolean;
}
export const StorageDescriptor = struct<StorageDescriptor>('StorageDescriptor', [
  [1, 'cols', { kind: 'list', element: FieldSchema }],
  [2, 'location', 'string'],
  [3, 'inputFormat', 'string'],
  [4, 'outputFormat', 'string'],
  [5, 'compressed', 'bool'],
  [6, 'numBuckets', 'i32'],
  [7, 'serdeInfo', SerDeInfo],
  [8, 'bucketCols', { kind: 'list', element: 'string' }],
  [9, 'sortCols', { kind: 'list', element: Order }],
  [10, 'parameters', { kind: 'map', key: 'string', value: 'string' }],
  [11, 'skewedInfo', SkewedInfo],
  [12, 'storedAsSubDirectories', 'bool'],
]);

export const PrincipalType = {
  USER: 1,
} as const;

export interface HiveDatabase {
  readonly name: string;
  readonly description?: string;
  readonly locationUri?: string;
  readonly parameters?: ReadonlyMap<string, string>;
  readonly ownerName?: string;
  readonly ownerType?: number;
  readonly catalogName?: string;
  readonly createTime?: number;
  readonly managedLocationUri?: string;
  readonly type?: number;
}
export const HiveDatabase = struct<HiveDatabase>('HiveDatabase', [
  [1, 'name', 'string', true],
  [2, 'description', 'string'],
  [3, 'locationUri', 'string'],
  [4, 'parameters', { kind: 'map', key: 'string', value: 'string' }],
  [6, 'ownerName', 'string'],
  [7, 'ownerType', 'i32'],
  [8, 'catalogName', 'string'],
  [9, 'createTime', 'i32'],
  [10, 'managedLocationUri', 'string'],
  [11, 'type', 'i32'],
]);

export interface HiveTable {
  readonly tableName: string;
  readonly dbName: string;
  readonly owner?: string;
  readonly createTime?: number;
  readonly lastAccessTime?: number;
  readonly retention?: number;
  readonly sd?: StorageDescriptor;
  readonly partitionKeys?: readonly FieldSchema[];
  readonly parameters?: ReadonlyMap<string, string>;
  readonly viewOriginalText?: string;
  readonly viewExpandedText?: string;
  readonly tableType?: string;
  readonly rewriteEnabled?: boolean;
  readonly catName?: string;
  readonly ownerType?: number;
}
export const HiveTable = struct<HiveTable>('HiveTable', [
  [1, 'tableName', 'string', true],
  [2, 'dbName', 'string', true],
  [3, 'owner', 'string'],
  [4, 'createTime', 'i32'],
  [5, 'lastAccessTime', 'i32'],
  [6, 'retention', 'i32'],
  [7, 'sd', StorageDescriptor],
  [8, 'partitionKeys', { kind: 'list', element: FieldSchema }],
  [9, 'parameters', { kind: 'map', key: 'string', value: 'string' }],
  [10, 'viewOriginalText', 'string'],
  [11, 'viewExpandedText', 'string'],
  [12, 'tableType', 'string'],
  [15, 'rewriteEnabled', 'bool'],
  [17, 'catName', 'string'],
  [18, 'ownerType', 'i32'],
]);

export interface TableMeta {
  readonly dbName: string;
  readonly tableName: string;
  readonly tableType?: string;
  readonly comments?: string;
}
export const TableMeta = struct<TableMeta>('TableMeta', [
  [1, 'dbName', 'string', true],
  [2, 'tableName', 'string', true],
  [3, 'tableType', 'string'],
  [4, 'comments', 'string'],
]);

export interface HivePartition {
  readonly values: readonly string[];
  readonly dbName?: string;
  readonly tableName?: string;
  readonly createTime?: number;
  readonly lastAccessTime?: number;
  readonly sd?: StorageDescriptor;
  readonly parameters?: ReadonlyMap<string, string>;
  readonly catName?: string;
}
export const HivePartition = struct<HivePartition>('HivePartition', [
  [1, 'values', { kind: 'list', element: 'string' }, true],
  [2, 'dbName', 'string'],
  [3, 'tableName', 'string'],
  [4, 'createTime', 'i32'],
  [5, 'lastAccessTime', 'i32'],
  [6, 'sd', StorageDescriptor],
  [7, 'parameters', { kind: 'map', key: 'string', value: 'string' }],
  [9, 'catName', 'string'],
]);

export const ResourceType = {
  JAR: 1,
  FILE: 2,
  ARCHIVE: 3,
} as const;

export interface ResourceUri {
  readonly resourceType: number;
  readonly uri: string;
}
export const ResourceUri = struct<ResourceUri>('ResourceUri', [
  [1, 'resourceType', 'i32', true],
  [2, 'uri', 'string', true],
]);

export const FunctionType = {
  JAVA: 1,
} as const;

export interface HiveFunction {
  readonly functionName: string;
  readonly dbName: string;
  readonly className: string;
  readonly ownerName?: string;
  readonly ownerType?: number;
  readonly createTime?: number;
  readonly functionType?: number;
  readonly resourceUris?: readonly ResourceUri[];
}
export const HiveFunction = struct<HiveFunction>('HiveFunction', [
  [1, 'functionName', 'string', true],
  [2, 'dbName', 'string', true],
  [3, 'className', 'string', true],
  [4, 'ownerName', 'string'],
  [5, 'ownerType', 'i32'],
  [6, 'createTime', 'i32'],
  [7, 'functionType', 'i32'],
  [8, 'resourceUris', { kind: 'list', element: ResourceUri }],
]);

export const ClientCapability = {
  INSERT_ONLY_TABLES: 2,
} as const;

export interface ClientCapabilities {
  readonly values: readonly number[];
}
export const ClientCapabilities = struct<ClientCapabilities>('ClientCapabilities', [
  [1, 'values', { kind: 'list', element: 'i32' }, true],
]);

export interface GetTableRequest {
  readonly dbName: string;
  readonly tblName: string;
  readonly capabilities?: ClientCapabilities;
}
export const GetTableRequest = struct<GetTableRequest>('GetTableRequest', [
  [1, 'dbName', 'string', true],
  [2, 'tblName', 'string', true],
  [3, 'capabilities', ClientCapabilities],
]);

export interface GetTableResult {
  readonly table: HiveTable;
}
export const GetTableResult = struct<GetTableResult>('GetTableResult', [[1, 'table', HiveTable, true]]);

export interface AddPartitionsRequest {
  readonly dbName: string;
  readonly tblName: string;
  readonly parts: readonly HivePartition[];
  readonly ifNotExists: boolean;
  readonly needResult?: boolean;
}
export const AddPartitionsRequest = struct<AddPartitionsRequest>('AddPartitionsRequest', [
  [1, 'dbName', 'string', true],
  [2, 'tblName', 'string', true],
  [3, 'parts', { kind: 'list', element: HivePartition }, true],
  [4, 'ifNotExists', 'bool', true],
  [5, 'needResult', 'bool'],
]);

export interface AddPartitionsResult {
  readonly partitions?: readonly HivePartition[];
}
export const AddPartitionsResult = struct<AddPartitionsResult>('AddPartitionsResult', [
  [1, 'partitions', { kind: 'list', element: HivePartition }],
]);

export interface RequestPartsSpec {
  readonly names?: readonly string[];
}
export const RequestPartsSpec = struct<RequestPartsSpec>('RequestPartsSpec', [
  [1, 'names', { kind: 'list', element: 'string' }],
]);

export interface DropPartitionsRequest {
  readonly dbName: string;
  readonly tblName: string;
  readonly parts: RequestPartsSpec;
  readonly deleteData?: boolean;
  readonly ifExists?: boolean;
  readonly needResult?: boolean;
}
export const DropPartitionsRequest = struct<DropPartitionsRequest>('DropPartitionsRequest', [
  [1, 'dbName', 'string', true],
  [2, 'tblName', 'string', true],
  [3, 'parts', RequestPartsSpec, true],
  [4, 'deleteData', 'bool'],
  [5, 'ifExists', 'bool'],
  [8, 'needResult', 'bool'],
]);

export interface DropPartitionsResult {
  readonly partitions?: readonly HivePartition[];
}
export const DropPartitionsResult = struct<DropPartitionsResult>('DropPartitionsResult', [
  [1, 'partitions', { kind: 'list', element: HivePartition }],
]);

export interface MetaException {
  readonly message?: string;
}
export const MetaException = struct<MetaException>('MetaException', [[1, 'message', 'string']]);

export interface NoSuchObjectException {
  readonly message?: string;
}
export const NoSuchObjectException = struct<NoSuchObjectException>('NoSuchObjectException', [[1, 'message', 'string']]);

export interface AlreadyExistsException {
  readonly message?: string;
}
export const AlreadyExistsException = struct<AlreadyExistsException>('AlreadyExistsException', [
  [1, 'message', 'string'],
]);

export interface InvalidObjectException {
  readonly message?: string;
}
export const InvalidObjectException = struct<InvalidObjectException>('InvalidObjectException', [
  [1, 'message', 'string'],
]);

export interface InvalidOperationException {
  readonly message?: string;
}
export const InvalidOperationException = struct<InvalidOperationException>('InvalidOperationException', [
  [1, 'message', 'string'],
]);

export interface UnknownTableException {
  readonly message?: string;
}
export const UnknownTableException = struct<UnknownTableException>('UnknownTableException', [[1, 'message', 'string']]);

export interface UnknownDBException {
  readonly message?: string;
}
export const UnknownDBException = struct<UnknownDBException>('UnknownDBException', [[1, 'message', 'string']]);

export const HiveMetastore = {
  getStatus: method<Record<string, never>, number>('getStatus', [], [[0, 'success', 'i32']]),
  set_ugi: method<{ readonly user_name?: string; readonly group_names?: readonly string[] }, readonly string[]>(
    'set_ugi',
    [
      [1, 'user_name', 'string'],
      [2, 'group_names', { kind: 'list', element: 'string' }],
    ],
    [
      [0, 'success', { kind: 'list', element: 'string' }],
      [1, 'o1', MetaException],
    ],
  ),
  get_all_databases: method<Record<string, never>, readonly string[]>(
    'get_all_databases',
    [],
    [
      [0, 'success', { kind: 'list', element: 'string' }],
      [1, 'o1', MetaException],
    ],
  ),
  get_database: method<{ readonly name?: string }, HiveDatabase>(
    'get_database',
    [[1, 'name', 'string']],
    [
      [0, 'success', HiveDatabase],
      [1, 'o1', NoSuchObjectException],
      [2, 'o2', MetaException],
    ],
  ),
  create_database: method<{ readonly database?: HiveDatabase }, undefined>(
    'create_database',
    [[1, 'database', HiveDatabase]],
    [
      [1, 'o1', AlreadyExistsException],
      [2, 'o2', InvalidObjectException],
      [3, 'o3', MetaException],
    ],
  ),
  alter_database: method<{ readonly dbname?: string; readonly db?: HiveDatabase }, undefined>(
    'alter_database',
    [
      [1, 'dbname', 'string'],
      [2, 'db', HiveDatabase],
    ],
    [
      [1, 'o1', MetaException],
      [2, 'o2', NoSuchObjectException],
    ],
  ),
  drop_database: method<
    { readonly name?: string; readonly deleteData?: boolean; readonly cascade?: boolean },
    undefined
  >(
    'drop_database',
    [
      [1, 'name', 'string'],
      [2, 'deleteData', 'bool'],
      [3, 'cascade', 'bool'],
    ],
    [
      [1, 'o1', NoSuchObjectException],
      [2, 'o2', InvalidOperationException],
      [3, 'o3', MetaException],
    ],
  ),
  get_table_meta: method<
    { readonly db_patterns?: string; readonly tbl_patterns?: string; readonly tbl_types?: readonly string[] },
    readonly TableMeta[]
  >(
    'get_table_meta',
    [
      [1, 'db_patterns', 'string'],
      [2, 'tbl_patterns', 'string'],
      [3, 'tbl_types', { kind: 'list', element: 'string' }],
    ],
    [
      [0, 'success', { kind: 'list', element: TableMeta }],
      [1, 'o1', MetaException],
    ],
  ),
  get_table_req: method<{ readonly req?: GetTableRequest }, GetTableResult>(
    'get_table_req',
    [[1, 'req', GetTableRequest]],
    [
      [0, 'success', GetTableResult],
      [1, 'o1', MetaException],
      [2, 'o2', NoSuchObjectException],
    ],
  ),
  get_fields: method<{ readonly db_name?: string; readonly table_name?: string }, readonly FieldSchema[]>(
    'get_fields',
    [
      [1, 'db_name', 'string'],
      [2, 'table_name', 'string'],
    ],
    [
      [0, 'success', { kind: 'list', element: FieldSchema }],
      [1, 'o1', MetaException],
      [2, 'o2', UnknownTableException],
      [3, 'o3', UnknownDBException],
    ],
  ),
  create_table: method<{ readonly tbl?: HiveTable }, undefined>(
    'create_table',
    [[1, 'tbl', HiveTable]],
    [
      [1, 'o1', AlreadyExistsException],
      [2, 'o2', InvalidObjectException],
      [3, 'o3', MetaException],
      [4, 'o4', NoSuchObjectException],
    ],
  ),
  alter_table: method<
    { readonly dbname?: string; readonly tbl_name?: string; readonly new_tbl?: HiveTable },
    undefined
  >(
    'alter_table',
    [
      [1, 'dbname', 'string'],
      [2, 'tbl_name', 'string'],
      [3, 'new_tbl', HiveTable],
    ],
    [
      [1, 'o1', InvalidOperationException],
      [2, 'o2', MetaException],
    ],
  ),
  drop_table: method<{ readonly dbname?: string; readonly name?: string; readonly deleteData?: boolean }, undefined>(
    'drop_table',
    [
      [1, 'dbname', 'string'],
      [2, 'name', 'string'],
      [3, 'deleteData', 'bool'],
    ],
    [
      [1, 'o1', NoSuchObjectException],
      [2, 'o3', MetaException],
    ],
  ),
  get_partition_names: method<
    { readonly db_name?: string; readonly tbl_name?: string; readonly max_parts?: number },
    readonly string[]
  >(
    'get_partition_names',
    [
      [1, 'db_name', 'string'],
      [2, 'tbl_name', 'string'],
      [3, 'max_parts', 'i16'],
    ],
    [
      [0, 'success', { kind: 'list', element: 'string' }],
      [1, 'o1', MetaException],
      [2, 'o2', MetaException],
    ],
  ),
  get_partitions_by_filter: method<
    { readonly db_name?: string; readonly tbl_name?: string; readonly filter?: string; readonly max_parts?: number },
    readonly HivePartition[]
  >(
    'get_partitions_by_filter',
    [
      [1, 'db_name', 'string'],
      [2, 'tbl_name', 'string'],
      [3, 'filter', 'string'],
      [4, 'max_parts', 'i16'],
    ],
    [
      [0, 'success', { kind: 'list', element: HivePartition }],
      [1, 'o1', MetaException],
      [2, 'o2', NoSuchObjectException],
    ],
  ),
  get_partitions_by_names: method<
    { readonly db_name?: string; readonly tbl_name?: string; readonly names?: readonly string[] },
    readonly HivePartition[]
  >(
    'get_partitions_by_names',
    [
      [1, 'db_name', 'string'],
      [2, 'tbl_name', 'string'],
      [3, 'names', { kind: 'list', element: 'string' }],
    ],
    [
      [0, 'success', { kind: 'list', element: HivePartition }],
      [1, 'o1', MetaException],
      [2, 'o2', NoSuchObjectException],
      [3, 'o3', InvalidObjectException],
    ],
  ),
  add_partitions_req: method<{ readonly request?: AddPartitionsRequest }, AddPartitionsResult>(
    'add_partitions_req',
    [[1, 'request', AddPartitionsRequest]],
    [
      [0, 'success', AddPartitionsResult],
      [1, 'o1', InvalidObjectException],
      [2, 'o2', AlreadyExistsException],
      [3, 'o3', MetaException],
    ],
  ),
  alter_partitions: method<
    { readonly db_name?: string; readonly tbl_name?: string; readonly new_parts?: readonly HivePartition[] },
    undefined
  >(
    'alter_partitions',
    [
      [1, 'db_name', 'string'],
      [2, 'tbl_name', 'string'],
      [3, 'new_parts', { kind: 'list', element: HivePartition }],
    ],
    [
      [1, 'o1', InvalidOperationException],
      [2, 'o2', MetaException],
    ],
  ),
  drop_partitions_req: method<{ readonly req?: DropPartitionsRequest }, DropPartitionsResult>(
    'drop_partitions_req',
    [[1, 'req', DropPartitionsRequest]],
    [
      [0, 'success', DropPartitionsResult],
      [1, 'o1', NoSuchObjectException],
      [2, 'o2', MetaException],
    ],
  ),
  get_functions: method<{ readonly dbName?: string; readonly pattern?: string }, readonly string[]>(
    'get_functions',
    [
      [1, 'dbName', 'string'],
      [2, 'pattern', 'string'],
    ],
    [
      [0, 'success', { kind: 'list', element: 'string' }],
      [1, 'o1', MetaException],
    ],
  ),
  get_function: method<{ readonly dbName?: string; readonly funcName?: string }, HiveFunction>(
    'get_function',
    [
      [1, 'dbName', 'string'],
      [2, 'funcName', 'string'],
    ],
    [
      [0, 'success', HiveFunction],
      [1, 'o1', MetaException],
      [2, 'o2', NoSuchObjectException],
    ],
  ),
  create_function: method<{ readonly func?: HiveFunction }, undefined>(
    'create_function',
    [[1, 'func', HiveFunction]],
    [
      [1, 'o1', AlreadyExistsException],
      [2, 'o2', InvalidObjectException],
      [3, 'o3', MetaException],
      [4, 'o4', NoSuchObjectException],
    ],
  ),
  drop_function: method<{ readonly dbName?: string; readonly funcName?: string }, undefined>(
    'drop_function',
    [
      [1, 'dbName', 'string'],
      [2, 'funcName', 'string'],
    ],
    [
      [1, 'o1', NoSuchObjectException],
      [2, 'o3', MetaException],
    ],
  ),
};
