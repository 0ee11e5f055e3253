// The digits of `%f`, `%e`, `%g` and `%a`. Java rounds the digits that it would print for the double, half up.
import { digitCount, exactOfDouble, rescale } from '../../types/decimal.js';
import { decimalText } from '../../types/value.js';

const fixed = (value: number, places: number): string => decimalText(rescale(exactOfDouble(value), places), places);

/** Rounds to a number of significant digits; the exponent is that of the first. */
function significant(value: number, count: number): { digits: string; exponent: number } {
  if (value === 0) return { digits: '0'.repeat(count), exponent: 0 };
  const exact = exactOfDouble(value);
  const exponent = digitCount(exact.unscaled) - 1 - exact.scale;
  const digits = rescale(exact, count - 1 - exponent).toString();
  return { digits: digits.slice(0, count), exponent: exponent + digits.length - count };
}

function scientific(value: number, places: number): string {
  const { digits, exponent } = significant(value, places + 1);
  const power = `${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  return `${digits[0]}${places > 0 ? '.' : ''}${digits.slice(1)}e${power}`;
}

function general(value: number, count: number): string {
  const { exponent } = significant(value, count);
  return exponent < -4 || exponent >= count ? scientific(value, count - 1) : fixed(value, count - 1 - exponent);
}

function hexadecimal(value: number): string {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(value);
  const power = bytes.readUInt16BE() >> 4;
  const fraction = bytes.toString('hex').slice(3).replace(/0+$/, '') || '0';
  return `0x${power ? 1 : 0}.${fraction}p${value === 0 ? 0 : Math.max(power, 1) - 1023}`;
}

/** For a finite value with no sign. */
export function floatingDigits(value: number, conversion: string, precision = 6): string {
  if (conversion === 'a') return hexadecimal(value);
  if (conversion === 'g') return general(value, precision || 1);
  return conversion === 'e' ? scientific(value, precision) : fixed(value, precision);
}
