// Doubles and floats as Java 17 prints them. That is mostly the shortest text that reads back, but large whole
// numbers and powers of two get more digits, and Spark's strings and decimals inherit them.

/** The number `0.digits * 10^point`. */
export interface Digits {
  readonly digits: string;
  readonly point: number;
}

export type FloatKind = 'float' | 'double';

const view = new DataView(new ArrayBuffer(8));
const bitLength = (value: bigint): number => value.toString(2).length;

/** A positive number as `mantissa * 2^exponent`, where 1 in the mantissa is the gap to its neighbours. */
function decompose(value: number, kind: FloatKind): { mantissa: bigint; exponent: number } {
  if (kind === 'float') view.setFloat32(0, value);
  else view.setFloat64(0, value);
  const [bits, width, bias] =
    kind === 'float' ? [BigInt(view.getUint32(0)), 23n, 150] : [view.getBigUint64(0), 52n, 1075];
  const biased = Number(bits >> width);
  const fraction = bits & ((1n << width) - 1n);
  return { mantissa: biased ? fraction | (1n << width) : fraction, exponent: Math.max(biased, 1) - bias };
}

function digitsOf(whole: bigint, exponent: number): Digits {
  const text = whole.toString();
  return { digits: text.replace(/0+$/, ''), point: text.length + exponent };
}

/** A whole number below 2^63 keeps every digit but those that lie within a quarter of its gap. */
function wholeDigits(value: number, exponent: number): Digits {
  const dropped = exponent > 2 ? (1n << BigInt(exponent - 2)).toString().length - 1 : 0;
  const unit = 10n ** BigInt(dropped);
  return digitsOf((BigInt(value) + unit / 2n) / unit, dropped);
}

/** Long division that stops once the digits so far are within half a gap of the number. */
function dividedDigits(value: number, mantissa: bigint, exponent: number): Digits {
  const top = bitLength(mantissa) - 1;
  const leading = Number(mantissa) / 2 ** top;
  // Java's estimate of the logarithm may be one too high, which shows in where it starts to look for an end.
  let power = Math.floor((leading - 1.5) * 0.289529654 + 0.176091259 + (top + exponent) * 0.301029995663981);
  const marginTwos = exponent - (leading === 1 ? 2 : 1) - power;
  const twos = Math.max(0, -marginTwos);
  let margin = (5n ** BigInt(Math.max(0, -power))) << BigInt(marginTwos + twos);
  let rest = mantissa * margin * (leading === 1 ? 4n : 2n);
  const unit = (5n ** BigInt(Math.max(0, power))) << BigInt(twos);
  const ten = unit * 10n;

  // Small cases run in machine words, whose overflow ends the digits early.
  const size = Math.max(bitLength(rest) + (power < 0 ? 1 : 0), bitLength(ten));
  const word = size < 32 ? 32 : size < 64 ? 64 : 0;
  const wrap = (sum: bigint): bigint => (word ? BigInt.asIntN(word, sum) : sum);

  let whole = 0n;
  let [low, high] = [false, false];
  for (let first = true; !low && !high; first = false) {
    whole = whole * 10n + rest / unit;
    rest = (rest % unit) * 10n;
    margin = wrap(margin * 10n);
    low = margin <= 0n || rest < margin;
    high = margin <= 0n || (word ? wrap(rest + margin) > ten : rest + margin >= ten);
    if (!first) power--;
    else if ((whole === 0n && !high) || value < 1e-3 || value >= 1e8) [low, high] = [false, false];
  }
  const pastHalf = rest * 2n > ten || (rest * 2n === ten && whole % 2n === 1n);
  return digitsOf(high && (!low || pastHalf) ? whole + 1n : whole, power);
}

/** The digits Java prints for a positive, finite number. */
export function floatDigits(value: number, kind: FloatKind): Digits {
  if (kind === 'double' && value < 2 ** 53 && value > 1e-300 && !Number.isInteger(Math.log2(value))) {
    const [digits = '', power] = value.toExponential().split('e');
    return { digits: digits.replace('.', ''), point: Number(power) + 1 };
  }
  const { mantissa, exponent } = decompose(value, kind);
  return Number.isInteger(value) && value < 2 ** 63
    ? wholeDigits(value, exponent)
    : dividedDigits(value, mantissa, exponent);
}

/** `100.0`, `1.0E7`, `-Infinity`. */
export function floatText(value: number, kind: FloatKind): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (value < 0) return `-${floatText(-value, kind)}`;
  const { digits, point } = floatDigits(value, kind);
  if (point > 7 || point < -2) return `${digits.slice(0, 1)}.${digits.slice(1) || '0'}E${point - 1}`;
  if (point <= 0) return `0.${'0'.repeat(-point)}${digits}`;
  return `${digits.slice(0, point).padEnd(point, '0')}.${digits.slice(point) || '0'}`;
}
