// Pieces of SQL that the datetime functions share.
import type { DataType } from '../../types/data-type.js';
import { orFail } from '../cast/mode.js';
import { tryTyped } from '../cast/numbers.js';
import { bind, raise } from '../sql.js';

export const plusMicros = (timestamp: string, micros: string): string =>
  `make_timestamp(epoch_us(${timestamp}) + ${micros})`;

export const plusMonths = (datetime: string, months: string): string => `(${datetime} + to_months(${months}))`;

export const epochDays = (date: string): string => `(${date} - DATE '1970-01-01')`;

/** DuckDB's `//` truncates. */
export const floorDivSql = (value: string, by: bigint | number): string =>
  `(${value} // ${by} - CAST(${value} % ${by} < 0 AS INTEGER))`;

export const floorModSql = (value: string, by: bigint | number): string => `((${value} % ${by} + ${by}) % ${by})`;

/** Integer division that rounds halves away from zero, as a HUGEINT. */
export const divideHalfUpSql = (value: string, by: string): string =>
  `((2 * CAST(${value} AS HUGEINT) + sign(${value}) * abs(CAST(${by} AS HUGEINT))) // (2 * CAST(${by} AS HUGEINT)))`;

/** A number cast to `type`. One that does not fit is NULL, or the error if one is given. */
export function narrowed(value: string, type: DataType, error?: readonly [errorClass: string, detail: string]): string {
  const cast = tryTyped(value, type);
  return error ? orFail(value, cast, raise(...error)) : cast;
}

/** NULL where `body` fails. The arguments are computed first, since DuckDB's TRY takes nothing volatile. */
export function attempt(args: readonly string[], body: (...args: string[]) => string): string {
  const packed = `struct_pack(${args.map((arg, i) => `a${i} := ${arg}`).join(', ')})`;
  return bind(packed, (row) => `TRY(${body(...args.map((_, i) => `struct_extract(${row}, 'a${i}')`))})`);
}
