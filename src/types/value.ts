/**
 * A value in JavaScript; its DataType says how to read it.
 *
 * | Type | Value |
 * |---|---|
 * | tinyint, smallint, int, float, double | number |
 * | bigint | bigint |
 * | decimal | bigint, unscaled |
 * | date | number of days since 1970 |
 * | timestamp, timestamp_ntz | bigint microseconds since 1970 (in UTC, and on the wall clock) |
 * | yearMonth, dayTime | number of months, bigint of microseconds |
 * | calendarInterval | CalendarInterval |
 * | string, variant, binary | string, string, Uint8Array |
 * | array, struct | the elements, the fields in order |
 * | map | an array of [key, value] |
 * | union | [tag, one slot per alternative…] |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | CalendarInterval | readonly Value[];

export interface CalendarInterval {
  readonly months: number;
  readonly days: number;
  readonly micros: bigint;
}

export type Row = readonly Value[];

/** An unscaled decimal in plain notation. */
export function decimalText(unscaled: bigint, scale: number): string {
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, '0');
  const text = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return unscaled < 0n ? `-${text}` : text;
}
