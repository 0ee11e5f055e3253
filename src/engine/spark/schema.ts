// The columns of a result, from Spark Connect's types.
import {
  arrayOf,
  DAY_TIME_UNITS,
  type DataType,
  decimalOf,
  type Field,
  mapOf,
  STRING,
  structOf,
} from '../../types/data-type.js';
import { at, UnsupportedError } from '../../types/errors.js';
import { leafOfSparkName } from '../../types/spark-json.js';
import type { WireField, WireType } from './messages.js';

const YEAR_MONTH_UNITS = ['year', 'month'] as const;

function typeOf(wire: WireType): DataType {
  const { decimal, yearMonth, dayTime, array, map, struct, userDefined } = wire;
  if (decimal) return decimalOf(decimal.precision ?? 10, decimal.scale ?? 0);
  if (yearMonth) {
    return {
      kind: 'yearMonth',
      start: at(YEAR_MONTH_UNITS, yearMonth.start ?? 0),
      end: at(YEAR_MONTH_UNITS, yearMonth.end ?? 1),
    };
  }
  if (dayTime)
    return {
      kind: 'dayTime',
      start: at(DAY_TIME_UNITS, dayTime.start ?? 0),
      end: at(DAY_TIME_UNITS, dayTime.end ?? 3),
    };
  if (array) return arrayOf(typeOf(array.element));
  if (map) return mapOf(typeOf(map.key), typeOf(map.value));
  if (struct) return structOf((struct.fields ?? []).map(({ name = '', type }) => ({ name, type: typeOf(type) })));
  if (userDefined) return typeOf(userDefined.stored);
  const [kind] = Object.keys(wire);
  if (kind === undefined) {
    throw new UnsupportedError('results of TIME, nanosecond or geospatial types', 'Cast the column to STRING.');
  }
  if (kind === 'char' || kind === 'varchar') return STRING;
  return { kind: kind === 'timestampNtz' ? 'timestamp_ntz' : kind } as DataType;
}

function columnOf({ name = '', type: wire, metadata = '{}' }: WireField): Field {
  const notes = JSON.parse(metadata) as { comment?: string; __CHAR_VARCHAR_TYPE_STRING?: string };
  const [type, declared] = [typeOf(wire), notes.__CHAR_VARCHAR_TYPE_STRING];
  return { name, type: type.kind === 'string' && declared ? leafOfSparkName(declared) : type, comment: notes.comment };
}

/** A column that comes straight from a table keeps its comment, and its length if it is CHAR or VARCHAR. */
export const columnsOf = (schema: WireType): Field[] => (schema.struct?.fields ?? []).map(columnOf);
