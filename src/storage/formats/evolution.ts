// Reading a scalar that a file holds as one type into a column that has since been given another.
import { physicalType } from '../../sql/duckdb.js';
import { type DataType, isFloating, isIntegral, isTimestamp } from '../../types/data-type.js';
import { microsOfDays } from '../../types/datetime.js';
import { dateText } from '../../types/datetime-text.js';
import { decimalText, type Value } from '../../types/value.js';
import { toInstant, type Zone } from '../../types/zone.js';
import { bytesOf } from './bytes.js';
import { fitDecimal } from './decimal.js';

/** It is never given NULL. */
export type Convert = (value: never) => Value;

export const unchanged: Convert = (value) => value;

const BITS: Readonly<Record<string, number>> = { tinyint: 8, smallint: 16, int: 32, yearMonth: 32 };

/** A number too large for the column is NULL, as in Hive. */
function fromInteger(to: DataType): Convert | undefined {
  const bits = BITS[to.kind];
  if (bits)
    return (value: number | bigint) => (value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1) ? Number(value) : null);
  if (to.kind === 'bigint' || to.kind === 'dayTime') return BigInt;
  if (to.kind === 'decimal') return (value: number | bigint) => fitDecimal(BigInt(value), 0, to);
  if (to.kind === 'string') return String;
  return isFloating(to) ? Number : undefined;
}

/** Undefined when the change is not one that Skep follows. */
export function converter(from: DataType, to: DataType, zone: Zone): Convert | undefined {
  if (from.kind === to.kind && physicalType(from) === physicalType(to)) return unchanged;
  if (isTimestamp(from) && isTimestamp(to)) return unchanged;
  if (isIntegral(from)) return fromInteger(to);
  switch (`${from.kind} ${to.kind}`) {
    case 'float double':
    case 'double float':
      return (value: number) => value;
    case 'string binary':
      return (value: string) => Buffer.from(value);
    case 'binary string':
      return (value: Uint8Array) => bytesOf(value).toString();
    case 'date string':
      return dateText;
    case 'date timestamp_ntz':
      return microsOfDays;
    case 'date timestamp':
      return (value: number) => toInstant(zone, microsOfDays(value));
  }
  if (from.kind !== 'decimal') return undefined;
  if (to.kind === 'decimal') return (value: bigint) => fitDecimal(value, from.scale, to);
  return isFloating(to) ? (value: bigint) => Number(decimalText(value, from.scale)) : undefined;
}
