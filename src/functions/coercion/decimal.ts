// How other numbers are seen as decimals, and which decimal holds two others.
import type { Expr } from '../../plan/expr.js';
import {
  type DataType,
  type DecimalType,
  decimalOf,
  isIntegral,
  MAX_PRECISION,
  type TypeKind,
} from '../../types/data-type.js';
import { digitCount } from '../../types/decimal.js';

/** What a string or NULL becomes where any decimal will do. */
export const DEFAULT_DECIMAL: DecimalType = decimalOf(38, 18);

const AS_DECIMAL: Partial<Record<TypeKind, DecimalType>> = {
  boolean: decimalOf(1, 0),
  tinyint: decimalOf(3, 0),
  smallint: decimalOf(5, 0),
  int: decimalOf(10, 0),
  bigint: decimalOf(20, 0),
  float: decimalOf(14, 7),
  double: decimalOf(30, 15),
};

export const asDecimal = (type: DataType): DecimalType =>
  type.kind === 'decimal' ? type : (AS_DECIMAL[type.kind] ?? DEFAULT_DECIMAL);

/** Beside a decimal, an integer literal counts only the digits that it has. */
export function operandDecimal(expr: Expr): DecimalType {
  const counted =
    expr.kind === 'literal' && expr.value !== null && isIntegral(expr.type) && expr.type.kind !== 'tinyint';
  return counted && !expr.folded
    ? decimalOf(digitCount(BigInt(expr.value as number | bigint)), 0)
    : asDecimal(expr.type);
}

export const wholeDigits = ({ precision, scale }: DecimalType): number => precision - scale;

export const boundedDecimal = (precision: number, scale: number): DecimalType =>
  decimalOf(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));

/** Every value of `inner` is a value of `outer`. */
export const holdsDecimal = (outer: DecimalType, inner: DecimalType): boolean =>
  outer.scale >= inner.scale && wholeDigits(outer) >= wholeDigits(inner);

/** Past 38 digits it is the fraction that gives way. */
export function widerDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const whole = Math.max(wholeDigits(a), wholeDigits(b));
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_PRECISION - whole);
  return decimalOf(whole + scale, scale);
}
