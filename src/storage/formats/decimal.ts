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
