// Readers of ORC's scalar columns. They see only the values that are not NULL.
import { type DataType, type DecimalType, isTimestamp } from '../../../types/data-type.js';
import type { Value } from '../../../types/value.js';
import { findZone, fixedZone, toInstant, type Zone } from '../../../types/zone.js';
import { bytesOf } from '../bytes.js';
import { GREGORIAN_START, MODERN_ZONES_START, rebaseDays, rebaseInstant } from '../calendar.js';
import { fitDecimal } from '../decimal.js';
import { type Leaf, MAX_LONG_PRECISION } from '../spool/leaf.js';
import type { Stripe } from './file.js';
import { BitRuns, ByteRuns, type Longs, numberAt, setLong } from './run-length.js';
import type { Stream } from './stream.js';
import { stringReader } from './strings.js';
import type { OrcType } from './types.js';

export interface ScalarReader {
  values(count: number): ArrayLike<Value>;
  /** The quick way for a column of the table's very type: its values go to the spool with no JavaScript value each. */
  copy?(count: number, leaf: Leaf): void;
}

export interface StripeContext {
  readonly stripe: Stripe;
  readonly julian: boolean;
  /** The zone in which wall-clock times are read. */
  readonly zone: Zone;
  readonly caseSensitive: boolean;
}

/** A reader whose arrays are already in Parquet's plain encoding. */
const plain = (read: (count: number) => ArrayLike<Value> & ArrayBufferView): ScalarReader => ({
  values: read,
  copy: (count, leaf) => leaf.values.put(bytesOf(read(count))),
});

const asBigints = (longs: Longs): BigInt64Array => new BigInt64Array(longs.buffer);

/** A copy, since a typed array must be aligned. */
const aligned = (stream: Stream, size: number): ArrayBuffer => new Uint8Array(stream.take(size)).buffer;

/** A signed varint of any length: a number while it is exact. */
function readUnbounded(stream: Stream): number | bigint {
  let byte = stream.byte();
  const negative = byte & 1;
  let value = (byte & 127) >> 1;
  for (let weight = 64; byte >= 128 && weight < 2 ** 46; weight *= 128) {
    byte = stream.byte();
    value += (byte & 127) * weight;
  }
  if (byte < 128) return negative ? -value - 1 : value;
  let large = BigInt(value);
  for (let shift = 48n; byte >= 128; shift += 7n) {
    if (shift > 140n) throw new Error('a decimal is damaged');
    byte = stream.byte();
    large |= BigInt(byte & 127) << shift;
  }
  return negative ? -large - 1n : large;
}

const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, exponent) => 10 ** exponent);

/** Each value has a scale of its own, since writers drop trailing zeros. */
function decimalReader(column: OrcType, type: DecimalType, { stripe }: StripeContext): ScalarReader {
  const [data, scales] = [stripe.stream(column, 'data'), stripe.integers(column, 'secondary', true)];
  const fit = (value: number | bigint, scale: number): bigint => {
    const fitted = Math.abs(scale) < 100 ? fitDecimal(BigInt(value), scale, type) : null;
    if (fitted === null) throw new Error('a decimal has more digits than its column allows');
    return fitted;
  };
  if (type.precision > MAX_LONG_PRECISION) {
    return { values: (count) => Array.from(scales.readInts(count), (scale) => fit(readUnbounded(data), scale)) };
  }
  const limit = Math.min(10 ** type.precision, 2 ** 53);
  return plain((count) => {
    const stored = scales.readInts(count);
    const longs = new Int32Array(2 * count);
    for (let i = 0; i < count; i++) {
      const value = readUnbounded(data);
      const scale = stored[i] as number;
      const scaled = typeof value === 'number' ? value * (POWERS_OF_TEN[type.scale - scale] ?? Infinity) : Infinity;
      if (Math.abs(scaled) < limit) setLong(longs, i, scaled);
      else setLong(longs, i, fit(value, scale));
    }
    return asBigints(longs);
  });
}

/** Seconds count from this wall-clock time, the start of 2015, in the writer's zone. */
const ORC_EPOCH = 1_420_070_400_000_000n;
const FIRST_MODERN_SECOND = Number(MODERN_ZONES_START) / 1e6;
/** Microseconds up to here are exact in a number. */
const LAST_EXACT_SECOND = 9e9;

/** A TIMESTAMP is a wall-clock time, which keeps its reading wherever it is read; an instant is in UTC. */
function timestampReader(column: OrcType, to: DataType, context: StripeContext): ScalarReader {
  const { stripe, julian } = context;
  const utc = fixedZone(0);
  const written = column.kind === 'instant' ? utc : stripe.zone === undefined ? context.zone : findZone(stripe.zone);
  if (!written) throw new Error(`it was written in the unknown time zone ${stripe.zone}`);
  const shown = column.kind === 'instant' || to.kind === 'timestamp_ntz' ? utc : context.zone;
  const same = written.id === shown.id || (written.fixed !== undefined && written.fixed === shown.fixed);
  const epoch = Number(toInstant(written, ORC_EPOCH)) / 1e6;
  const [seconds, fractions] = [stripe.integers(column, 'data', true), stripe.integers(column, 'secondary', false)];
  return plain((count) => {
    const [longs, packed] = [seconds.read(count), fractions.read(count)];
    for (let i = 0; i < count; i++) {
      // The low three bits count the zeros that were dropped, less one.
      const zeros = (packed[2 * i] as number) & 7;
      const nanos = Math.floor(numberAt(packed, i) / 8) * (zeros ? (POWERS_OF_TEN[zeros + 1] as number) : 1);
      const stored = numberAt(longs, i) + epoch;
      // Writers round the seconds of a time before 1970 toward zero.
      const second = stored < 0 && nanos > 999_999 ? stored - 1 : stored;
      const micros = Math.floor(nanos / 1000);
      if (same && second >= FIRST_MODERN_SECOND && second < LAST_EXACT_SECOND) setLong(longs, i, second * 1e6 + micros);
      else
        setLong(
          longs,
          i,
          rebaseInstant(BigInt(second) * 1_000_000n + BigInt(micros), written, same ? written : shown, julian),
        );
    }
    return asBigints(longs);
  });
}

/** Its values are of the column's own type; `to` is the table's. */
export function scalarReader(column: OrcType, to: DataType, context: StripeContext): ScalarReader {
  const { stripe } = context;
  const data = stripe.stream(column, 'data');
  if (column.type.kind === 'decimal') return decimalReader(column, column.type, context);
  if (column.kind !== 'long' && isTimestamp(column.type)) return timestampReader(column, to, context);
  const integers = stripe.integers(column, 'data', true);
  switch (column.kind) {
    case 'boolean': {
      const bits = new BitRuns(data);
      return { ...plain((count) => bits.read(count)), values: (count) => Array.from(bits.read(count), Boolean) };
    }
    case 'byte': {
      const bytes = new ByteRuns(data);
      return plain((count) => new Int32Array(new Int8Array(bytes.read(count).buffer)));
    }
    case 'short':
    case 'int':
      return plain((count) => integers.readInts(count));
    case 'long':
      return plain((count) => asBigints(integers.read(count)));
    case 'float':
      return plain((count) => new Float32Array(aligned(data, 4 * count)));
    case 'double':
      return plain((count) => new Float64Array(aligned(data, 8 * count)));
    case 'date':
      return plain((count) => {
        const days = integers.readInts(count);
        for (let i = 0; context.julian && i < count; i++) {
          if ((days[i] as number) < GREGORIAN_START) days[i] = rebaseDays(days[i] as number);
        }
        return days;
      });
    default:
      return stringReader(column, stripe);
  }
}
