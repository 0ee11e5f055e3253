// How Hive reads one field's text. What it cannot read is NULL, never an error.
import type { DataType, StringType } from '../../../types/data-type.js';
import { daysOfCivil, fitsLong, microsOfDays } from '../../../types/datetime.js';
import { trimControls } from '../../../types/datetime-text.js';
import { UnsupportedError } from '../../../types/errors.js';
import { typeSql } from '../../../types/type-names.js';
import type { Value } from '../../../types/value.js';
import { toInstant, type Zone } from '../../../types/zone.js';
import { parseDecimal } from '../decimal.js';

export type FieldReader = (text: string) => Value;

const INTEGER = /^([+-]?)(\d+|(?=\.\d))(?:\.\d*)?$/;
const FLOATING = /^[+-]?(?:NaN|Infinity|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[dDfF]?)$/;
const DATE = /^(\d{4})-(\d\d?)-(\d\d?)$/;
const TIMESTAMP = /^(\S+) (\d{1,9}):(\d{1,9}):(\d{1,9})(?:\.(\d{1,9}))?$/;

const integerReader =
  (bits: number): FieldReader =>
  (text) => {
    const value = INTEGER.test(text) ? Math.trunc(Number(text.split('.')[0]) || 0) : Number.NaN;
    return value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1) ? value : null;
  };

function readLong(text: string): bigint | null {
  const match = INTEGER.exec(text);
  const value = match && BigInt(`${match[1]}${match[2] || 0}`);
  return value !== null && fitsLong(value) ? value : null;
}

function readDouble(text: string): number | null {
  const trimmed = trimControls(text);
  return FLOATING.test(trimmed) ? Number.parseFloat(trimmed) : null;
}

/** As `java.sql.Date` does: a day past the month's end carries over, and October 1582 lacks ten days. */
function readDate(text: string): number | null {
  const match = DATE.exec(text);
  if (!match) return null;
  const [year, month, day] = [Number(match[1]), Number(match[2]), Number(match[3])];
  if (month < 1 || month > 12 || day < 1 || day > 31) return null;
  const skipped = year === 1582 && month === 10 && day > 4 && day < 15;
  return daysOfCivil(year, month, skipped ? day + 10 : day);
}

function readWallClock(text: string): bigint | null {
  const [, date = '', hour, minute, second, fraction = ''] = TIMESTAMP.exec(trimControls(text)) ?? [];
  const days = readDate(date);
  if (days === null) return null;
  const seconds = Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  return microsOfDays(days) + BigInt(seconds) * 1_000_000n + BigInt(fraction.padEnd(6, '0').slice(0, 6));
}

/** Hive cuts a string to its bound, and pads a CHAR. */
export function fitString(text: string, { bound }: StringType): string {
  if (!bound || (bound.flavor === 'varchar' && text.length <= bound.length)) return text;
  const kept = [...text].slice(0, bound.length);
  return kept.join('') + (bound.flavor === 'char' ? ' '.repeat(bound.length - kept.length) : '');
}

const BOOLEANS = new Map(Object.entries({ true: true, false: false, t: true, f: false, 1: true, 0: false }));

/** For every type but binary and the nested ones. `zone` is that of the wall-clock times in the file. */
export function scalarReader(type: DataType, zone: Zone, shortBooleans = false): FieldReader {
  switch (type.kind) {
    case 'void':
      return () => null;
    case 'string':
      return (text) => fitString(text, type);
    case 'boolean':
      return (text) => (text.length > 1 || shortBooleans ? (BOOLEANS.get(text.toLowerCase()) ?? null) : null);
    case 'tinyint':
      return integerReader(8);
    case 'smallint':
      return integerReader(16);
    case 'int':
      return integerReader(32);
    case 'bigint':
      return readLong;
    case 'float':
    case 'double':
      return readDouble;
    case 'decimal':
      return (text) => parseDecimal(text, type);
    case 'date':
      return readDate;
    case 'timestamp_ntz':
      return readWallClock;
    case 'timestamp':
      return (text) => {
        const local = readWallClock(text);
        return local === null ? null : toInstant(zone, local);
      };
    default:
      throw new UnsupportedError(`the type ${typeSql(type)} with this SerDe`);
  }
}
