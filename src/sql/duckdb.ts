// The one place where names, values and types become DuckDB's SQL.
import type { DataType } from '../types/data-type.js';
import { at, UnsupportedError } from '../types/errors.js';
import { type CalendarInterval, decimalText, type Value } from '../types/value.js';

export function identifierSql(name: string): string {
  if (name.includes('\0')) throw new UnsupportedError('a NUL character in a name');
  return `"${name.replaceAll('"', '""')}"`;
}

/** NUL ends DuckDB's input and marks the slots of templates, so it never appears raw. */
export function stringSql(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\0') ? `(${quoted.replaceAll('\0', "' || chr(0) || '")})` : quoted;
}

/** Struct fields are `f0`, `f1`… in the engine, since DuckDB wants names that differ by more than case. */
export const fieldName = (index: number): string => `f${index}`;

export const fieldSql = (struct: string, index: number): string => `struct_extract(${struct}, '${fieldName(index)}')`;

/** DuckDB has no empty struct, so that one holds a filler. */
export const structSql = (fields: readonly string[]): string =>
  `struct_pack(${(fields.length ? fields : ['false']).map((field, i) => `${fieldName(i)} := ${field}`).join(', ')})`;

const SIMPLE_TYPES = {
  void: 'BOOLEAN',
  boolean: 'BOOLEAN',
  tinyint: 'TINYINT',
  smallint: 'SMALLINT',
  int: 'INTEGER',
  bigint: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE',
  string: 'VARCHAR',
  binary: 'BLOB',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  timestamp_ntz: 'TIMESTAMP',
  yearMonth: 'INTEGER',
  dayTime: 'BIGINT',
  calendarInterval: 'INTERVAL',
  variant: 'VARCHAR',
} as const;

const structType = (fields: readonly string[]): string =>
  `STRUCT(${(fields.length ? fields : ['BOOLEAN']).map((field, i) => `${fieldName(i)} ${field}`).join(', ')})`;

/**
 * The DuckDB type that holds a Spark type. TIMESTAMP is the instant in UTC, so that no connection has a zone
 * and every conversion is explicit; the two interval families are months and microseconds.
 */
export function physicalType(type: DataType): string {
  switch (type.kind) {
    case 'decimal':
      return `DECIMAL(${type.precision},${type.scale})`;
    case 'array':
      return `${physicalType(type.element)}[]`;
    case 'map':
      return `MAP(${physicalType(type.key)}, ${physicalType(type.value)})`;
    case 'struct':
      return structType(type.fields.map((field) => physicalType(field.type)));
    case 'union':
      return structType(['TINYINT', ...type.alternatives.map(physicalType)]);
    default:
      return SIMPLE_TYPES[type.kind];
  }
}

export const nullSql = (type: DataType): string => `CAST(NULL AS ${physicalType(type)})`;

/** A value as SQL of exactly the type's physical type. */
export function valueSql(value: Value, type: DataType): string {
  if (value === null) return nullSql(type);
  const typed = (sql: string): string => `CAST(${sql} AS ${physicalType(type)})`;
  const items = value as readonly Value[];
  switch (type.kind) {
    case 'void':
      return nullSql(type);
    case 'boolean':
      return value ? 'true' : 'false';
    case 'string':
    case 'variant':
      return typed(stringSql(value as string));
    case 'float':
    case 'double':
      return typed(`'${Object.is(value, -0) ? '-0.0' : Number(value)}'`);
    case 'decimal':
      return typed(`'${decimalText(value as bigint, type.scale)}'`);
    case 'binary':
      return `from_hex('${Buffer.from(value as Uint8Array).toString('hex')}')`;
    case 'date':
      return `(DATE '1970-01-01' + ${Number(value)})`;
    case 'timestamp':
    case 'timestamp_ntz':
      return `make_timestamp(CAST(${value as bigint} AS BIGINT))`;
    case 'calendarInterval': {
      const { months, days, micros } = value as CalendarInterval;
      return `(to_months(${months}) + to_days(${days}) + to_microseconds(${micros}))`;
    }
    case 'array':
      return typed(`[${items.map((item) => valueSql(item, type.element)).join(', ')}]`);
    case 'map': {
      const side = (index: number, element: DataType): string =>
        valueSql(
          items.map((entry) => at(entry as readonly Value[], index)),
          { kind: 'array', element },
        );
      return `map(${side(0, type.key)}, ${side(1, type.value)})`;
    }
    case 'struct':
      return structSql(type.fields.map((field, i) => valueSql(at(items, i), field.type)));
    case 'union':
      return structSql(
        [{ kind: 'tinyint' } as const, ...type.alternatives].map((slot, i) => valueSql(at(items, i), slot)),
      );
    default:
      return typed(BigInt(value as number | bigint).toString());
  }
}
