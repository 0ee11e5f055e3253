// Exact decimal arithmetic on unscaled integers.
import { floatDigits } from './float-text.js';
import { decimalText } from './value.js';

/** The number `unscaled / 10^scale`. The scale may be negative. */
export interface Exact {
  readonly unscaled: bigint;
  readonly scale: number;
}

export type Rounding = 'halfUp' | 'halfEven' | 'floor' | 'ceiling' | 'down';

const POWERS = Array.from({ length: 80 }, (_, power) => 10n ** BigInt(power));

export const powerOfTen = (power: number): bigint => POWERS[power] ?? 10n ** BigInt(power);
export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);
export const digitCount = (value: bigint): number => magnitude(value).toString().length;
export const fitsPrecision = (unscaled: bigint, precision: number): boolean =>
  magnitude(unscaled) < powerOfTen(precision);

export function divideRounding(dividend: bigint, divisor: bigint, rounding: Rounding = 'halfUp'): bigint {
  const quotient = dividend / divisor;
  const twiceRest = magnitude(dividend % divisor) * 2n;
  if (twiceRest === 0n || rounding === 'down') return quotient;
  const sign = dividend < 0n === divisor < 0n ? 1n : -1n;
  if (rounding === 'floor') return sign < 0n ? quotient - 1n : quotient;
  if (rounding === 'ceiling') return sign > 0n ? quotient + 1n : quotient;
  const tieGoesUp = rounding === 'halfUp' || quotient % 2n !== 0n;
  const whole = magnitude(divisor);
  return twiceRest > whole || (twiceRest === whole && tieGoesUp) ? quotient + sign : quotient;
}

/** The unscaled value at another scale. */
export function rescale({ unscaled, scale }: Exact, target: number, rounding: Rounding = 'halfUp'): bigint {
  if (unscaled === 0n) return 0n;
  if (target >= scale) return unscaled * powerOfTen(target - scale);
  // Dropping more digits than there are rounds alike however many more.
  const dropped = scale - target < POWERS.length ? scale - target : Math.min(scale - target, digitCount(unscaled) + 1);
  return divideRounding(unscaled, powerOfTen(dropped), rounding);
}

/** Reads `-1.5`, `.5` or `15e-1`. */
export function parseExact(text: string): Exact | undefined {
  const [, sign, whole = '', fraction = '', exponent = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  const scale = fraction.length - Number(exponent);
  if (!(whole || fraction) || Math.abs(scale) >= 2 ** 31) return undefined;
  return { unscaled: BigInt(`${sign}${whole}${fraction}`), scale };
}

/** A finite double as the decimal that it prints as, which is how Spark converts it. */
export function exactOfDouble(value: number): Exact {
  if (value === 0) return { unscaled: 0n, scale: 0 };
  const { digits, point } = floatDigits(Math.abs(value), 'double');
  return { unscaled: value < 0 ? -BigInt(digits) : BigInt(digits), scale: digits.length - point };
}

export const doubleOfExact = ({ unscaled, scale }: Exact): number => Number(`${unscaled}e${-scale}`);

/** Java's BigDecimal text, which has an exponent below 0.000001: `1.2E-7`, `0E-10`. */
export function scientificText(unscaled: bigint, scale: number): string {
  const digits = magnitude(unscaled).toString();
  const exponent = digits.length - 1 - scale;
  return exponent >= -6 ? decimalText(unscaled, scale) : `${decimalText(unscaled, digits.length - 1)}E${exponent}`;
}
