/** Spark's data types. Nullability is not tracked: any value may be NULL. */
export type DataType =
  | { readonly kind: SimpleKind }
  | StringType
  | DecimalType
  | YearMonthType
  | DayTimeType
  | ArrayType
  | MapType
  | StructType
  | UnionType;

export type SimpleKind =
  | 'void'
  | 'boolean'
  | 'tinyint'
  | 'smallint'
  | 'int'
  | 'bigint'
  | 'float'
  | 'double'
  | 'binary'
  | 'date'
  | 'timestamp'
  | 'timestamp_ntz'
  | 'calendarInterval'
  | 'variant';

export type TypeKind = DataType['kind'];

/** CHAR(n) and VARCHAR(n) are strings with a bound, which only table columns keep. */
export interface StringType {
  readonly kind: 'string';
  readonly bound?: { readonly flavor: 'char' | 'varchar'; readonly length: number };
  /** How it compares, where that is not by its bytes. See collation.ts. */
  readonly collation?: string;
}

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

export type YearMonthUnit = 'year' | 'month';
export type DayTimeUnit = 'day' | 'hour' | 'minute' | 'second';

export interface YearMonthType {
  readonly kind: 'yearMonth';
  readonly start: YearMonthUnit;
  readonly end: YearMonthUnit;
}

export interface DayTimeType {
  readonly kind: 'dayTime';
  readonly start: DayTimeUnit;
  readonly end: DayTimeUnit;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: DataType;
}

export interface MapType {
  readonly kind: 'map';
  readonly key: DataType;
  readonly value: DataType;
}

export interface StructType {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
}

/** Hive's UNIONTYPE. */
export interface UnionType {
  readonly kind: 'union';
  readonly alternatives: readonly DataType[];
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly comment?: string;
  readonly notNull?: boolean;
}

export const VOID: DataType = { kind: 'void' };
export const BOOLEAN: DataType = { kind: 'boolean' };
export const TINYINT: DataType = { kind: 'tinyint' };
export const SMALLINT: DataType = { kind: 'smallint' };
export const INT: DataType = { kind: 'int' };
export const BIGINT: DataType = { kind: 'bigint' };
export const FLOAT: DataType = { kind: 'float' };
export const DOUBLE: DataType = { kind: 'double' };
export const STRING: DataType = { kind: 'string' };
export const BINARY: DataType = { kind: 'binary' };
export const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: DataType = { kind: 'timestamp' };
export const TIMESTAMP_NTZ: DataType = { kind: 'timestamp_ntz' };
export const CALENDAR_INTERVAL: DataType = { kind: 'calendarInterval' };
export const VARIANT: DataType = { kind: 'variant' };
export const YEAR_MONTH: YearMonthType = { kind: 'yearMonth', start: 'year', end: 'month' };
export const DAY_TIME: DayTimeType = { kind: 'dayTime', start: 'day', end: 'second' };

export const MAX_PRECISION = 38;
export const DAY_TIME_UNITS: readonly DayTimeUnit[] = ['day', 'hour', 'minute', 'second'];

export const decimalOf = (precision: number, scale: number): DecimalType => ({ kind: 'decimal', precision, scale });
export const arrayOf = (element: DataType): ArrayType => ({ kind: 'array', element });
export const mapOf = (key: DataType, value: DataType): MapType => ({ kind: 'map', key, value });
export const structOf = (fields: readonly Field[]): StructType => ({ kind: 'struct', fields });

export const isIntegral = ({ kind }: DataType): boolean =>
  kind === 'tinyint' || kind === 'smallint' || kind === 'int' || kind === 'bigint';
export const isFloating = ({ kind }: DataType): boolean => kind === 'float' || kind === 'double';
export const isNumeric = (type: DataType): boolean => isIntegral(type) || isFloating(type) || type.kind === 'decimal';
export const isTimestamp = ({ kind }: DataType): boolean => kind === 'timestamp' || kind === 'timestamp_ntz';
export const isDatetime = (type: DataType): boolean => type.kind === 'date' || isTimestamp(type);
export const isAnsiInterval = ({ kind }: DataType): boolean => kind === 'yearMonth' || kind === 'dayTime';
export const isNested = (type: DataType): boolean =>
  type.kind === 'array' || type.kind === 'map' || type.kind === 'struct' || type.kind === 'union';

export function childTypes(type: DataType): readonly DataType[] {
  switch (type.kind) {
    case 'array':
      return [type.element];
    case 'map':
      return [type.key, type.value];
    case 'struct':
      return type.fields.map((field) => field.type);
    case 'union':
      return type.alternatives;
    default:
      return [];
  }
}

export function containsType(type: DataType, test: (type: DataType) => boolean): boolean {
  return test(type) || childTypes(type).some((child) => containsType(child, test));
}

/** Rebuilds a type with `change` applied to every part that is not nested. */
export function mapLeafTypes(type: DataType, change: (leaf: DataType) => DataType): DataType {
  const visit = (child: DataType): DataType => mapLeafTypes(child, change);
  switch (type.kind) {
    case 'array':
      return arrayOf(visit(type.element));
    case 'map':
      return mapOf(visit(type.key), visit(type.value));
    case 'struct':
      return structOf(type.fields.map((field) => ({ ...field, type: visit(field.type) })));
    case 'union':
      return { kind: 'union', alternatives: type.alternatives.map(visit) };
    default:
      return change(type);
  }
}

export const withoutBounds = (type: DataType): DataType =>
  mapLeafTypes(type, (leaf) => (leaf.kind === 'string' && !leaf.collation ? STRING : leaf));

export const isOrderable = (type: DataType): boolean =>
  !containsType(type, ({ kind }) => kind === 'map' || kind === 'calendarInterval' || kind === 'variant');

/** Equality that ignores string bounds, collations, comments and the case of field names. */
export function sameType(a: DataType, b: DataType): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind) return false;
  if (a.kind === 'decimal' && b.kind === 'decimal') return a.precision === b.precision && a.scale === b.scale;
  if ('start' in a && 'start' in b) return a.start === b.start && a.end === b.end;
  if (a.kind === 'struct' && b.kind === 'struct') {
    if (a.fields.some((field, i) => field.name.toLowerCase() !== b.fields[i]?.name.toLowerCase())) return false;
  }
  const [left, right] = [childTypes(a), childTypes(b)];
  return left.length === right.length && left.every((child, i) => sameType(child, right[i] as DataType));
}
