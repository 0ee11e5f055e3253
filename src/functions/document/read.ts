// Scalars from the text of a document.
import type { DataType, DecimalType, Field } from '../../types/data-type.js';
import { parseDate, parseLocalTimestamp, parseTimestamp, parseTimestampParts } from '../../types/datetime-text.js';
import { parseExact } from '../../types/decimal.js';
import { parseCalendarInterval, parseInterval } from '../../types/interval-text.js';
import type { Value } from '../../types/value.js';
import { zoneOf } from '../../types/zone.js';
import { bitWidth, fitDecimal, integralValue } from '../cast/values.js';
import { datetimeReader } from '../datetime/pattern.js';
import { nullOnError } from '../datetime/text.js';
import type { DocumentOptions } from './options.js';

/** Gives undefined for text that is no value of its type. */
export type TextReader = (text: string) => Value | undefined;

/** A record as far as it could be read. */
export interface Parsed {
  readonly value: Value;
  readonly failed: boolean;
}

function readInteger(text: string, type: DataType): Value | undefined {
  if (!/^[+-]?\d+$/.test(text)) return undefined;
  const value = BigInt(text);
  return BigInt.asIntN(bitWidth(type), value) === value ? integralValue(value, type) : undefined;
}

/** Java's `Double.parseDouble`. */
export function readDouble(text: string): number | undefined {
  const trimmed = text.trim();
  return /^[+-]?(NaN|Infinity|(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?[fdFD]?)$/.test(trimmed)
    ? Number.parseFloat(trimmed)
    : undefined;
}

function readDecimal(text: string, type: DecimalType): Value | undefined {
  const number = parseExact(text.replaceAll(',', ''));
  return number && number.scale > -100 ? (fitDecimal(number, type, 'try') ?? undefined) : undefined;
}

function timeReader(type: DataType, options: DocumentOptions): TextReader {
  const { zone, dateFormat, timestampFormat, timestampNtzFormat } = options;
  const pattern = type.kind === 'date' ? dateFormat : type.kind === 'timestamp' ? timestampFormat : timestampNtzFormat;
  if (pattern === undefined) return isoReader(type, zone);
  const read = datetimeReader(pattern, type, zone, options.timePolicy);
  if (!options.timeFallback || type.kind === 'timestamp_ntz') return read;
  const fallback = isoReader(type, zone);
  return (text) => read(text) ?? fallback(text);
}

function isoReader(type: DataType, zone: string): TextReader {
  if (type.kind === 'date') return parseDate;
  if (type.kind === 'timestamp_ntz')
    return (text) => (parseTimestampParts(text)?.zone ? undefined : parseLocalTimestamp(text));
  const rules = zoneOf(zone);
  return (text) => parseTimestamp(text, rules, BigInt(Date.now()) * 1000n);
}

/** For any type that is neither nested nor VARIANT. */
export function scalarReader(type: DataType, options: DocumentOptions): TextReader {
  switch (type.kind) {
    case 'string':
      return (text) => text;
    case 'binary':
      return (text) => Buffer.from(text);
    case 'void':
      return () => null;
    case 'boolean':
      return (text) => (/^(true|false)$/i.test(text) ? text.length === 4 : undefined);
    case 'float':
    case 'double':
      return readDouble;
    case 'decimal':
      return (text) => readDecimal(text, type);
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return timeReader(type, options);
    case 'yearMonth':
    case 'dayTime':
      return (text) => nullOnError(() => parseInterval(text, type)) ?? undefined;
    case 'calendarInterval':
      return (text) => nullOnError(() => parseCalendarInterval(text)) ?? undefined;
    default:
      return (text) => readInteger(text, type);
  }
}

export const nullRow = (fields: readonly Field[]): Value[] => fields.map(() => null);
