// Between the engine's values and those that people's JavaScript works with.
import { type DataType, type DecimalType, type Field, TINYINT } from './data-type.js';
import { floorDiv } from './datetime.js';
import { at, UnsupportedError } from './errors.js';
import { typeSql } from './type-names.js';
import type { JsValue } from './user-code.js';
import { type CalendarInterval, decimalText, type Row, type Value } from './value.js';

const MS_PER_DAY = 86_400_000;
const INTEGER_BITS = { tinyint: 8, smallint: 16, int: 32, yearMonth: 32, bigint: 64, dayTime: 64 } as const;

/** The engine's form of a VARIANT is private. */
const variantRefusal = (): Error =>
  new UnsupportedError('VARIANT values in JavaScript', 'Pass JSON text, with to_json and parse_json.');

export const rowToJs = (row: Row, fields: readonly Field[]): { [field: string]: JsValue } =>
  Object.fromEntries(fields.map(({ name, type }, i) => [name, toJs(at(row, i), type)]));

export function toJs(value: Value, type: DataType): JsValue {
  if (value === null) return null;
  const items = value as readonly Value[];
  switch (type.kind) {
    case 'decimal':
      return decimalText(value as bigint, type.scale);
    case 'date':
      return new Date((value as number) * MS_PER_DAY);
    case 'timestamp':
    case 'timestamp_ntz':
      return new Date(Number(floorDiv(value as bigint, 1000n)));
    case 'array':
      return items.map((item) => toJs(item, type.element));
    case 'map':
      return new Map(
        (items as readonly Row[]).map((entry) => [toJs(at(entry, 0), type.key), toJs(at(entry, 1), type.value)]),
      );
    case 'struct':
      return rowToJs(items, type.fields);
    case 'union': {
      const tag = items[0] as number;
      return { tag, value: toJs(at(items, tag + 1), at(type.alternatives, tag)) };
    }
    case 'variant':
      throw variantRefusal();
    default:
      return value as JsValue;
  }
}

function integerOf(value: unknown, bits: number): Value | undefined {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) return undefined;
  const integer = BigInt(value as number | bigint);
  if (BigInt.asIntN(bits, integer) !== integer) return undefined;
  return bits === 64 ? integer : Number(integer);
}

/** Rounds half up, as a cast does. */
function decimalOfJs(value: unknown, { precision, scale }: DecimalType): bigint | undefined {
  if (!['string', 'number', 'bigint'].includes(typeof value)) return undefined;
  const [, sign, whole = '', fraction = '', exponent = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(String(value)) ?? [];
  if (whole + fraction === '') return undefined;
  const shift = scale + Number(exponent) - fraction.length;
  const factor = 10n ** BigInt(Math.abs(shift));
  const digits = BigInt(whole + fraction);
  const unscaled = shift >= 0 ? digits * factor : (digits + factor / 2n) / factor;
  if (unscaled >= 10n ** BigInt(precision)) return undefined;
  return sign === '-' ? -unscaled : unscaled;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));

const timeOf = (value: unknown): number | undefined =>
  value instanceof Date && !Number.isNaN(value.getTime()) ? value.getTime() : undefined;

function structOfJs(value: unknown, fields: readonly Field[]): Row | undefined {
  if (Array.isArray(value))
    return value.length === fields.length ? fields.map(({ type }, i) => fromJs(value[i], type)) : undefined;
  if (typeof value !== 'object' || value instanceof Map || value instanceof Date) return undefined;
  const record = value as Record<string, unknown>;
  const keyOf = (name: string): string | undefined =>
    Object.hasOwn(record, name) ? name : Object.keys(record).find((key) => key.toLowerCase() === name.toLowerCase());
  return fields.map(({ name, type }) => {
    const key = keyOf(name);
    return key === undefined ? null : fromJs(record[key], type);
  });
}

function mapOfJs(value: unknown, keyType: DataType, valueType: DataType): Value | undefined {
  const entries = value instanceof Map ? [...value] : isRecord(value) ? Object.entries(value) : undefined;
  if (entries?.some(([key]) => key === null || key === undefined)) throw new TypeError('A map key cannot be null');
  return entries?.map(([key, item]) => [fromJs(key, keyType), fromJs(item, valueType)]);
}

function convert(value: unknown, type: DataType): Value | undefined {
  switch (type.kind) {
    case 'void':
      return undefined;
    case 'boolean':
      return typeof value === 'boolean' ? value : undefined;
    case 'float':
    case 'double':
      return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined;
    case 'decimal':
      return decimalOfJs(value, type);
    case 'variant':
      throw variantRefusal();
    case 'string':
      return typeof value === 'string' ? value : undefined;
    case 'binary':
      return value instanceof Uint8Array ? value : undefined;
    case 'date': {
      const time = timeOf(value);
      return time && Math.floor(time / MS_PER_DAY);
    }
    case 'timestamp':
    case 'timestamp_ntz': {
      const time = timeOf(value);
      return time === undefined ? undefined : BigInt(time) * 1000n;
    }
    case 'calendarInterval': {
      const { months, days, micros } = value as CalendarInterval;
      const parts = [integerOf(months, 32), integerOf(days, 32), integerOf(micros, 64)];
      return parts.includes(undefined) ? undefined : { months, days, micros: BigInt(micros) };
    }
    case 'array':
      return Array.isArray(value) ? Array.from(value, (item) => fromJs(item, type.element)) : undefined;
    case 'map':
      return mapOfJs(value, type.key, type.value);
    case 'struct':
      return structOfJs(value, type.fields);
    case 'union': {
      if (!isRecord(value) || typeof value.tag !== 'number' || !type.alternatives[value.tag]) return undefined;
      const slots = type.alternatives.map((slot, i) => (i === value.tag ? fromJs(value.value, slot) : null));
      return [fromJs(value.tag, TINYINT), ...slots];
    }
    default:
      return integerOf(value, INTEGER_BITS[type.kind]);
  }
}

/** Throws a TypeError for a value that the type cannot hold: nothing is coerced or wrapped round. */
export function fromJs(value: unknown, type: DataType): Value {
  if (value === null || value === undefined) return null;
  const converted = convert(value, type);
  if (converted !== undefined) return converted;
  const shown = typeof value === 'object' ? Object.prototype.toString.call(value) : String(value).slice(0, 80);
  throw new TypeError(`The ${typeof value} ${shown} is not a value of the type ${typeSql(type)}`);
}
