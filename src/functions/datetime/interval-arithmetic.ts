// SQL for the operators whose result is an interval.
import { stringSql } from '../../sql/duckdb.js';
import {
  BIGINT,
  BOOLEAN,
  CALENDAR_INTERVAL,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalOf,
  isIntegral,
  STRING,
} from '../../types/data-type.js';
import { fitsInt, fitsLong, MICROS_PER_DAY } from '../../types/datetime.js';
import { divideRounding } from '../../types/decimal.js';
import { SkepError } from '../../types/errors.js';
import type { CalendarInterval } from '../../types/value.js';
import { callback } from '../callback.js';
import type { CastMode } from '../cast/mode.js';
import { raise } from '../sql.js';
import { divideHalfUpSql, narrowed } from './sql.js';
import { nullOnError } from './text.js';

const BY_ZERO = [
  'INTERVAL_DIVIDED_BY_ZERO',
  'An interval was divided by zero. Use `try_divide` to get NULL instead.',
] as const;

/** An exact result as an interval, which fails on overflow whatever ANSI mode says. `lenient` is the function that does not. */
export function checkedIntervalSql(value: string, type: DataType, mode: CastMode, lenient?: string): string {
  if (mode === 'try') return narrowed(value, type);
  const errorClass = `INTERVAL_ARITHMETIC_OVERFLOW.${lenient ? 'WITH' : 'WITHOUT'}_SUGGESTION`;
  const advice = lenient ? ` Use \`${lenient}\` to get NULL instead.` : '';
  return narrowed(value, type, [errorClass, `The interval is too large.${advice}`]);
}

const WIDE = decimalOf(38, 0);
const clampWide = (value: bigint): bigint => (fitsLong(value) ? value : 10n ** 37n);

const byDecimalSql = (op: '*' | '/', type: DecimalType): ((interval: string, factor: string) => string) =>
  callback(op === '*' ? 'interval_times' : 'interval_over', {
    params: [BIGINT, type],
    returns: WIDE,
    run: (interval: bigint, factor: bigint) => {
      const one = 10n ** BigInt(type.scale);
      return clampWide(op === '*' ? divideRounding(interval * factor, one) : divideRounding(interval * one, factor));
    },
  });

/** A year-month or day-time interval times or over a number, rounded half away from zero. */
export function scaleIntervalSql(
  op: '*' | '/',
  [interval, factor]: readonly [string, string],
  [type, factorType]: readonly [DataType, DataType],
  mode: CastMode,
): string {
  let exact = `round(CAST(${interval} AS DOUBLE) ${op} CAST(${factor} AS DOUBLE))`;
  if (factorType.kind === 'decimal') exact = byDecimalSql(op, factorType)(interval, factor);
  if (isIntegral(factorType)) {
    exact = op === '*' ? `(CAST(${interval} AS HUGEINT) * ${factor})` : divideHalfUpSql(interval, factor);
  }
  const result = checkedIntervalSql(exact, type, mode, op === '*' ? 'try_multiply' : 'try_divide');
  if (op === '*') return result;
  const byZero = mode === 'try' ? 'NULL' : raise(...BY_ZERO);
  return `CASE WHEN ${interval} IS NULL THEN NULL WHEN ${factor} = 0 THEN ${byZero} ELSE ${result} END`;
}

const calendarOverflow = (): SkepError => new SkepError('ARITHMETIC_OVERFLOW', 'The interval is too large.');

/** Wraps around, as Java's integers do, unless `exact`. */
export function calendarOf(months: number, days: number, micros: bigint, exact: boolean): CalendarInterval {
  if (exact && !(fitsInt(months) && fitsInt(days) && fitsLong(micros))) throw calendarOverflow();
  return { months: months | 0, days: days | 0, micros: BigInt.asIntN(64, micros) };
}

const inMode = (
  mode: CastMode,
  compute: (exact: boolean) => CalendarInterval | null,
): ReturnType<typeof nullOnError> => (mode === 'try' ? nullOnError(() => compute(true)) : compute(mode === 'ansi'));

const combineCalendars = callback('calendar_sum', {
  params: [CALENDAR_INTERVAL, CALENDAR_INTERVAL, BOOLEAN, STRING],
  returns: CALENDAR_INTERVAL,
  run: (a: CalendarInterval, b: CalendarInterval, subtract: boolean, mode: CastMode) => {
    const sign = subtract ? -1 : 1;
    const micros = a.micros + BigInt(sign) * b.micros;
    return inMode(mode, (exact) => calendarOf(a.months + sign * b.months, a.days + sign * b.days, micros, exact));
  },
});

export const sumCalendarsSql = (op: '+' | '-', a: string, b: string, mode: CastMode): string =>
  combineCalendars(a, b, `${op === '-'}`, stringSql(mode));

/** A fraction of a month is dropped, and a fraction of a day becomes time. */
function calendarOfFractions(months: number, days: number, micros: number, exact: boolean): CalendarInterval {
  const toInt = (value: number): number => {
    if (exact && !Number.isNaN(value) && !fitsInt(Math.trunc(value))) throw calendarOverflow();
    return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, Math.trunc(value))) || 0;
  };
  const time = Math.round(micros + Number(MICROS_PER_DAY) * (days - toInt(days))) || 0;
  const clamped = time >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(Math.max(time, -(2 ** 63)));
  return { months: toInt(months), days: toInt(days), micros: clamped };
}

const scaleCalendar = callback('calendar_scale', {
  params: [CALENDAR_INTERVAL, DOUBLE, BOOLEAN, STRING],
  returns: CALENDAR_INTERVAL,
  run: ({ months, days, micros }: CalendarInterval, factor: number, divide: boolean, mode: CastMode) =>
    inMode(mode, (exact) => {
      if (divide && factor === 0) {
        if (exact) throw new SkepError(...BY_ZERO);
        return null;
      }
      const scale = (amount: number): number => (divide ? amount / factor : amount * factor);
      return calendarOfFractions(scale(months), scale(days), scale(Number(micros)), exact);
    }),
});

export const scaleCalendarSql = (op: '*' | '/', interval: string, factor: string, mode: CastMode): string =>
  scaleCalendar(interval, factor, `${op === '/'}`, stringSql(mode));
