// The JSON in which Spark records a schema: in Parquet footers, and in the properties of its tables.
import { arrayOf, type DataType, type DayTimeUnit, decimalOf, type Field, mapOf, structOf } from './data-type.js';
import { UnsupportedError } from './errors.js';
import { typeName } from './type-names.js';

type JsonType =
  | string
  | { type: 'array'; elementType: JsonType; containsNull: boolean }
  | { type: 'map'; keyType: JsonType; valueType: JsonType; valueContainsNull: boolean }
  | { type: 'struct'; fields: { name: string; type: JsonType; nullable: boolean; metadata?: { comment?: string } }[] }
  | { type: 'udt'; sqlType: JsonType };

const RENAMED = new Map<DataType['kind'], string>([
  ['tinyint', 'byte'],
  ['smallint', 'short'],
  ['int', 'integer'],
  ['bigint', 'long'],
  ['calendarInterval', 'interval'],
]);

const KINDS = new Map<string, DataType['kind']>([
  ...[...RENAMED].map(([kind, name]) => [name, kind] as const),
  ...(
    ['void', 'boolean', 'float', 'double', 'string', 'binary', 'date', 'timestamp', 'timestamp_ntz', 'variant'] as const
  ).map((kind) => [kind, kind] as const),
]);

/** A union's stand-in where files and Spark have none: its tag, then a field per alternative. */
export const unionFields = (alternatives: readonly DataType[]): Field[] => [
  { name: 'tag', type: { kind: 'tinyint' } },
  ...alternatives.map((type, i) => ({ name: `field${i}`, type })),
];

function toJson(type: DataType): JsonType {
  switch (type.kind) {
    case 'array':
      return { type: 'array', elementType: toJson(type.element), containsNull: true };
    case 'map':
      return { type: 'map', keyType: toJson(type.key), valueType: toJson(type.value), valueContainsNull: true };
    case 'struct':
      return {
        type: 'struct',
        fields: type.fields.map(({ name, type: inner, comment }) => ({
          name,
          type: toJson(inner),
          nullable: true,
          metadata: { comment },
        })),
      };
    case 'union':
      return toJson(structOf(unionFields(type.alternatives)));
    default:
      if ('collation' in type) return 'string';
      return RENAMED.get(type.kind) ?? typeName(type);
  }
}

export function leafOfSparkName(name: string): DataType {
  const kind = KINDS.get(name);
  if (kind) return { kind } as DataType;
  const [, family, size, scale] = /^(decimal|char|varchar)\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)$/.exec(name) ?? [];
  if (family === 'decimal') return decimalOf(Number(size), Number(scale ?? 0));
  if (family === 'char' || family === 'varchar')
    return { kind: 'string', bound: { flavor: family, length: Number(size) } };
  const [, start, end = start] = /^interval (\w+)(?: to (\w+))?$/.exec(name) ?? [];
  if (start === 'year' || start === 'month') return { kind: 'yearMonth', start, end: end === 'year' ? end : 'month' };
  if (start) return { kind: 'dayTime', start: start as DayTimeUnit, end: end as DayTimeUnit };
  throw new UnsupportedError(`the type ${name}`);
}

function fromJson(json: JsonType): DataType {
  if (typeof json === 'string') return leafOfSparkName(json);
  switch (json.type) {
    case 'array':
      return arrayOf(fromJson(json.elementType));
    case 'map':
      return mapOf(fromJson(json.keyType), fromJson(json.valueType));
    case 'udt':
      return fromJson(json.sqlType);
    case 'struct':
      return structOf(
        json.fields.map(({ name, type, metadata }) => ({
          name,
          type: fromJson(type),
          ...(metadata?.comment !== undefined && { comment: metadata.comment }),
        })),
      );
  }
}

export const sparkJsonOfSchema = (fields: readonly Field[]): string => JSON.stringify(toJson(structOf(fields)));

/** Undefined for text that is not such a schema, as releases before Spark 1.2 wrote. */
export function schemaOfSparkJson(text: string): readonly Field[] | undefined {
  try {
    const type = fromJson(JSON.parse(text) as JsonType);
    return type.kind === 'struct' ? type.fields : undefined;
  } catch (error) {
    if (error instanceof UnsupportedError) throw error;
    return undefined;
  }
}
