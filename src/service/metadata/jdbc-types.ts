import { type DataType, isIntegral, isNumeric, isTimestamp, type TypeKind } from '../../types/data-type.js';
import type { Row } from '../../types/value.js';

const [CHAR, VARCHAR, OTHER] = [1, 12, 1111];

/** The codes of java.sql.Types. */
const TYPE_CODES: Readonly<Record<TypeKind, number>> = {
  void: 0,
  boolean: 16,
  tinyint: -6,
  smallint: 5,
  int: 4,
  bigint: -5,
  float: 6,
  double: 8,
  decimal: 3,
  string: VARCHAR,
  binary: -2,
  date: 91,
  timestamp: 93,
  timestamp_ntz: 93,
  array: 2003,
  map: 2000,
  struct: 2002,
  union: OTHER,
  variant: OTHER,
  yearMonth: OTHER,
  dayTime: OTHER,
  calendarInterval: OTHER,
};

const BYTE_SIZES: Partial<Record<TypeKind, number>> = {
  void: 1,
  boolean: 1,
  tinyint: 1,
  smallint: 2,
  int: 4,
  bigint: 8,
  float: 4,
  double: 8,
  date: 4,
  timestamp: 8,
  timestamp_ntz: 8,
  yearMonth: 4,
  dayTime: 8,
  calendarInterval: 16,
};

export const jdbcTypeCode = (type: DataType): number =>
  type.kind === 'string' && type.bound?.flavor === 'char' ? CHAR : TYPE_CODES[type.kind];

/** Spark's COLUMN_SIZE is a size in bytes, not a precision. */
export function columnSize(type: DataType): number | null {
  if (type.kind === 'decimal') return type.precision <= 18 ? 8 : 16;
  if (type.kind === 'string') return type.bound?.length ?? null;
  if (type.kind !== 'struct') return BYTE_SIZES[type.kind] ?? null;
  const sizes = type.fields.map((field) => columnSize(field.type));
  return sizes.reduce((sum, size) => (sum === null || size === null ? null : sum + size), 0);
}

export function decimalDigits(type: DataType): number | null {
  if (type.kind === 'decimal') return type.scale;
  if (type.kind === 'boolean' || isIntegral(type)) return 0;
  if (isTimestamp(type)) return 6;
  return type.kind === 'float' ? 7 : type.kind === 'double' ? 15 : null;
}

export const radixOf = (type: DataType): number | null => (isNumeric(type) ? 10 : null);

const TYPE_INFO: readonly (readonly [name: string, code: number, precision?: number])[] = [
  ['VOID', TYPE_CODES.void],
  ['BOOLEAN', TYPE_CODES.boolean],
  ['STRING', VARCHAR],
  ['BINARY', TYPE_CODES.binary],
  ['TINYINT', TYPE_CODES.tinyint, 3],
  ['SMALLINT', TYPE_CODES.smallint, 5],
  ['INT', TYPE_CODES.int, 10],
  ['BIGINT', TYPE_CODES.bigint, 19],
  ['FLOAT', TYPE_CODES.float, 7],
  ['DOUBLE', TYPE_CODES.double, 15],
  ['DECIMAL', TYPE_CODES.decimal, 38],
  ['DATE', TYPE_CODES.date],
  ['TIMESTAMP', TYPE_CODES.timestamp],
  ['ARRAY', TYPE_CODES.array],
  ['MAP', TYPE_CODES.map],
  ['STRUCT', TYPE_CODES.struct],
  ['CHAR', CHAR],
  ['VARCHAR', VARCHAR],
  ['INTERVAL_YEAR_MONTH', OTHER],
  ['INTERVAL_DAY_TIME', OTHER],
];

export function typeInfoRows(): Row[] {
  return TYPE_INFO.map(([name, code, precision = null]) => {
    const searchable = ['ARRAY', 'MAP', 'STRUCT'].includes(name) ? 0 : 3;
    const [unsigned, radix] = precision === null ? [true, null] : [false, 10];
    const traits = [1, name === 'STRING', searchable, unsigned, false, false];
    return [name, code, precision, null, null, null, ...traits, null, 0, 0, null, null, radix];
  });
}
