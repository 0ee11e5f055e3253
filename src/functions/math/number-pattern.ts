// The patterns of format_number, which are those of Java's DecimalFormat: `#,##0.00;(#)`, `0.0%`, `0.00E0`.
import { digitCount, type Exact, exactOfDouble, magnitude, parseExact, rescale } from '../../types/decimal.js';
import { SkepError } from '../../types/errors.js';

interface Affixes {
  readonly prefix: string;
  readonly suffix: string;
}

export interface NumberPattern {
  readonly positive: Affixes;
  readonly negative: Affixes;
  /** The power of ten that `%` or `‰` multiplies by. */
  readonly shift: number;
  readonly groupSize: number;
  readonly whole: { readonly min: number; readonly max: number };
  readonly fraction: { readonly min: number; readonly max: number };
  readonly alwaysPoint: boolean;
  /** The least number of digits in the exponent; 0 for none. */
  readonly exponentDigits: number;
}

const AFFIX = "((?:'[^']*'|[^'#0,.;])*)";
const SECTION = `${AFFIX}([#0,.]*)(?:E(0+))?${AFFIX}`;
const PATTERN = new RegExp(`^${SECTION}(?:;${SECTION})?$`);

const literalText = (affix: string): string =>
  affix.replace(/'((?:[^']|'')*)'|¤¤|¤/g, (mark, quoted?: string) =>
    quoted === undefined ? (mark.length === 2 ? 'USD' : '$') : quoted.replaceAll("''", "'") || "'",
  );

export function parseNumberPattern(pattern: string): NumberPattern {
  const match = PATTERN.exec(pattern || '#,##0');
  const [, prefix = '', body = '', exponent = '', suffix = '', negativePrefix = '', , , negativeSuffix = ''] =
    match ?? [];
  if (!match || !/^([#,]*[0,]*(\.#*)?|[#,]*[0,]*\.0*#*)$/.test(body) || /,(\.|$)/.test(body)) {
    throw new SkepError('INVALID_PARAMETER_VALUE.PATTERN', `The number pattern '${pattern}' is malformed.`);
  }
  // A pattern with a point and no 0 still shows one digit beside the point.
  const digits = body.includes('0') ? body : body.replace(/#(?=\.)|(?<=^\.)#/, '0');
  const [whole = '', fraction] = digits.split('.');
  const zeros = (part: string): number => part.replace(/[^0]/g, '').length;
  const positive = { prefix: literalText(prefix), suffix: literalText(suffix) };
  const given = { prefix: literalText(negativePrefix), suffix: literalText(negativeSuffix) };
  const hasOwn =
    match[6] !== undefined &&
    !pattern.endsWith(';') &&
    (given.prefix !== positive.prefix || given.suffix !== positive.suffix);
  const marks = (prefix + suffix).replace(/'[^']*'/g, '');
  return {
    positive,
    negative: hasOwn ? given : { ...positive, prefix: `-${positive.prefix}` },
    shift: marks.includes('%') ? 2 : marks.includes('‰') ? 3 : 0,
    groupSize: whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0,
    whole: { min: zeros(whole), max: whole.replaceAll(',', '').length },
    fraction: { min: zeros(fraction ?? ''), max: fraction?.length ?? 0 },
    alwaysPoint: fraction !== undefined && (fraction === '' || whole === ''),
    exponentDigits: exponent.length,
  };
}

export const groupedPattern = (places: number): NumberPattern => ({
  ...parseNumberPattern(''),
  fraction: { min: places, max: places },
});

/** The number's magnitude, rounded half even to a scale, as an unscaled value. */
type Rounder = (scale: number) => bigint;

function layOut(
  unscaled: bigint,
  scale: number,
  minWhole: number,
  minFraction: number,
  pattern: NumberPattern,
): string {
  const digits = (unscaled === 0n ? '' : unscaled.toString()).padStart(scale + minWhole, '0');
  const point = digits.length - scale;
  const fraction = digits.slice(point).replace(/0+$/, '').padEnd(minFraction, '0');
  const { groupSize, exponentDigits, alwaysPoint } = pattern;
  const whole = digits.slice(0, point) || (fraction ? '' : '0');
  const grouped =
    groupSize && !exponentDigits ? whole.replace(new RegExp(`\\B(?=(\\d{${groupSize}})+$)`, 'g'), ',') : whole;
  return fraction || alwaysPoint ? `${grouped}.${fraction}` : grouped;
}

function scientific(number: Exact, round: Rounder, pattern: NumberPattern): string {
  const { whole, fraction, exponentDigits } = pattern;
  const significant = Math.max(1, whole.max + fraction.max);
  const scale = significant - (digitCount(number.unscaled) - number.scale);
  const rounded = { unscaled: round(scale), scale };
  const point = digitCount(rounded.unscaled) - scale;
  // More whole places than zeros ask for engineering notation: exponents that are multiples of that count.
  const engineering = whole.max > 1 && whole.max > whole.min;
  const shifted = engineering ? Math.floor((point - 1) / whole.max) * whole.max : point - whole.min;
  const exponent = rounded.unscaled === 0n ? 0 : shifted;
  const places = Math.max(0, scale + exponent);
  const minWhole = engineering ? 1 : whole.min;
  const shownWhole = rounded.unscaled === 0n ? minWhole : point - exponent;
  const mantissa = layOut(
    rescale(rounded, places - exponent),
    places,
    minWhole,
    whole.min + fraction.min - shownWhole,
    pattern,
  );
  return `${mantissa}E${exponent < 0 ? '-' : ''}${String(Math.abs(exponent)).padStart(exponentDigits, '0')}`;
}

function write(number: Exact, negative: boolean, round: Rounder, pattern: NumberPattern): string {
  const { prefix, suffix } = negative ? pattern.negative : pattern.positive;
  const { whole, fraction } = pattern;
  const scale = Math.max(0, Math.min(fraction.max, number.scale));
  const body = pattern.exponentDigits
    ? scientific(number, round, pattern)
    : layOut(round(scale), scale, whole.min, fraction.min, pattern);
  return prefix + body + suffix;
}

export function formatExact({ unscaled, scale }: Exact, pattern: NumberPattern): string {
  const number = { unscaled: magnitude(unscaled), scale: scale - pattern.shift };
  return write(number, unscaled < 0n, (places) => rescale(number, places, 'halfEven'), pattern);
}

export function formatDouble(value: number, pattern: NumberPattern): string {
  if (Number.isNaN(value)) return 'NaN';
  const negative = value < 0 || Object.is(value, -0);
  const size = Math.abs(value) * 10 ** pattern.shift;
  const { prefix, suffix } = negative ? pattern.negative : pattern.positive;
  if (!Number.isFinite(size)) return `${prefix}∞${suffix}`;
  const printed = exactOfDouble(size);
  // Where the printed digits end in a tie, the binary value decides.
  const round: Rounder = (places) =>
    rescale((places === printed.scale - 1 && parseExact(size.toPrecision(100))) || printed, places, 'halfEven');
  return write(printed, negative, round, pattern);
}
