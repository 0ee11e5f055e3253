// The proleptic Gregorian calendar, on days and microseconds since 1970.

export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_MINUTE = 60n * MICROS_PER_SECOND;
export const MICROS_PER_HOUR = 60n * MICROS_PER_MINUTE;
export const MICROS_PER_DAY = 24n * MICROS_PER_HOUR;

/** The calendar repeats, weekdays and all, every 400 years. */
export const DAYS_PER_CYCLE = 146_097;
const MILLIS_PER_DAY = 86_400_000;

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface CivilTime extends CivilDate {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micro: number;
}

export const fitsInt = (value: number | bigint): boolean => value >= -(2 ** 31) && value < 2 ** 31;
export const fitsLong = (value: bigint): boolean => BigInt.asIntN(64, value) === value;

export const floorDiv = (a: bigint, b: bigint): bigint => a / b - (a % b < 0n ? 1n : 0n);

/** A month or day past the end carries into the next. */
export function daysOfCivil(year: number, month: number, day: number): number {
  const cycles = Math.floor(year / 400) - 5;
  return Date.UTC(year - cycles * 400, month - 1, day) / MILLIS_PER_DAY + cycles * DAYS_PER_CYCLE;
}

export function civilOfDays(days: number): CivilDate {
  const cycles = Math.floor(days / DAYS_PER_CYCLE);
  const date = new Date((days - cycles * DAYS_PER_CYCLE) * MILLIS_PER_DAY);
  return { year: date.getUTCFullYear() + cycles * 400, month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export const daysInMonth = (year: number, month: number): number =>
  daysOfCivil(year, month + 1, 1) - daysOfCivil(year, month, 1);

export const isCivilDate = (year: number, month: number, day: number): boolean =>
  month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month));

/** Monday is 0. */
export const weekdayOfDays = (days: number): number => (((days + 3) % 7) + 7) % 7;

export const daysOfMicros = (micros: bigint): number => Number(floorDiv(micros, MICROS_PER_DAY));
export const microsOfDays = (days: number): bigint => BigInt(days) * MICROS_PER_DAY;

export function civilOfMicros(micros: bigint): CivilTime {
  const days = daysOfMicros(micros);
  const time = Number(micros - microsOfDays(days));
  const seconds = Math.floor(time / 1e6);
  const { year, month, day } = civilOfDays(days);
  const [hour, minute] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return { year, month, day, hour, minute, second: seconds % 60, micro: time % 1e6 };
}

export const microsOfCivil = ({ year, month, day, hour, minute, second, micro }: CivilTime): bigint =>
  microsOfDays(daysOfCivil(year, month, day)) + BigInt(((hour * 60 + minute) * 60 + second) * 1e6 + micro);

/** The same day of another month, or that month's last. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilOfDays(days);
  const index = year * 12 + month - 1 + months;
  const newYear = Math.floor(index / 12);
  const newMonth = index - newYear * 12 + 1;
  return daysOfCivil(newYear, newMonth, Math.min(day, daysInMonth(newYear, newMonth)));
}
