// How Spark and Hive feed a value of each type to a hash function.
import { childTypes, type DataType } from '../../types/data-type.js';
import { at } from '../../types/errors.js';
import type { CalendarInterval, Value } from '../../types/value.js';

export interface Hasher<T> {
  int(value: number, seed: T): T;
  long(value: bigint, seed: T): T;
  bytes(value: Buffer, seed: T): T;
}

const scratch = new DataView(new ArrayBuffer(8));

// Both make -0.0 and every NaN canonical.
export function floatBits(value: number): number {
  scratch.setFloat32(0, value + 0);
  return Number.isNaN(value) ? 0x7fc00000 : scratch.getInt32(0);
}

export function doubleBits(value: number): bigint {
  scratch.setFloat64(0, value + 0);
  return Number.isNaN(value) ? 0x7ff8000000000000n : scratch.getBigInt64(0);
}

/** The shortest big-endian two's complement form. */
function bigIntegerBytes(value: bigint): Buffer {
  let length = 1;
  while (BigInt.asIntN(length * 8, value) !== value) length++;
  return Buffer.from(
    BigInt.asUintN(length * 8, value)
      .toString(16)
      .padStart(length * 2, '0'),
    'hex',
  );
}

/** Spark's way: each value's hash is the seed of the next, and NULL leaves it as it is. */
export function chainHash<T>(hasher: Hasher<T>, value: Value, type: DataType, seed: T): T {
  if (value === null) return seed;
  const items = value as readonly Value[];
  switch (type.kind) {
    case 'float':
      return hasher.int(floatBits(value as number), seed);
    case 'double':
      return hasher.long(doubleBits(value as number), seed);
    case 'decimal':
      return type.precision <= 18
        ? hasher.long(value as bigint, seed)
        : hasher.bytes(bigIntegerBytes(value as bigint), seed);
    case 'string':
    case 'binary':
      return hasher.bytes(Buffer.from(value as string), seed);
    case 'calendarInterval': {
      const { months, micros } = value as CalendarInterval;
      return hasher.int(months, hasher.long(micros, seed));
    }
    case 'array':
      return items.reduce<T>((hash, item) => chainHash(hasher, item, type.element, hash), seed);
    case 'map':
      return items.reduce<T>((hash, entry) => chainAll(hasher, entry as Value[], childTypes(type), hash), seed);
    case 'struct':
      return chainAll(hasher, items, childTypes(type), seed);
    case 'union':
      return chainAll(hasher, items, [{ kind: 'tinyint' }, ...type.alternatives], seed);
    default:
      return typeof value === 'bigint' ? hasher.long(value, seed) : hasher.int(Number(value), seed);
  }
}

export const chainAll = <T>(hasher: Hasher<T>, values: readonly Value[], types: readonly DataType[], seed: T): T =>
  types.reduce((hash, type, i) => chainHash(hasher, at(values, i), type, hash), seed);
