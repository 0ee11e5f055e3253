// What the arithmetic operators mean when an operand is a date, a timestamp or an interval.
import { literal, type Template, withText } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import {
  BIGINT,
  CALENDAR_INTERVAL,
  DATE,
  DAY_TIME,
  DAY_TIME_UNITS,
  type DataType,
  DOUBLE,
  INT,
  isAnsiInterval,
  isDatetime,
  isTimestamp,
  TIMESTAMP,
  YEAR_MONTH,
} from '../../types/data-type.js';
import { MICROS_PER_DAY } from '../../types/datetime.js';
import { at } from '../../types/errors.js';
import { typeSql } from '../../types/type-names.js';
import { type CastMode, castTo } from '../cast/index.js';
import { implicitCast } from '../coercion/index.js';
import type { Call, Expected } from '../declaration.js';
import { raise } from '../sql.js';
import { isTemporal } from './casts.js';
import { checkedIntervalSql, scaleCalendarSql, scaleIntervalSql, sumCalendarsSql } from './interval-arithmetic.js';
import { addCalendarSql, addDayTimeSql, addMonthsSql, calendarMicrosSql } from './shift.js';
import { attempt, plusMonths } from './sql.js';
import { toLocalSql, zoneFor } from './zone.js';

type Operator = '+' | '-' | '*' | '/' | 'div' | 'negative' | 'abs';

const INTERVAL_DAY: DataType = { kind: 'dayTime', start: 'day', end: 'day' };
const FIELD_ORDER: readonly string[] = ['year', 'month', ...DAY_TIME_UNITS];

const is = (expr: Expr, ...kinds: DataType['kind'][]): boolean => kinds.includes(expr.type.kind);
const isAnyInterval = (expr: Expr): boolean => is(expr, 'yearMonth', 'dayTime', 'calendarInterval');

/** The interval type that has the fields of both. */
function widerInterval(a: DataType, b: DataType): DataType {
  if (!('start' in a && 'start' in b)) return a;
  const start = FIELD_ORDER.indexOf(a.start) <= FIELD_ORDER.indexOf(b.start) ? a.start : b.start;
  const end = FIELD_ORDER.indexOf(a.end) >= FIELD_ORDER.indexOf(b.end) ? a.end : b.end;
  return { kind: a.kind, start, end } as DataType;
}

/** One use of an operator. */
class Operation {
  readonly #call: Call;
  readonly #mode: CastMode;

  constructor(call: Call, mode: CastMode) {
    this.#call = call;
    this.#mode = mode;
  }

  unary(op: 'negative' | 'abs', value: Expr): Expr {
    const text = op === 'abs' ? `abs(${value.text})` : `(- ${value.text})`;
    if (op === 'negative' && is(value, 'calendarInterval')) {
      return this.#make(value.type, text, [value], (v) => sumCalendarsSql('-', 'to_days(0)', v, this.#mode));
    }
    if (!isAnsiInterval(value.type)) this.#unexpected(value, 'a number or an interval');
    return this.#make(value.type, text, [value], (v) =>
      checkedIntervalSql(`${op === 'abs' ? 'abs' : '-'}(CAST(${v} AS HUGEINT))`, value.type, this.#mode),
    );
  }

  add(left: Expr, right: Expr): Expr {
    if (is(left, 'void') || is(right, 'void')) {
      const other = is(left, 'void') ? right : left;
      if (isDatetime(other.type)) return this.add(other, literal(null, DAY_TIME));
      if (isAnsiInterval(other.type)) return this.#sumIntervals('+', left, right);
      this.#call.mismatch('CAST_WITHOUT_SUGGESTION', 'a TIMESTAMP cannot be cast to VOID');
    }
    if (isAnyInterval(left) && left.type.kind === right.type.kind) return this.#sumIntervals('+', left, right);
    if (this.#shifts(left, right)) return this.#shift('+', left, right);
    if (this.#shifts(right, left)) return this.#shift('+', right, left);
    if (is(left, 'date')) return this.#addDays('+', left, right);
    return is(right, 'date') ? this.#addDays('+', right, left) : this.#refuse(left, right);
  }

  subtract(left: Expr, right: Expr): Expr {
    const sameFamily = left.type.kind === right.type.kind || is(right, 'void');
    if ((isAnyInterval(left) && sameFamily) || (is(left, 'void') && isAnsiInterval(right.type))) {
      return this.#sumIntervals('-', left, right);
    }
    if (this.#shifts(left, right)) return this.#shift('-', left, right);
    if (isTimestamp(left.type) || isTimestamp(right.type)) return this.#subtractTimestamps(left, right);
    if (is(right, 'date') || (is(left, 'date') && (is(right, 'void') || (is(right, 'string') && this.#call.ansi)))) {
      const dates = [left, right].map((side) => this.#expect(side, DATE, 'a DATE'));
      const text = `(${left.text} - ${right.text})`;
      return this.#guarded(INTERVAL_DAY, text, dates, (a, b) => `((${a} - ${b}) * ${MICROS_PER_DAY})`);
    }
    return is(left, 'date') ? this.#addDays('-', left, right) : this.#refuse(left, right);
  }

  scale(op: '*' | '/', left: Expr, right: Expr): Expr {
    const [interval, other] = op === '*' && !isAnyInterval(left) ? [right, left] : [left, right];
    if (!isAnyInterval(interval)) this.#refuse(left, right);
    if (is(interval, 'calendarInterval')) {
      const text = `${op === '*' ? 'multiply' : 'divide'}_interval(${interval.text}, ${other.text})`;
      const args = [interval, this.#expect(other, DOUBLE, 'a number')];
      return this.#make(CALENDAR_INTERVAL, text, args, (a, b) => scaleCalendarSql(op, a, b, this.#mode));
    }
    const factor = this.#expect(other, 'numeric', 'a number');
    const type = is(interval, 'yearMonth') ? YEAR_MONTH : DAY_TIME;
    return this.#make(type, `(${interval.text} ${op} ${other.text})`, [interval, factor], (a, b) =>
      scaleIntervalSql(op, [a, b], [type, factor.type], this.#mode),
    );
  }

  quotient(left: Expr, right: Expr): Expr {
    const type = is(left, 'void') ? right.type : left.type;
    if (!isAnsiInterval(type) || ![left, right].every((side) => is(side, type.kind, 'void'))) this.#refuse(left, right);
    const args = [left, right].map((side) => (is(side, 'void') ? literal(null, type) : side));
    const byZero = this.#mode === 'ansi' ? raise('DIVIDE_BY_ZERO', 'Division by zero.') : 'NULL';
    return this.#make(
      BIGINT,
      `(${left.text} div ${right.text})`,
      args,
      (a, b) => `CASE WHEN ${a} IS NOT NULL AND ${b} = 0 THEN ${byZero} ELSE CAST(${a} AS BIGINT) // ${b} END`,
    );
  }

  /** Whether `amount` is an interval by which Spark tries to move `value`. */
  #shifts(value: Expr, amount: Expr): boolean {
    return is(amount, 'dayTime', 'calendarInterval') || (is(amount, 'yearMonth') && isDatetime(value.type));
  }

  #shift(op: '+' | '-', value: Expr, interval: Expr): Expr {
    const text = `${value.text} ${op} ${interval.text}`;
    const signed = (amount: string): string => (op === '+' ? amount : `(-${amount})`);
    if (is(value, 'date') && !(interval.type.kind === 'dayTime' && interval.type.end !== 'day')) {
      return this.#shiftDate(op, value, interval, signed);
    }
    if (!is(value, 'date', 'string', 'timestamp', 'timestamp_ntz')) this.#unexpected(value, 'a timestamp');
    const start = isTimestamp(value.type) ? value : castTo(this.#call, value, TIMESTAMP, this.#castMode());
    const withinDay =
      interval.kind === 'literal' && typeof interval.value === 'bigint' && interval.value / MICROS_PER_DAY === 0n;
    const zone = withinDay ? 'UTC' : zoneFor(this.#call.zone, start.type);
    const add = is(interval, 'dayTime') ? addDayTimeSql : is(interval, 'yearMonth') ? addMonthsSql : addCalendarSql;
    const moved = this.#guarded(start.type, text, [start, interval], (time, by) => add(zone, time, signed(by)));
    return is(value, 'string') ? castTo(this.#call, moved, value.type) : moved;
  }

  #shiftDate(op: '+' | '-', date: Expr, interval: Expr, signed: Template): Expr {
    const [text, args] = [`${date.text} ${op} ${interval.text}`, [date, interval]];
    if (is(interval, 'dayTime')) {
      const days = `extractansiintervaldays(${interval.text})`;
      const name = `date_add(${date.text}, ${op === '+' ? days : `(- ${days})`})`;
      return this.#guarded(DATE, name, args, (d, by) => `(${d} ${op} CAST(${by} // ${MICROS_PER_DAY} AS INTEGER))`);
    }
    if (is(interval, 'yearMonth')) {
      return this.#guarded(DATE, text, args, (d, by) => `CAST(${plusMonths(d, signed(by))} AS DATE)`);
    }
    const refusal = raise(
      'INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION',
      'An interval with a time of day cannot be added to a date. Cast the date to TIMESTAMP first.',
    );
    return this.#guarded(DATE, text, args, (d, by) => {
      const moved = `CAST(${d} + ${signed(by)} AS DATE)`;
      if (this.#mode === 'legacy') return moved;
      const timed = `${d} IS NOT NULL AND ${calendarMicrosSql(by)} <> 0`;
      return `CASE WHEN ${timed} THEN ${this.#mode === 'try' ? 'NULL' : refusal} ELSE ${moved} END`;
    });
  }

  #addDays(op: '+' | '-', date: Expr, days: Expr): Expr {
    if (!is(days, 'tinyint', 'smallint', 'int')) this.#unexpected(days, 'an INT number of days or an interval');
    const text = `${op === '+' ? 'date_add' : 'date_sub'}(${date.text}, ${days.text})`;
    return this.#guarded(DATE, text, [date, castTo(this.#call, days, INT)], (d, n) => `(${d} ${op} ${n})`);
  }

  /** Spark subtracts the wall clocks, so that a day with a transition in it is still a day. */
  #subtractTimestamps(left: Expr, right: Expr): Expr {
    const type = isTimestamp(left.type) ? left.type : right.type;
    const args = [left, right].map((side) => {
      if (isTimestamp(side.type)) return side;
      if (!is(side, 'date', 'void') && !(is(side, 'string') && this.#call.ansi)) this.#unexpected(side, 'a timestamp');
      return castTo(this.#call, side, type, this.#castMode());
    });
    const clock = (sql: string, i: number): string =>
      `epoch_us(${toLocalSql(zoneFor(this.#call.zone, at(args, i).type), sql)})`;
    return this.#guarded(
      DAY_TIME,
      `(${left.text} - ${right.text})`,
      args,
      (a, b) => `(${clock(a, 0)} - ${clock(b, 1)})`,
    );
  }

  #sumIntervals(op: '+' | '-', left: Expr, right: Expr): Expr {
    const type = widerInterval(is(left, 'void') ? right.type : left.type, right.type);
    const args = [left, right].map((side) => (is(side, 'void') ? literal(null, type) : side));
    const lenient = op === '+' ? 'try_add' : 'try_subtract';
    return this.#make(type, `(${left.text} ${op} ${right.text})`, args, (a, b) =>
      type.kind === 'calendarInterval'
        ? sumCalendarsSql(op, a, b, this.#mode)
        : checkedIntervalSql(`(CAST(${a} AS HUGEINT) ${op} ${b})`, type, this.#mode, lenient),
    );
  }

  #make(type: DataType, text: string, args: readonly Expr[], sql: Template): Expr {
    return withText(this.#call.make(type, sql, args), text);
  }

  /** For SQL that leaves it to DuckDB to fail on overflow. */
  #guarded(type: DataType, text: string, args: readonly Expr[], sql: Template): Expr {
    return this.#make(type, text, args, this.#mode === 'try' ? (...values) => attempt(values, sql) : sql);
  }

  #castMode(): CastMode | undefined {
    return this.#mode === 'try' ? 'try' : undefined;
  }

  #expect(value: Expr, expected: Expected, description: string): Expr {
    return implicitCast(this.#call, value, expected) ?? this.#unexpected(value, description);
  }

  #unexpected(value: Expr, wanted: string): never {
    return this.#call.mismatch('UNEXPECTED_INPUT_TYPE', `"${value.text}" is ${typeSql(value.type)}, not ${wanted}`);
  }

  #refuse(left: Expr, right: Expr): never {
    const adopts = (a: Expr, b: Expr): boolean =>
      isDatetime(b.type) && (isDatetime(a.type) || is(a, 'void') || (is(a, 'string') && this.#call.ansi));
    const alike = left.type.kind === right.type.kind || adopts(left, right) || adopts(right, left);
    const detail = `the operator does not take ${typeSql(left.type)} and ${typeSql(right.type)}`;
    return this.#call.mismatch(alike ? 'BINARY_OP_WRONG_TYPE' : 'BINARY_OP_DIFF_TYPES', detail);
  }
}

/** Takes the operands as they were written. Undefined when none is a date, a timestamp or an interval. */
export function datetimeArithmetic(call: Call, op: Operator, args: readonly Expr[], mode: CastMode): Expr | undefined {
  if (!args.some((arg) => isTemporal(arg.type))) return undefined;
  const operation = new Operation(call, mode);
  if (op === 'negative' || op === 'abs') return operation.unary(op, at(args, 0));
  const [left, right] = [at(args, 0), at(args, 1)];
  if (op === '+') return operation.add(left, right);
  if (op === '-') return operation.subtract(left, right);
  return op === 'div' ? operation.quotient(left, right) : operation.scale(op, left, right);
}
