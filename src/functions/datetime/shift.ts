// Moving a timestamp. Months and whole days are counted on the wall clock, and the rest in elapsed time.
import { MICROS_PER_DAY } from '../../types/datetime.js';
import { bind } from '../sql.js';
import { plusMicros, plusMonths } from './sql.js';
import { isFixedZone, onWallClockSql } from './zone.js';

export const addMonthsSql = (zone: string, timestamp: string, months: string): string =>
  onWallClockSql(zone, timestamp, (local) => plusMonths(local, months));

export const addDaysSql = (zone: string, timestamp: string, days: string): string =>
  onWallClockSql(zone, timestamp, (local) => plusMicros(local, `CAST(${days} AS BIGINT) * ${MICROS_PER_DAY}`));

export function addDayTimeSql(zone: string, timestamp: string, micros: string): string {
  if (isFixedZone(zone)) return plusMicros(timestamp, micros);
  return plusMicros(addDaysSql(zone, timestamp, `${micros} // ${MICROS_PER_DAY}`), `${micros} % ${MICROS_PER_DAY}`);
}

export const calendarMonthsSql = (interval: string): string =>
  `CAST(year(${interval}) * 12 + month(${interval}) AS INTEGER)`;

export const calendarMicrosSql = (interval: string): string =>
  `((hour(${interval}) * 60 + minute(${interval})) * 60000000 + microsecond(${interval}))`;

export function addCalendarSql(zone: string, timestamp: string, interval: string): string {
  if (isFixedZone(zone)) return onWallClockSql(zone, timestamp, (local) => `(${local} + ${interval})`);
  const moved = bind(addMonthsSql(zone, timestamp, calendarMonthsSql(interval)), (later) =>
    addDaysSql(zone, later, `day(${interval})`),
  );
  return plusMicros(moved, calendarMicrosSql(interval));
}
