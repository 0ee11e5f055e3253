import type { DataType, Field, TypeKind } from '../types/data-type.js';
import {
  type TPrimitiveTypeEntry,
  TProtocolVersion,
  type TTableSchema,
  TTypeId,
  type TTypeQualifiers,
} from '../wire/generated/tcli-service.js';

const TYPE_IDS: Readonly<Record<TypeKind, number>> = {
  void: TTypeId.NULL_TYPE,
  boolean: TTypeId.BOOLEAN_TYPE,
  tinyint: TTypeId.TINYINT_TYPE,
  smallint: TTypeId.SMALLINT_TYPE,
  int: TTypeId.INT_TYPE,
  bigint: TTypeId.BIGINT_TYPE,
  float: TTypeId.FLOAT_TYPE,
  double: TTypeId.DOUBLE_TYPE,
  decimal: TTypeId.DECIMAL_TYPE,
  string: TTypeId.STRING_TYPE,
  binary: TTypeId.BINARY_TYPE,
  date: TTypeId.DATE_TYPE,
  timestamp: TTypeId.TIMESTAMP_TYPE,
  timestamp_ntz: TTypeId.TIMESTAMP_TYPE,
  yearMonth: TTypeId.INTERVAL_YEAR_MONTH_TYPE,
  dayTime: TTypeId.INTERVAL_DAY_TIME_TYPE,
  calendarInterval: TTypeId.STRING_TYPE,
  variant: TTypeId.STRING_TYPE,
  array: TTypeId.ARRAY_TYPE,
  map: TTypeId.MAP_TYPE,
  struct: TTypeId.STRUCT_TYPE,
  union: TTypeId.UNION_TYPE,
};

/** Types that older clients cannot decode, with the version that brought each. Before it they are strings. */
const INTRODUCED: ReadonlyMap<number, number> = new Map([
  [TTypeId.VARCHAR_TYPE, TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V3],
  [TTypeId.CHAR_TYPE, TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V4],
  ...[TTypeId.ARRAY_TYPE, TTypeId.MAP_TYPE, TTypeId.STRUCT_TYPE, TTypeId.UNION_TYPE].map(
    (type) => [type, TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V6] as const,
  ),
  [TTypeId.INTERVAL_YEAR_MONTH_TYPE, TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V8],
  [TTypeId.INTERVAL_DAY_TIME_TYPE, TProtocolVersion.HIVE_CLI_SERVICE_PROTOCOL_V8],
]);

const qualifiers = (values: Readonly<Record<string, number>>): TTypeQualifiers => ({
  qualifiers: new Map(Object.entries(values).map(([name, i32Value]) => [name, { i32Value }])),
});

function entryOf(type: DataType): TPrimitiveTypeEntry {
  if (type.kind === 'decimal') {
    return { type: TTypeId.DECIMAL_TYPE, typeQualifiers: qualifiers({ precision: type.precision, scale: type.scale }) };
  }
  if (type.kind !== 'string' || !type.bound) return { type: TYPE_IDS[type.kind] };
  return {
    type: type.bound.flavor === 'char' ? TTypeId.CHAR_TYPE : TTypeId.VARCHAR_TYPE,
    typeQualifiers: qualifiers({ characterMaximumLength: type.bound.length }),
  };
}

export function tableSchema(fields: readonly Field[], version: number): TTableSchema {
  const columns = fields.map(({ name, type, comment = '' }, index) => {
    const entry = entryOf(type);
    const primitiveEntry = version < (INTRODUCED.get(entry.type) ?? 0) ? { type: TTypeId.STRING_TYPE } : entry;
    return { columnName: name, typeDesc: { types: [{ primitiveEntry }] }, position: index + 1, comment };
  });
  return { columns };
}
