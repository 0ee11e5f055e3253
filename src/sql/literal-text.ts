// Values as literals of Spark's SQL.
import type { DataType } from '../types/data-type.js';
import { dateText, timestampText } from '../types/datetime-text.js';
import { at, UnsupportedError } from '../types/errors.js';
import { intervalLiteralText } from '../types/interval-text.js';
import { typeSql } from '../types/type-names.js';
import { decimalText, type Value } from '../types/value.js';
import type { ParserOptions } from './parser/options.js';

export const stringText = (text: string, options: ParserOptions = {}): string =>
  options.escapedStringLiterals ? `r'${text.replaceAll("'", `' r"'" r'`)}'` : `'${text.replace(/[\\']/g, '\\$&')}'`;

const SUFFIXES = { tinyint: 'Y', smallint: 'S', int: '', bigint: 'L', float: 'F', double: 'D', boolean: '' } as const;

/** Text that parses back to the same value and type. */
export function literalText(value: Value, type: DataType, options: ParserOptions = {}): string {
  const cast = (text: string): string => `CAST(${text} AS ${typeSql(type)})`;
  const items = value as readonly Value[];
  if (value === null || type.kind === 'void') return type.kind === 'void' ? 'NULL' : cast('NULL');
  switch (type.kind) {
    case 'string':
      return type.collation ? cast(stringText(value as string, options)) : stringText(value as string, options);
    case 'binary':
      return `X'${Buffer.from(value as Uint8Array).toString('hex')}'`;
    case 'decimal': {
      const text = decimalText(value as bigint, type.scale);
      return text.replace(/^-?0*|\./g, '').length === type.precision ? `${text}BD` : cast(`${text}BD`);
    }
    case 'date':
      return `DATE '${dateText(value as number)}'`;
    case 'timestamp':
      return `TIMESTAMP_LTZ '${timestampText(value as bigint)}Z'`;
    case 'timestamp_ntz':
      return `TIMESTAMP_NTZ '${timestampText(value as bigint)}'`;
    case 'yearMonth':
    case 'dayTime':
      return intervalLiteralText(value, type);
    case 'array': {
      const text = `ARRAY(${items.map((item) => literalText(item, type.element, options)).join(', ')})`;
      return items.length > 0 ? text : cast(text);
    }
    case 'map': {
      const entries = (items as readonly (readonly Value[])[]).map(
        (entry) => `${literalText(at(entry, 0), type.key, options)}, ${literalText(at(entry, 1), type.value, options)}`,
      );
      return items.length > 0 ? `MAP(${entries.join(', ')})` : cast('MAP()');
    }
    case 'struct': {
      const fields = type.fields.map(
        (field, i) => `${stringText(field.name, options)}, ${literalText(at(items, i), field.type, options)}`,
      );
      return `NAMED_STRUCT(${fields.join(', ')})`;
    }
    case 'calendarInterval':
    case 'variant':
    case 'union':
      throw new UnsupportedError(`parameters of the type ${typeSql(type)}`);
    default:
      if (typeof value === 'number' && !Number.isFinite(value)) return cast(`'${value}'`);
      return `${Object.is(value, -0) && type.kind !== 'int' ? '-0' : value}${SUFFIXES[type.kind]}`;
  }
}
