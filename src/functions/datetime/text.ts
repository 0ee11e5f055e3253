// Dates, timestamps and intervals to and from text, in SQL.
import { stringSql } from '../../sql/duckdb.js';
import {
  BOOLEAN,
  CALENDAR_INTERVAL,
  DATE,
  DAY_TIME,
  type DataType,
  type DayTimeType,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type YearMonthType,
} from '../../types/data-type.js';
import { parseDate, parseLocalTimestamp, parseTimestamp } from '../../types/datetime-text.js';
import { SkepError } from '../../types/errors.js';
import {
  calendarIntervalText,
  FIELD_SEPARATOR,
  fieldsOf,
  type IntervalType,
  parseCalendarInterval,
  parseInterval,
  UNIT_MICROS,
} from '../../types/interval-text.js';
import { typeSql } from '../../types/type-names.js';
import type { CalendarInterval, Value } from '../../types/value.js';
import { zoneOf } from '../../types/zone.js';
import { callback } from '../callback.js';
import { orFail } from '../cast/mode.js';
import type { Env } from '../declaration.js';
import { plusMicros } from './sql.js';
import { toInstantSql, withLocalSql, zoneFor } from './zone.js';

/** DuckDB writes years before 1 and after 9999 in another way than Java. */
function isoTextSql(value: string, physical: 'DATE' | 'TIMESTAMP'): string {
  const year = `CASE WHEN year(${value}) = 0 THEN '0000' ELSE printf('%+05d', year(${value})) END`;
  const time = physical === 'DATE' ? '' : ` || ' ' || CAST(CAST(${value} AS TIME) AS VARCHAR)`;
  const far = `${value} < ${physical} '0001-01-01' OR ${value} >= ${physical} '10000-01-01'`;
  return `CASE WHEN ${far} THEN ${year} || strftime(${value}, '-%m-%d')${time} ELSE CAST(${value} AS VARCHAR) END`;
}

const signSql = (value: string): string => `CASE WHEN ${value} < 0 THEN '-' ELSE '' END`;

function yearMonthFieldsSql(months: string, { start, end }: YearMonthType): string {
  if (start === 'month') return `CAST(${months} AS VARCHAR)`;
  const years = `${signSql(months)} || abs(${months} // 12)`;
  return end === 'year' ? years : `${years} || '-' || abs(${months} % 12)`;
}

/** Without the fraction of a second. */
function dayTimeFieldsSql(micros: string, type: DayTimeType): string {
  const fields = fieldsOf(type);
  const format = fields.map((unit, i) => `${i ? FIELD_SEPARATOR[unit] : ''}${unit === 'day' ? '%d' : '%02d'}`);
  const amounts = fields.map(
    (unit, i) => `abs(${micros} // ${UNIT_MICROS[unit]})${i ? ` % ${unit === 'hour' ? 24 : 60}` : ''}`,
  );
  return `${signSql(micros)} || printf('${format.join('')}', ${amounts.join(', ')})`;
}

function intervalTextSql(value: string, type: IntervalType): string {
  const fields = type.kind === 'yearMonth' ? yearMonthFieldsSql(value, type) : dayTimeFieldsSql(value, type);
  const fraction = type.end === 'second' ? ` || rtrim(rtrim(printf('.%06d', abs(${value} % 1000000)), '0'), '.')` : '';
  return `('INTERVAL ''' || ${fields}${fraction} || ${stringSql(typeSql(type).replace('INTERVAL', "'"))})`;
}

const calendarTextSql = callback('calendar_interval_text', {
  params: [CALENDAR_INTERVAL],
  returns: STRING,
  run: (interval: CalendarInterval) => calendarIntervalText(interval),
});

/** A cast to STRING. */
export function toTextSql(env: Env, value: string, type: DataType): string {
  switch (type.kind) {
    case 'date':
      return isoTextSql(value, 'DATE');
    case 'yearMonth':
    case 'dayTime':
      return intervalTextSql(value, type);
    case 'calendarInterval':
      return calendarTextSql(value);
    default:
      return withLocalSql(zoneFor(env.zone, type), value, (local) => isoTextSql(local, 'TIMESTAMP'));
  }
}

/** What a client is sent: the two interval families are in Hive's style. */
export function toClientTextSql(env: Env, value: string, type: DataType): string {
  if (type.kind === 'yearMonth') return `(${yearMonthFieldsSql(value, { ...type, start: 'year', end: 'month' })})`;
  if (type.kind !== 'dayTime') return toTextSql(env, value, type);
  return `(${dayTimeFieldsSql(value, DAY_TIME)} || printf('.%06d000', abs(${value} % 1000000)))`;
}

function parsed(value: Value | undefined, text: string, type: DataType, strict: boolean): Value {
  if (value !== undefined || !strict) return value ?? null;
  throw new SkepError(
    'CAST_INVALID_INPUT',
    `The STRING '${text}' is not a valid ${typeSql(type)}. Use \`try_cast\` to get NULL instead.`,
  );
}

const anyDateSql = callback('parse_date', {
  params: [STRING, BOOLEAN],
  returns: DATE,
  run: (text: string, strict: boolean) => parsed(parseDate(text), text, DATE, strict),
});

const anyLocalTimestampSql = callback('parse_timestamp_ntz', {
  params: [STRING, BOOLEAN],
  returns: TIMESTAMP_NTZ,
  run: (text: string, strict: boolean) => parsed(parseLocalTimestamp(text), text, TIMESTAMP_NTZ, strict),
});

const anyTimestampSql = callback('parse_timestamp', {
  params: [STRING, BOOLEAN, STRING, TIMESTAMP],
  returns: TIMESTAMP,
  run: (text: string, strict: boolean, zone: string, now: bigint) =>
    parsed(parseTimestamp(text, zoneOf(zone), now), text, TIMESTAMP, strict),
});

// The forms that DuckDB and Spark read alike. Each takes others that the other does not.
const PLAIN_DATE = String.raw`\d{4}-\d\d?-\d\d?`;
const PLAIN_TIME = String.raw`[ T]([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,9})?`;
const PLAIN_OFFSET = String.raw`[+-](0\d|1[0-7]):[0-5]\d`;

const whenMatches = (text: string, pattern: string): string => `WHEN regexp_full_match(${text}, '${pattern}') THEN`;

export function dateOfTextSql(text: string, strict: boolean): string {
  const plain = `CASE ${whenMatches(text, PLAIN_DATE)} TRY_CAST(${text} AS DATE)
    ${whenMatches(text, String.raw`\d{4}-\d\d-\d\d[ T].*`)} TRY_CAST(left(${text}, 10) AS DATE) END`;
  return orFail(text, plain, anyDateSql(text, `${strict}`));
}

export function timestampOfTextSql(env: Env, text: string, type: DataType, strict: boolean): string {
  const read = (part: string): string => `TRY_CAST(${part} AS TIMESTAMP)`;
  const hasZone = type.kind === 'timestamp';
  const minutes = `CAST(substr(${text}, -5, 2) AS BIGINT) * 60 + CAST(right(${text}, 2) AS BIGINT)`;
  const offset = `(${minutes}) * CASE substr(${text}, -6, 1) WHEN '+' THEN -60000000 ELSE 60000000 END`;
  const beforeOffset = read(`left(${text}, -6)`);
  const plain = `CASE ${whenMatches(text, `${PLAIN_DATE}(${PLAIN_TIME})?`)} ${toInstantSql(zoneFor(env.zone, type), read(text))}
    ${whenMatches(text, `${PLAIN_DATE}${PLAIN_TIME}Z`)} ${read(`left(${text}, -1)`)}
    ${whenMatches(text, PLAIN_DATE + PLAIN_TIME + PLAIN_OFFSET)} ${hasZone ? plusMicros(beforeOffset, offset) : beforeOffset} END`;
  const unusual = hasZone
    ? anyTimestampSql(text, `${strict}`, stringSql(env.zone), `make_timestamp(${env.now})`)
    : anyLocalTimestampSql(text, `${strict}`);
  return orFail(text, plain, unusual);
}

/** The value of `read`, or NULL if it finds its input bad. */
export function nullOnError(read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (error instanceof SkepError) return null;
    throw error;
  }
}

export const calendarOfTextSql = callback('parse_calendar_interval', {
  params: [STRING],
  returns: CALENDAR_INTERVAL,
  run: (text: string) => nullOnError(() => parseCalendarInterval(text)),
});

export const intervalOfTextSql = (text: string, type: IntervalType, strict: boolean): string =>
  callback('parse_interval', {
    params: [STRING, BOOLEAN],
    returns: type,
    run: (input: string, fails: boolean) =>
      fails ? parseInterval(input, type) : nullOnError(() => parseInterval(input, type)),
  })(text, `${strict}`);
