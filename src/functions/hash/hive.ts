// Hive's original hash, which is that of Java's objects.
import { childTypes, type DataType } from '../../types/data-type.js';
import { MICROS_PER_SECOND } from '../../types/datetime.js';
import { at } from '../../types/errors.js';
import type { CalendarInterval, Value } from '../../types/value.js';
import { doubleBits, floatBits } from './values.js';

const combine = (hashes: ArrayLike<number>): number =>
  Array.from(hashes).reduce((hash, next) => (Math.imul(hash, 31) + next) | 0, 0);

const longHash = (value: bigint): number => Number(BigInt.asIntN(32, value ^ (BigInt.asUintN(64, value) >> 32n)));

/** `BigDecimal.hashCode` of the value without its trailing zeros. */
function decimalHash(given: bigint, givenScale: number): number {
  let [magnitude, scale] = [given < 0n ? -given : given, givenScale];
  for (; scale > 0 && magnitude % 10n === 0n; scale--) magnitude /= 10n;
  const words: number[] = [];
  for (; magnitude > 0n; magnitude >>= 32n) words.unshift(Number(BigInt.asIntN(32, magnitude)));
  return combine([given < 0n ? -combine(words) : combine(words), scale]);
}

function hiveHash(value: Value, type: DataType): number {
  if (value === null) return 0;
  const items = value as readonly Value[];
  switch (type.kind) {
    case 'float':
      return floatBits(value as number);
    case 'double':
      return longHash(doubleBits(value as number));
    case 'decimal':
      return decimalHash(value as bigint, type.scale);
    case 'string':
    case 'binary':
      return combine(new Int8Array(Buffer.from(value as string)));
    case 'timestamp':
      return longHash(
        (((value as bigint) / MICROS_PER_SECOND) << 30n) | (((value as bigint) % MICROS_PER_SECOND) * 1000n),
      );
    case 'calendarInterval': {
      const { days, micros } = value as CalendarInterval;
      const seconds = BigInt(days) * 86_400n + micros / MICROS_PER_SECOND;
      return (Math.imul(17 * 37 + longHash(seconds), 37) + Number(micros % MICROS_PER_SECOND) * 1000) | 0;
    }
    case 'array':
      return combine(items.map((item) => hiveHash(item, type.element)));
    case 'map':
      return (items as readonly (readonly [Value, Value])[]).reduce(
        (hash, [key, entry]) => (hash + (hiveHash(key, type.key) ^ hiveHash(entry, type.value))) | 0,
        0,
      );
    case 'struct':
      return hiveHashAll(items, childTypes(type));
    case 'union':
      return hiveHashAll(items, [{ kind: 'tinyint' }, ...type.alternatives]);
    default:
      return typeof value === 'bigint' ? longHash(value) : Number(value);
  }
}

export const hiveHashAll = (values: readonly Value[], types: readonly DataType[]): number =>
  combine(types.map((type, i) => hiveHash(at(values, i), type)));
