// The package's main export. Every name here is a promise to users.
export { SkepError } from '../types/errors.js';
export type { JsValue } from '../types/user-code.js';
export { Column, type ColumnOrName, type Operand, type WindowSpec } from './column.js';
export { type ContextOptions, type Parameters, type PendingStatement, SQLContext } from './context.js';
export * from './functions.js';
export { HiveContext, HiveThriftServer2, LocalHiveContext } from './hive-context.js';
export { RDD } from './rdd.js';
export type { Row } from './row.js';
export { GroupedData, type JoinType, SchemaRDD, SchemaRDD as DataFrame } from './schema-rdd.js';
export type { Options, Path, SaveOptions, Schema, StructField, ThriftServer, ThriftServerOptions } from './shapes.js';
