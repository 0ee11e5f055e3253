// The columns of a result, from Spark Connect's types.
import { parseDataType } from '../../sql/parser/index.js';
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
  if (struct) return structOf(fieldsOf(wire));
  if (userDefined) return typeOf(userDefined.stored);
  const [kind] = Object.keys(wire);
  if (kind === undefined) {
    throw new UnsupportedError('results of TIME, nanosecond or geospatial types', 'Cast the column to STRING.');
  }
  if (kind === 'char' || kind === 'varchar') return STRING;
  return { kind: kind === 'timestampNtz' ? 'timestamp_ntz' : kind } as DataType;
}

export const fieldsOf = (schema: WireType): Field[] =>
  (schema.struct?.fields ?? []).map(({ name = '', type }) => ({ name, type: typeOf(type) }));

function declaredField({ name = '', type, metadata = '{}' }: WireField): Field {
  const notes = JSON.parse(metadata) as { comment?: string; __CHAR_VARCHAR_TYPE_STRING?: string };
  const bounded = notes.__CHAR_VARCHAR_TYPE_STRING;
  return { name, type: bounded ? parseDataType(bounded) : typeOf(type), comment: notes.comment };
}

/** The columns as a table declares them: with comments, and with the lengths of CHAR and VARCHAR. */
export const declaredFieldsOf = (schema: WireType): Field[] => (schema.struct?.fields ?? []).map(declaredField);
