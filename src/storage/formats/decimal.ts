import type { DecimalType } from '../../types/data-type.js';

const POWERS = Array.from({ length: 77 }, (_, exponent) => 10n ** BigInt(exponent));
const powerOfTen = (exponent: number): bigint => POWERS[exponent] ?? 10n ** BigInt(exponent);

/** An unscaled value at another type's scale, rounded half up; null when it has too many digits. */
export function fitDecimal(unscaled: bigint, scale: number, type: DecimalType): bigint | null {
  let value = unscaled;
  if (scale < type.scale) value *= powerOfTen(type.scale - scale);
  if (scale > type.scale) {
    const divisor = powerOfTen(scale - type.scale);
    value = (value + (value < 0n ? -divisor : divisor) / 2n) / divisor;
  }
  return (value < 0n ? -value : value) < powerOfTen(type.precision) ? value : null;
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** Null for text that is not a number, or one too large. */
export function parseDecimal(text: string, type: DecimalType): bigint | null {
  const match = DECIMAL.exec(text);
  if (!match) return null;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  return fitDecimal(BigInt(`${sign}${whole}${fraction}`), fraction.length - Number(exponent), type);
}
