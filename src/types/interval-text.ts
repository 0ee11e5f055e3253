// Intervals as Spark reads them: `2 days 3 hours`, and the standard's `'1 02:03' DAY TO MINUTE`.
import { DAY_TIME_UNITS, type DataType, type DayTimeType, type DayTimeUnit, type YearMonthType } from './data-type.js';
import {
  fitsInt,
  fitsLong,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
} from './datetime.js';
import { fractionText, padNumber, trimControls } from './datetime-text.js';
import { at, SkepError } from './errors.js';
import { typeSql } from './type-names.js';
import type { CalendarInterval, Value } from './value.js';

export type IntervalType = YearMonthType | DayTimeType;

export interface IntervalLiteral {
  readonly value: Value;
  readonly type: DataType;
}

export const UNIT_MICROS: Readonly<Record<DayTimeUnit, bigint>> = {
  day: MICROS_PER_DAY,
  hour: MICROS_PER_HOUR,
  minute: MICROS_PER_MINUTE,
  second: MICROS_PER_SECOND,
};

interface Unit {
  readonly part: keyof CalendarInterval;
  readonly size: bigint;
  /** The field of an interval type that it counts as. */
  readonly field: IntervalType['start'];
}

const UNITS = new Map<string, Unit>([
  ['year', { part: 'months', size: 12n, field: 'year' }],
  ['month', { part: 'months', size: 1n, field: 'month' }],
  ['week', { part: 'days', size: 7n, field: 'day' }],
  ['day', { part: 'days', size: 1n, field: 'day' }],
  ['hour', { part: 'micros', size: MICROS_PER_HOUR, field: 'hour' }],
  ['minute', { part: 'micros', size: MICROS_PER_MINUTE, field: 'minute' }],
  ['second', { part: 'micros', size: MICROS_PER_SECOND, field: 'second' }],
  ['millisecond', { part: 'micros', size: 1000n, field: 'second' }],
  ['microsecond', { part: 'micros', size: 1n, field: 'second' }],
]);

const badFormat = (subclass: string, text: string, reason: string): SkepError =>
  new SkepError(`INVALID_INTERVAL_FORMAT.${subclass}`, `Cannot read '${text}' as an interval: ${reason}.`);

export const fieldsOf = ({ start, end }: DayTimeType): readonly DayTimeUnit[] =>
  DAY_TIME_UNITS.slice(DAY_TIME_UNITS.indexOf(start), DAY_TIME_UNITS.indexOf(end) + 1);

const fractionMicros = (digits: string): bigint => BigInt(digits.padEnd(6, '0').slice(0, 6));

function wordsOf(text: string): string[] {
  const spaced = trimControls(text).toLowerCase();
  if (spaced === '' || spaced === 'interval') throw badFormat('INPUT_IS_EMPTY', text, 'it is empty');
  if (/^interval\S/.test(spaced)) throw badFormat('INVALID_PREFIX', text, 'a space must follow INTERVAL');
  return spaced
    .replace(/^interval\s+/, '')
    .replace(/(^|\s)([+-])\s+/g, '$1$2')
    .split(/\s+/);
}

function readUnits(text: string): { interval: CalendarInterval; fields: Set<Unit['field']> } {
  const words = wordsOf(text);
  const totals = { months: 0n, days: 0n, micros: 0n };
  const fields = new Set<Unit['field']>();
  for (let index = 0; index < words.length; index += 2) {
    const [amount, word] = [at(words, index), words[index + 1]];
    if (/^[+-]$/.test(amount)) throw badFormat('MISSING_NUMBER', text, `a number must follow ${amount}`);
    if (!/^[-+.\d]/.test(amount)) throw badFormat('UNRECOGNIZED_NUMBER', text, `${amount} is not a number`);
    const [, sign, whole, fraction] = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?$/.exec(amount) ?? [];
    if (whole === undefined) throw badFormat('INVALID_VALUE', text, `${amount} is not a number`);
    if (fraction && fraction.length > 9) throw badFormat('INVALID_PRECISION', text, 'a fraction has at most 9 digits');
    if (word === undefined) throw badFormat('MISSING_UNIT', text, `a unit must follow ${amount}`);
    if (/[1-9]/.test(fraction ?? '') && !word.startsWith('s')) {
      throw badFormat('INVALID_FRACTION', text, `only seconds may have a fraction, not ${word}`);
    }
    const unit = UNITS.get(word.replace(/s$/, ''));
    if (!unit) throw badFormat('INVALID_UNIT', text, `${word} is not a unit`);
    const size = BigInt(whole) * unit.size + fractionMicros(fraction ?? '');
    const step = sign === '-' ? -size : size;
    totals[unit.part] += step;
    const fits = unit.part === 'micros' ? fitsLong : fitsInt;
    if (!fits(step) || !fits(totals[unit.part])) throw badFormat('ARITHMETIC_EXCEPTION', text, 'it is too large');
    fields.add(unit.field);
  }
  return { interval: { months: Number(totals.months), days: Number(totals.days), micros: totals.micros }, fields };
}

/** `1 month 2 days`, with or without the word INTERVAL. */
export const parseCalendarInterval = (text: string): CalendarInterval => readUnits(text).interval;

function literalOfUnits({ interval, fields }: ReturnType<typeof readUnits>): IntervalLiteral {
  const dayTime = DAY_TIME_UNITS.filter((unit) => fields.has(unit));
  if (dayTime.length === 0) {
    const [start, end] = [fields.has('year') ? 'year' : 'month', fields.has('month') ? 'month' : 'year'] as const;
    return { value: interval.months, type: { kind: 'yearMonth', start, end } };
  }
  if (dayTime.length < fields.size) {
    throw new SkepError('_LEGACY_ERROR_TEMP_0029', 'An interval cannot mix years or months with smaller units.');
  }
  const value = BigInt(interval.days) * MICROS_PER_DAY + interval.micros;
  if (!fitsLong(value)) {
    throw new SkepError('INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION', 'The interval is too large.');
  }
  return { value, type: { kind: 'dayTime', start: at(dayTime, 0), end: at(dayTime, dayTime.length - 1) } };
}

/** `INTERVAL 1 DAY '-2' HOURS`. */
export function intervalOfUnits(parts: readonly { readonly amount: string; readonly unit: string }[]): IntervalLiteral {
  const worded = parts.find(({ amount }) => /\p{L}/u.test(amount));
  if (worded) {
    throw new SkepError('_LEGACY_ERROR_TEMP_0026', `A number must come before ${worded.unit}, not '${worded.amount}'.`);
  }
  return literalOfUnits(readUnits(parts.map(({ amount, unit }) => `${amount} ${unit}`).join(' ')));
}

/** `INTERVAL '1 day 2 hours'`. */
export function intervalOfText(text: string): IntervalLiteral {
  let units: ReturnType<typeof readUnits>;
  try {
    units = readUnits(text);
  } catch (cause) {
    throw new SkepError('INVALID_TYPED_LITERAL', `'${text}' is not a valid INTERVAL literal.`, { cause });
  }
  return literalOfUnits(units);
}

/** `INTERVAL '1 02:03' DAY TO MINUTE`. */
export function intervalOfRange(text: string, from: string, to: string, negate: boolean): IntervalLiteral {
  const [start, end] = [from.toLowerCase(), to.toLowerCase()];
  const signed = negate ? (text.startsWith('-') ? text.slice(1) : `-${text}`) : text;
  const [first, last] = [start, end].map((word) => DAY_TIME_UNITS.find((unit) => unit === word));
  let type: IntervalType;
  if (start === 'year' && end === 'month') type = { kind: 'yearMonth', start, end };
  else if (first && last && UNIT_MICROS[first] > UNIT_MICROS[last]) type = { kind: 'dayTime', start: first, end: last };
  else throw badFormat('UNSUPPORTED_FROM_TO_EXPRESSION', text, `there is no interval from ${start} to ${end}`);
  return { value: parseInterval(signed, type), type };
}

/** The text of a cast: the fields alone (`-1 02:03`) or a whole literal of the same type. */
export function parseInterval(text: string, type: IntervalType): number | bigint {
  const trimmed = trimControls(text);
  const [, outerSign, quoted, units] = /^INTERVAL\s+([+-]?)'([^']*)'\s+(\w+(?:\s+TO\s+\w+)?)$/i.exec(trimmed) ?? [];
  const unmatched = (): SkepError =>
    badFormat(
      type.kind === 'yearMonth' ? 'UNMATCHED_FORMAT_STRING' : 'UNMATCHED_FORMAT_STRING_WITH_NOTICE',
      text,
      `${typeSql(type)} looks like '${intervalFields(type.kind === 'yearMonth' ? 14 : 93_784_500_000n, type)}'`,
    );
  if (units !== undefined && `INTERVAL ${units.toUpperCase().replace(/\s+/g, ' ')}` !== typeSql(type))
    throw unmatched();
  const body = quoted ?? trimmed;
  const sign = body.startsWith('-') !== (outerSign === '-') ? -1n : 1n;
  const unsigned = body.replace(/^[+-]/, '');
  const size = type.kind === 'yearMonth' ? readMonths(unsigned, type) : readMicros(unsigned, type);
  if (size === undefined) throw unmatched();
  const value = sign * size;
  if (type.kind === 'yearMonth') {
    if (!fitsInt(value)) throw badFormat('INTERVAL_PARSING', text, 'it is too large');
    return Number(value);
  }
  if (!fitsLong(value)) throw new SkepError('_LEGACY_ERROR_TEMP_0063', `The interval '${text}' is too large.`);
  return value;
}

function readMonths(text: string, { start, end }: YearMonthType): bigint | undefined {
  const [, first, months = '0'] = (start === end ? /^(\d+)$/ : /^(\d+)-(\d+)$/).exec(text) ?? [];
  if (first === undefined) return undefined;
  if (Number(months) > 11) throw badFormat('INTERVAL_PARSING', text, `month ${months} is outside 0 to 11`);
  return BigInt(first) * (start === 'year' ? 12n : 1n) + BigInt(months);
}

const LEADING_DIGITS = { day: 9, hour: 10, minute: 12, second: 13 } as const;
export const FIELD_SEPARATOR = { day: '', hour: ' ', minute: ':', second: ':' } as const;

function readMicros(text: string, type: DayTimeType): bigint | undefined {
  const fields = fieldsOf(type);
  const numbers = fields.map((unit, i) =>
    i ? `${FIELD_SEPARATOR[unit]}(\\d\\d?)` : `(\\d{1,${LEADING_DIGITS[unit]}})`,
  );
  const match = new RegExp(`^${numbers.join('')}${type.end === 'second' ? '(?:\\.(\\d{1,9}))?' : ''}$`).exec(text);
  if (!match) return undefined;
  return fields.reduce(
    (total, unit, i) => {
      const amount = BigInt(at(match, i + 1));
      const most = unit === 'hour' ? 23 : 59;
      if (i > 0 && amount > most) {
        throw new SkepError('_LEGACY_ERROR_TEMP_0063', `In '${text}', ${unit} ${amount} is outside 0 to ${most}.`);
      }
      return total + amount * UNIT_MICROS[unit];
    },
    fractionMicros(match[fields.length + 1] ?? ''),
  );
}

/** What stands between the quotes of a literal. */
export function intervalFields(value: number | bigint, type: IntervalType): string {
  const sign = value < 0 ? '-' : '';
  let rest = BigInt(value < 0 ? -value : value);
  if (type.kind === 'yearMonth') {
    if (type.start === 'month') return `${sign}${rest}`;
    return `${sign}${rest / 12n}${type.end === 'month' ? `-${rest % 12n}` : ''}`;
  }
  const parts = fieldsOf(type).map((unit, i) => {
    const amount = rest / UNIT_MICROS[unit];
    rest %= UNIT_MICROS[unit];
    return `${i ? FIELD_SEPARATOR[unit] : ''}${padNumber(amount, unit === 'day' ? 1 : 2)}`;
  });
  return `${sign}${parts.join('')}${type.end === 'second' ? fractionText(rest) : ''}`;
}

/** `1 years 2 days 3.5 seconds`. */
export function calendarIntervalText({ months, days, micros }: CalendarInterval): string {
  const seconds = micros % MICROS_PER_MINUTE;
  const size = seconds < 0n ? -seconds : seconds;
  const amounts = {
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: micros / MICROS_PER_HOUR,
    minutes: (micros % MICROS_PER_HOUR) / MICROS_PER_MINUTE,
    seconds: size && `${seconds < 0n ? '-' : ''}${size / MICROS_PER_SECOND}${fractionText(size % MICROS_PER_SECOND)}`,
  };
  const parts = Object.entries(amounts).flatMap(([unit, amount]) => (amount ? `${amount} ${unit}` : []));
  return parts.join(' ') || '0 seconds';
}

/** How Spark prints an interval literal; for the two standard families, also the result of a cast to STRING. */
export function intervalLiteralText(value: Value, type: DataType): string {
  if (type.kind !== 'yearMonth' && type.kind !== 'dayTime') {
    return `INTERVAL '${calendarIntervalText(value as CalendarInterval)}'`;
  }
  return typeSql(type).replace(' ', ` '${intervalFields(value as number | bigint, type)}' `);
}
