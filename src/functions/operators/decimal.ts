// Exact decimal arithmetic. DuckDB's operators serve where the types, or else the values, prove that 38 digits are
// enough for the unrounded result; a callback takes the remaining rows.
import { BIGINT, type DecimalType, DOUBLE, decimalOf, MAX_PRECISION } from '../../types/data-type.js';
import { divideRounding, type Exact, powerOfTen, rescale } from '../../types/decimal.js';
import { callback } from '../callback.js';
import type { CastMode } from '../cast/mode.js';
import { belowSql, checkedCast, NARROW_DIGITS, roundedSql, scaledSql } from '../cast/numbers.js';
import { fitDecimal } from '../cast/values.js';
import { boundedDecimal, holdsDecimal, wholeDigits } from '../coercion/decimal.js';
import { typed } from '../sql.js';

export interface DecimalSql {
  readonly sql: string;
  readonly type: DecimalType;
}

export type DecimalOperator = '+' | '-' | '*' | '/' | '%' | 'pmod';

const MIN_KEPT_SCALE = 6;

function idealType(operator: DecimalOperator, a: DecimalType, b: DecimalType): readonly [whole: number, scale: number] {
  switch (operator) {
    case '*':
      return [wholeDigits(a) + wholeDigits(b) + 1, a.scale + b.scale];
    case '/':
      return [wholeDigits(a) + b.scale, Math.max(MIN_KEPT_SCALE, a.scale + b.precision + 1)];
    case '+':
    case '-':
      return [Math.max(wholeDigits(a), wholeDigits(b)) + 1, Math.max(a.scale, b.scale)];
    default:
      return [Math.min(wholeDigits(a), wholeDigits(b)), Math.max(a.scale, b.scale)];
  }
}

/** Spark's result type. Past 38 digits the fraction gives way, unless precision loss is not allowed. */
export function decimalResultType(
  operator: DecimalOperator,
  a: DecimalType,
  b: DecimalType,
  allowLoss = true,
): DecimalType {
  const [whole, scale] = idealType(operator, a, b);
  if (whole + scale <= MAX_PRECISION) return decimalOf(whole + scale, scale);
  if (allowLoss) return decimalOf(MAX_PRECISION, Math.max(MAX_PRECISION - whole, Math.min(scale, MIN_KEPT_SCALE)));
  const kept = Math.min(scale, MAX_PRECISION);
  const excess = Math.min(whole, MAX_PRECISION) + kept - MAX_PRECISION;
  return decimalOf(MAX_PRECISION, operator === '/' && excess > 0 ? kept - Math.floor(excess / 2) - 1 : kept);
}

/** Both unscaled values at their common scale, and that scale. */
function aligned(a: Exact, b: Exact): readonly [bigint, bigint, number] {
  const scale = Math.max(a.scale, b.scale);
  return [rescale(a, scale), rescale(b, scale), scale];
}

type Compute = (a: Exact, b: Exact, resultScale: number) => Exact;

const onAligned =
  (compute: (x: bigint, y: bigint) => bigint): Compute =>
  (a, b) => {
    const [x, y, scale] = aligned(a, b);
    return { unscaled: compute(x, y), scale };
  };

const EXACT: Record<DecimalOperator, readonly [name: string, compute: Compute]> = {
  '+': ['add', onAligned((x, y) => x + y)],
  '-': ['subtract', onAligned((x, y) => x - y)],
  '%': ['remainder', onAligned((x, y) => x % y)],
  pmod: ['pmod', onAligned((x, y) => (x % y < 0n ? ((x % y) + y) % y : x % y))],
  '*': ['multiply', (a, b) => ({ unscaled: a.unscaled * b.unscaled, scale: a.scale + b.scale })],
  '/': [
    'divide',
    (a, b, scale) => {
      const [x, y] = aligned(a, b);
      return { unscaled: divideRounding(x * powerOfTen(scale), y), scale };
    },
  ],
};

function exactSql(
  operator: DecimalOperator,
  a: DecimalSql,
  b: DecimalSql,
  result: DecimalType,
  mode: CastMode,
): string {
  const [name, compute] = EXACT[operator];
  const [left, right] = [a.type, b.type];
  const divides = operator === '/' || operator === '%' || operator === 'pmod';
  return callback(`decimal_${name}_${mode}`, {
    params: [left, right],
    returns: result,
    run: (x: bigint, y: bigint) =>
      divides && y === 0n
        ? null
        : fitDecimal(
            compute({ unscaled: x, scale: left.scale }, { unscaled: y, scale: right.scale }, result.scale),
            result,
            mode,
          ),
  })(a.sql, b.sql);
}

function whenSmall(conditions: readonly string[], native: string, exact: () => string): string {
  const open = conditions.filter((condition) => condition !== 'true');
  return open.length ? `CASE WHEN ${open.join(' AND ')} THEN ${native} ELSE ${exact()} END` : native;
}

/** Given two operands of 18 digits or fewer, DuckDB stays within 18 and fails past them. */
function widened(a: DecimalSql, b: DecimalSql, digits: number): string {
  const staysNarrow = Math.max(a.type.precision, b.type.precision) <= NARROW_DIGITS && digits > NARROW_DIGITS;
  return staysNarrow ? typed(a.sql, decimalOf(NARROW_DIGITS + 1, a.type.scale)) : a.sql;
}

function sumSql(operator: '+' | '-', a: DecimalSql, b: DecimalSql, result: DecimalType, mode: CastMode): string {
  const [whole, scale] = idealType(operator, a.type, b.type);
  const sum = `(${widened(a, b, whole + scale)} ${operator} ${b.sql})`;
  const checksItself = mode === 'ansi' && a.type.scale === result.scale && b.type.scale === result.scale;
  if (whole + scale <= MAX_PRECISION || checksItself) return typed(sum, result);
  const small = [a, b].map(({ sql, type }) => belowSql(sql, type, MAX_PRECISION - 1 - scale));
  return whenSmall(small, checkedCast(roundedSql(sum, scale, result), result, mode), () =>
    exactSql(operator, a, b, result, mode),
  );
}

function productSql(a: DecimalSql, b: DecimalSql, result: DecimalType, mode: CastMode): string {
  const exact = (): string => exactSql('*', a, b, result, mode);
  const scale = a.type.scale + b.type.scale;
  const room = MAX_PRECISION - scale;
  if (room < 0) return exact();
  const unrounded = `(${widened(a, b, a.type.precision + b.type.precision)} * ${b.sql})`;
  const product = checkedCast(roundedSql(unrounded, scale, result), result, mode);
  if (mode === 'ansi' && scale === result.scale) return product;
  const forLeft = Math.min(wholeDigits(a.type), Math.max(Math.ceil(room / 2), room - wholeDigits(b.type)));
  return whenSmall([belowSql(a.sql, a.type, forLeft), belowSql(b.sql, b.type, room - forLeft)], product, exact);
}

/** A double holds every whole number of this many digits, with room to scale it. */
const DOUBLE_DIGITS = 15;
/** Up to here, what a quotient in doubles leaves over fits 64 bits. */
const DIVIDEND_DIGITS = 33;

/** The unscaled value as a BIGINT, for one of at most DOUBLE_DIGITS digits. */
const unscaledSql = ({ sql, type }: DecimalSql, scale: number = type.scale): string =>
  typed(scale ? `${typed(sql, DOUBLE)} * 1e${scale}` : sql, BIGINT);

const hasDigits = ({ sql, type }: DecimalSql, digits: number): string => belowSql(sql, type, digits - type.scale);

/**
 * `a / b`, rounded half up to `result`. A zero divisor gives NULL. DuckDB divides 128-bit numbers a bit at a time, so
 * a long quotient is first estimated in doubles, a little too near zero, and 64 bits divide what that leaves.
 */
export function decimalDivideSql(a: DecimalSql, b: DecimalSql, result: DecimalType, mode: CastMode): string {
  const exact = (): string => exactSql('/', a, b, result, mode);
  const shift = result.scale - a.type.scale + b.type.scale;
  if (shift < 0 || shift >= DIVIDEND_DIGITS) return exact();
  const digits = Math.min(a.type.precision, DOUBLE_DIGITS, DIVIDEND_DIGITS - shift);
  const [x, y] = [unscaledSql(a), unscaledSql(b)];
  const rounded = (rest: string): string => `(${rest} + sign(${a.sql}) * (abs(${y}) // 2)) // ${y}`;
  const estimate = `CAST(trunc(${x} * 0.999999999999999e${shift} / nullif(${y}, 0)) AS HUGEINT)`;
  const left = `CAST(CAST(${x} AS HUGEINT) * ${powerOfTen(shift)} - ${estimate} * ${y} AS BIGINT)`;
  const quotient =
    Math.max(digits + shift, result.scale) < NARROW_DIGITS
      ? scaledSql(rounded(`${x} * ${powerOfTen(shift)}`), NARROW_DIGITS, result.scale)
      : scaledSql(`${estimate} + ${rounded(left)}`, MAX_PRECISION, result.scale);
  return whenSmall([hasDigits(a, digits), hasDigits(b, DOUBLE_DIGITS)], checkedCast(quotient, result, mode), exact);
}

function remainderSql(
  operator: '%' | 'pmod',
  a: DecimalSql,
  b: DecimalSql,
  result: DecimalType,
  mode: CastMode,
): string {
  const common = boundedDecimal(Math.max(wholeDigits(a.type), wholeDigits(b.type)) + result.scale, result.scale);
  if (!holdsDecimal(common, a.type) || !holdsDecimal(common, b.type)) return exactSql(operator, a, b, result, mode);
  const rest = `(${typed(a.sql, common)} % ${typed(b.sql, common)})`;
  if (operator === '%') return typed(rest, result);
  return checkedCast(`CASE WHEN ${rest} < 0 AND ${b.sql} > 0 THEN ${rest} + ${b.sql} ELSE ${rest} END`, result, mode);
}

/** A zero divisor gives NULL. */
export function decimalSql(
  operator: DecimalOperator,
  a: DecimalSql,
  b: DecimalSql,
  result: DecimalType,
  mode: CastMode,
): string {
  if (operator === '+' || operator === '-') return sumSql(operator, a, b, result, mode);
  if (operator === '*') return productSql(a, b, result, mode);
  return operator === '/' ? decimalDivideSql(a, b, result, mode) : remainderSql(operator, a, b, result, mode);
}

/** `a div b`: the low 64 bits of the whole quotient. A zero divisor gives NULL. */
export function decimalQuotientSql(a: DecimalSql, b: DecimalSql, mode: CastMode): string {
  const [left, right] = [a.type, b.type];
  const scale = Math.max(left.scale, right.scale);
  const exact = callback(`decimal_quotient_${mode}`, {
    params: [left, right],
    returns: BIGINT,
    run: (dividend: bigint, divisor: bigint) => {
      const [x, y] = aligned({ unscaled: dividend, scale: left.scale }, { unscaled: divisor, scale: right.scale });
      const whole = y === 0n ? null : fitDecimal({ unscaled: x / y, scale: 0 }, decimalOf(MAX_PRECISION, 0), mode);
      return whole === null ? null : BigInt.asIntN(64, whole);
    },
  });
  const small = [a, b].map(({ sql, type }) => belowSql(sql, type, DOUBLE_DIGITS - scale));
  return whenSmall(small, `(${unscaledSql(a, scale)} // ${unscaledSql(b, scale)})`, () => exact(a.sql, b.sql));
}
