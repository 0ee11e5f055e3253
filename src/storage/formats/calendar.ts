// Hive and Spark 2 count days in a calendar that is Julian before October 1582. To rebase a value is to keep its
// year, month and day, and count them in the Gregorian calendar alone.
import { daysOfMicros, MICROS_PER_SECOND, microsOfDays } from '../../types/datetime.js';
import { offsetOfInstant, toInstant, type Zone } from '../../types/zone.js';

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

/** Before 1900 Java's old classes give a zone its present standard offset, where the new ones give local mean time. */
function legacyOffset(zone: Zone, instant: bigint): number {
  if (instant >= MODERN_ZONES_START) return offsetOfInstant(zone, instant);
  const year = new Date().getUTCFullYear();
  return Math.min(...[0, 6].map((month) => zone.offsetAt(Date.UTC(year, month) / 1000)));
}

/** The instant that shows, in the zone `to`, the wall clock that Java's old classes showed in the zone `from`. */
export function rebaseInstant(instant: bigint, from: Zone, to: Zone, julian: boolean): bigint {
  if (from === to && (instant >= MODERN_ZONES_START || !julian)) return instant;
  const local = instant + BigInt(legacyOffset(from, instant)) * MICROS_PER_SECOND;
  const days = daysOfMicros(local);
  return toInstant(to, julian ? local + microsOfDays(rebaseDays(days) - days) : local);
}
