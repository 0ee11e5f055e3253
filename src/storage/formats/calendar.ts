// Hive and Spark 2 count days in a calendar that is Julian before October 1582. To rebase a value is to keep its
// year, month and day, and count them in the Gregorian calendar alone.

/** 15 October 1582, in days since 1970. */
export const GREGORIAN_START = -141_427;
/** The Julian 1 March of year 0. The calendars drift apart by a day at three of every four centuries from there. */
export const JULIAN_EPOCH = -719_470;
export const JULIAN_CENTURY = 36_525;
/** 1 January 1900 in microseconds. Java's old and new classes disagree on zone offsets before it. */
export const MODERN_ZONES_START = -2_208_988_800_000_000n;

export function rebaseDays(days: number): number {
  if (days >= GREGORIAN_START) return days;
  const century = Math.floor((days - JULIAN_EPOCH) / JULIAN_CENTURY);
  return days + 2 - century + Math.floor(century / 4);
}
