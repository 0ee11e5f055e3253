// Arrow values in the text that clients get. functions/cast/client.ts states the same forms for the embedded engine.
import type { Data } from 'apache-arrow';
import { variantJson } from '../../functions/variant/encoding.js';
import { DAY_TIME, type DataType, YEAR_MONTH } from '../../types/data-type.js';
import { MICROS_PER_SECOND } from '../../types/datetime.js';
import { dateText, padNumber, timestampText } from '../../types/datetime-text.js';
import { magnitude } from '../../types/decimal.js';
import { at, SkepError } from '../../types/errors.js';
import { floatText } from '../../types/float-text.js';
import { calendarIntervalText, intervalFields } from '../../types/interval-text.js';
import { decimalText } from '../../types/value.js';
import { toLocal, type Zone } from '../../types/zone.js';
import { readVariant } from './variant.js';

/** The text of a row that is not NULL. */
type Printer = (row: number) => string;

/** Offsets are 64 bits wide when Spark is set to use large types. */
export const offsetAt = (data: Data, row: number): number =>
  Number((data.valueOffsets as ArrayLike<number | bigint>)[row]);

export const bufferOf = ({ values }: Data): Buffer => {
  const { buffer, byteOffset, byteLength } = values as Uint8Array;
  return Buffer.from(buffer, byteOffset, byteLength);
};

function bytesReader(data: Data): (row: number) => Buffer {
  const bytes = bufferOf(data);
  return (row) => bytes.subarray(offsetAt(data, row), offsetAt(data, row + 1));
}

function joined(data: Data, row: number, item: Printer): string[] {
  const start = offsetAt(data, row);
  return Array.from({ length: offsetAt(data, row + 1) - start }, (_, i) => item(start + i));
}

const byCodePoint = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** The printer of a part of a nested value. */
function partPrinter(data: Data, type: DataType, zone: Zone): Printer {
  if (type.kind === 'void') return () => 'null';
  const print = printerOf(data, type, zone);
  if (type.kind === 'string') return (row) => (data.getValid(row) ? JSON.stringify(print(row)) : 'null');
  return (row) => (data.getValid(row) ? print(row) : 'null');
}

function nestedPrinter(data: Data, type: DataType, zone: Zone): Printer {
  const part = (parent: Data, index: number, partType: DataType): Printer =>
    partPrinter(at(parent.children, index), partType, zone);
  switch (type.kind) {
    case 'array': {
      const element = part(data, 0, type.element);
      return (row) => `[${joined(data, row, element).join(',')}]`;
    }
    case 'map': {
      const entries = at(data.children, 0);
      const [key, value] = [part(entries, 0, type.key), part(entries, 1, type.value)];
      return (row) =>
        `{${joined(data, row, (entry) => `${key(entry)}:${value(entry)}`)
          .sort(byCodePoint)
          .join(',')}}`;
    }
    case 'struct': {
      const fields = type.fields.map((field, i) => [JSON.stringify(field.name), part(data, i, field.type)] as const);
      return (row) => `{${fields.map(([label, print]) => `${label}:${print(row)}`).join(',')}}`;
    }
    case 'variant': {
      const [value, metadata] = [bytesReader(at(data.children, 0)), bytesReader(at(data.children, 1))];
      return (row) => variantJson(readVariant(value(row), metadata(row)), zone);
    }
    default:
      throw new SkepError('INTERNAL_ERROR', `Spark sent a value of the type ${type.kind}.`);
  }
}

function dayTimeText(micros: bigint): string {
  const whole = intervalFields(micros, DAY_TIME).replace(/\.\d*$/, '');
  return `${whole}.${padNumber(magnitude(micros) % MICROS_PER_SECOND, 6)}000`;
}

export function printerOf(data: Data, type: DataType, zone: Zone): Printer {
  if (data.children.length > 0 || type.kind === 'struct') return nestedPrinter(data, type, zone);
  const bytes = bufferOf(data);
  const long = (row: number): bigint => bytes.readBigInt64LE(row * 8);
  const numbers = data.values as ArrayLike<number>;
  switch (type.kind) {
    case 'boolean':
      return (row) => String((bytes.readUInt8(row >> 3) & (1 << (row & 7))) !== 0);
    case 'float':
    case 'double':
      return (row) => floatText(at(numbers, row), type.kind as 'float' | 'double');
    case 'string':
    case 'binary':
      return (row) => bytes.toString('utf8', offsetAt(data, row), offsetAt(data, row + 1));
    case 'decimal':
      return (row) => decimalText((long(2 * row + 1) << 64n) | bytes.readBigUInt64LE(row * 16), type.scale);
    case 'date':
      return (row) => dateText(bytes.readInt32LE(row * 4));
    case 'timestamp':
      return (row) => timestampText(toLocal(zone, long(row)));
    case 'timestamp_ntz':
      return (row) => timestampText(long(row));
    case 'yearMonth':
      return (row) => intervalFields(bytes.readInt32LE(row * 4), YEAR_MONTH);
    case 'dayTime':
      return (row) => dayTimeText(long(row));
    case 'calendarInterval':
      return (row) => {
        const [months, days] = [bytes.readInt32LE(row * 16), bytes.readInt32LE(row * 16 + 4)];
        return calendarIntervalText({ months, days, micros: long(2 * row + 1) / 1000n });
      };
    default:
      return (row) => String(numbers[row]);
  }
}
