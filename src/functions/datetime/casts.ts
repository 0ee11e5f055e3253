// Every cast with a date, a timestamp or an interval on either side.
import { nullSql, stringSql } from '../../sql/duckdb.js';
import {
  BIGINT,
  type DataType,
  type DecimalType,
  isAnsiInterval,
  isDatetime,
  isFloating,
  isIntegral,
  isNumeric,
  isTimestamp,
} from '../../types/data-type.js';
import { MICROS_PER_SECOND } from '../../types/datetime.js';
import { type IntervalType, UNIT_MICROS } from '../../types/interval-text.js';
import { typeSql } from '../../types/type-names.js';
import { type CastMode, orFail } from '../cast/mode.js';
import type { Env } from '../declaration.js';
import { raise, raiseWith, typed } from '../sql.js';
import { floorDivSql, narrowed } from './sql.js';
import {
  calendarOfTextSql,
  dateOfTextSql,
  intervalOfTextSql,
  timestampOfTextSql,
  toClientTextSql,
  toTextSql,
} from './text.js';
import { toInstantSql, toLocalSql, zoneFor } from './zone.js';

export const isTemporal = (type: DataType): boolean =>
  isDatetime(type) || isAnsiInterval(type) || type.kind === 'calendarInterval';

const isInterval = (type: DataType): type is IntervalType => isAnsiInterval(type);

const overflow = (from: DataType, to: DataType): [string, string] => [
  to.kind === 'decimal' ? 'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION' : 'CAST_OVERFLOW',
  `A value of type ${typeSql(from)} does not fit ${typeSql(to)}. Use \`try_cast\` to get NULL instead.`,
];

/** Microseconds as exact seconds. */
export const decimalSecondsSql = (micros: string): string => `(CAST(${micros} AS DECIMAL(19,0)) * 0.000001)`;

/** A decimal times a million, as a HUGEINT; NULL when that is far beyond any timestamp. */
function scaledMicrosSql(value: string, { scale }: DecimalType, rounding: 'round' | 'trunc'): string {
  const seconds = scale > 6 ? `${rounding}(${value}, 6)` : value;
  return `CAST(TRY_CAST(${seconds} AS DECIMAL(30,6)) * 1000000 AS HUGEINT)`;
}

/** DuckDB keeps the very ends of the range for its infinities, and cannot show the first thousands of years. */
const saturatedTimestampSql = (micros: string): string =>
  `CASE WHEN ${micros} >= 9223372036854775807 THEN make_timestamp(9223372036854775806)
    WHEN ${micros} < -9223372022400000000 THEN make_timestamp(-9223372022400000000)
    ELSE make_timestamp(CAST(${micros} AS BIGINT)) END`;

function timestampOfNumberSql(value: string, from: DataType, to: DataType, mode: CastMode): string {
  if (from.kind === 'decimal') return saturatedTimestampSql(scaledMicrosSql(value, from, 'trunc'));
  if (from.kind === 'bigint') return saturatedTimestampSql(`(CAST(${value} AS HUGEINT) * 1000000)`);
  if (!isFloating(from)) return `make_timestamp(CAST(${value} AS BIGINT) * 1000000)`;
  const micros = `trunc(CAST(${value} AS DOUBLE) * 1000000)`;
  if (mode === 'legacy') return `CASE WHEN isfinite(${value}) THEN ${saturatedTimestampSql(micros)} END`;
  if (mode === 'try') return `make_timestamp(${narrowed(micros, BIGINT)})`;
  const malformed = raiseWith('CAST_INVALID_INPUT', `${value} || ${stringSql(' cannot be cast to TIMESTAMP.')}`);
  return `CASE WHEN NOT isfinite(${value}) THEN ${malformed} ELSE make_timestamp(${narrowed(micros, BIGINT, overflow(from, to))}) END`;
}

function numberOfTimestampSql(value: string, from: DataType, to: DataType, mode: CastMode): string {
  const micros = `epoch_us(${value})`;
  if (isFloating(to)) return typed(`CAST(${micros} AS DOUBLE) / 1000000`, to);
  const seconds = to.kind === 'decimal' ? decimalSecondsSql(micros) : floorDivSql(micros, MICROS_PER_SECOND);
  return to.kind === 'bigint' ? seconds : narrowed(seconds, to, mode === 'ansi' ? overflow(from, to) : undefined);
}

/** The months or microseconds in an interval type's last field, which is the unit of casts to and from numbers. */
const unitOf = (type: IntervalType): bigint =>
  type.kind === 'dayTime' ? UNIT_MICROS[type.end] : type.end === 'year' ? 12n : 1n;

function intervalOfNumberSql(value: string, from: DataType, to: IntervalType, strict: boolean): string {
  const error = strict ? overflow(from, to) : undefined;
  if (from.kind !== 'decimal') return narrowed(`(CAST(${value} AS HUGEINT) * ${unitOf(to)})`, to, error);
  const unit = unitOf(to);
  const exact = `round(TRY_CAST(${value} AS DECIMAL(27,${Math.min(from.scale, 14)})) * CAST(${unit} AS DECIMAL(11,0)))`;
  const result = `(${narrowed(exact, to)} // ${unit} * ${unit})`;
  const cast = to.end === 'second' ? narrowed(scaledMicrosSql(value, from, 'round'), to) : typed(result, to);
  return error ? orFail(value, cast, raise(...error)) : cast;
}

function numberOfIntervalSql(value: string, from: IntervalType, to: DataType, strict: boolean): string {
  const exact = to.kind === 'decimal' && from.end === 'second';
  const amount = exact ? decimalSecondsSql(value) : `(${value} // ${unitOf(from)})`;
  return to.kind === 'bigint' ? typed(amount, to) : narrowed(amount, to, strict ? overflow(from, to) : undefined);
}

function fromTextSql(env: Env, text: string, to: DataType, mode: CastMode): string {
  if (to.kind === 'date') return dateOfTextSql(text, mode === 'ansi');
  if (isTimestamp(to)) return timestampOfTextSql(env, text, to, mode === 'ansi');
  return isInterval(to) ? intervalOfTextSql(text, to, mode !== 'try') : calendarOfTextSql(text);
}

function betweenDatetimesSql(env: Env, value: string, from: DataType, to: DataType, mode: CastMode): string {
  if (from.kind === to.kind) return value;
  const local = toLocalSql(zoneFor(env.zone, from), value);
  if (to.kind === 'date') return `CAST(${local} AS DATE)`;
  const time = from.kind === 'date' ? `${mode === 'try' ? 'TRY_CAST' : 'CAST'}(${value} AS TIMESTAMP)` : local;
  return toInstantSql(zoneFor(env.zone, to), time);
}

/** Undefined when neither type is a date, a timestamp or an interval, or when Spark has no such cast. */
export function datetimeCastSql(
  env: Env,
  sql: string,
  from: DataType,
  to: DataType,
  mode: CastMode,
): string | undefined {
  if (!isTemporal(from) && !isTemporal(to)) return undefined;
  if (from.kind === 'void') return nullSql(to);
  if (from.kind === 'string') return fromTextSql(env, sql, to, mode);
  if (to.kind === 'string') return toTextSql(env, sql, from);
  if (isDatetime(from) && isDatetime(to)) return betweenDatetimesSql(env, sql, from, to, mode);
  if (from.kind === to.kind) {
    const truncates = isInterval(from) && isInterval(to) && to.end !== 'second' && unitOf(to) > unitOf(from);
    return truncates ? typed(`${sql} - ${sql} % ${unitOf(to)}`, to) : sql;
  }
  const isExact = (type: DataType): boolean => isIntegral(type) || type.kind === 'decimal';
  if (isInterval(to) && isExact(from)) return intervalOfNumberSql(sql, from, to, mode !== 'try');
  if (isInterval(from) && isExact(to)) return numberOfIntervalSql(sql, from, to, mode !== 'try');
  if (to.kind === 'timestamp' && isNumeric(from)) return timestampOfNumberSql(sql, from, to, mode);
  if (from.kind === 'timestamp' && isNumeric(to)) return numberOfTimestampSql(sql, from, to, mode);
  if (to.kind === 'timestamp' && from.kind === 'boolean') return `make_timestamp(CAST(${sql} AS BIGINT))`;
  if (from.kind === 'timestamp' && to.kind === 'boolean') return `(epoch_us(${sql}) <> 0)`;
  return from.kind === 'date' && (isNumeric(to) || to.kind === 'boolean') ? nullSql(to) : undefined;
}

export const datetimeClientSql: (env: Env, sql: string, type: DataType) => string = toClientTextSql;
