import { childTypes, type DataType } from '../../types/data-type.js';
import { scientificText } from '../../types/decimal.js';
import { at, UnsupportedError } from '../../types/errors.js';
import { floatText } from '../../types/float-text.js';
import { calendarIntervalText } from '../../types/interval-text.js';
import { typeSql } from '../../types/type-names.js';
import type { CalendarInterval, Value } from '../../types/value.js';

/** Java's `toString` of the form in which Spark holds a value: a date is its number of days. */
export function internalText(value: Value, type: DataType): string {
  if (value === null) return 'null';
  switch (type.kind) {
    case 'float':
    case 'double':
      return floatText(value as number, type.kind);
    case 'decimal':
      return scientificText(value as bigint, type.scale);
    case 'calendarInterval':
      return calendarIntervalText(value as CalendarInterval);
    case 'array':
    case 'struct': {
      const types = childTypes(type);
      return `[${(value as Value[]).map((item, i) => internalText(item, types[i] ?? at(types, 0))).join(',')}]`;
    }
    case 'binary':
    case 'map':
    case 'union':
    case 'variant':
      throw new UnsupportedError(`a value of "${typeSql(type)}" as text in this place`, 'Cast it to a string first.');
    default:
      return String(value);
  }
}
