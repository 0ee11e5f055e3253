// A regular expression for JSON lines that are laid out like a given one, and whose values plainly fit their types.
import { isArray, isObject, type Json, type JsonObject } from '../../../../functions/json/parser.js';
import { bytesPattern, SHAPES } from '../../../../storage/formats/text/survey.js';
import type { DataType, Field } from '../../../../types/data-type.js';

/** A double holds this many decimal digits exactly, and DuckDB reads decimals through one. */
export const EXACT_DIGITS = 15;

export const TIME_SHAPES = { date: SHAPES.date, timestamp: SHAPES.isoInstant, timestamp_ntz: SHAPES.isoLocal };

const INTEGER_DIGITS = { tinyint: 2, smallint: 4, int: 9, bigint: 18 };
const PLAIN = String.raw`[^"\\\0-\x1f]*`;
const STRING = String.raw`"${PLAIN}(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})${PLAIN})*"`;

const whole = (digits: number): string => `(?!-0[^.])-?(?:0${digits > 0 ? String.raw`|[1-9]\d{0,${digits - 1}}` : ''})`;

const NUMBER = String.raw`${whole(20)}(?:\.\d{1,30})?(?:[eE](?:-\d\d?|\+?1?\d))?`;
const SCALAR = `${STRING}|${NUMBER}|true|false`;

const followed = (close: string): string => ` *(?:, *(?![ ${close}])|(?=${close}))`;

/** Any key may be left out; none can repeat, since each has its one place. */
export function objectPattern(sample: JsonObject, fields: readonly Field[]): string {
  const members = sample.entries.map(([key, node]) => {
    const type = fields.find(({ name }) => name === key)?.type;
    const name = bytesPattern(JSON.stringify(key));
    return `(?:${name} *: *(?:${type ? valuePattern(node, type) : SCALAR}|null)${followed('\\}')})?`;
  });
  return String.raw`\{ *${members.join('')}\}`;
}

function valuePattern(sample: Json, type: DataType): string {
  switch (type.kind) {
    case 'string':
      return STRING;
    case 'boolean':
      return 'true|false';
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return whole(INTEGER_DIGITS[type.kind]);
    case 'float':
    case 'double':
      return type.kind === 'double' ? NUMBER : String.raw`${whole(20)}(?:\.\d{1,30})?`;
    case 'decimal': {
      const room = Math.min(type.precision, EXACT_DIGITS) - type.scale;
      return room < 0 ? '(?!)' : whole(room) + (type.scale ? String.raw`(?:\.\d{1,${type.scale}})?` : '');
    }
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return `"${TIME_SHAPES[type.kind]}"`;
    case 'array': {
      const item = valuePattern((isArray(sample) && sample.items[0]) || null, type.element);
      return String.raw`\[ *(?:(?:${item}|null)${followed('\\]')})*\]`;
    }
    case 'struct':
      return isObject(sample) ? objectPattern(sample, type.fields) : '(?!)';
    default:
      return '(?!)';
  }
}
