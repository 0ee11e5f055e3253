// Reads the Parquet project's binary encoding of a VARIANT, in which Spark sends one.
import { TAGS, type Variant } from '../../functions/variant/encoding.js';
import { UnsupportedError } from '../../types/errors.js';
import { decimalText } from '../../types/value.js';

const [PRIMITIVE, SHORT_STRING, OBJECT] = [0, 1, 2];

function decimalOf(bytes: Buffer, size: number): string {
  let unscaled = 0n;
  for (let i = size; i > 0; i--) unscaled = (unscaled << 8n) | BigInt(bytes.readUInt8(i));
  const text = decimalText(BigInt.asIntN(size * 8, unscaled), bytes.readUInt8(0));
  return TAGS.decimal + (text.includes('.') ? text.replace(/\.?0+$/, '') : text);
}

const sized = (bytes: Buffer): Buffer => bytes.subarray(4, 4 + bytes.readUInt32LE());

/** By type id, given the bytes after the header. */
const PRIMITIVES: readonly ((bytes: Buffer) => Variant)[] = [
  () => null,
  () => true,
  () => false,
  (bytes) => TAGS.bigint + bytes.readInt8(),
  (bytes) => TAGS.bigint + bytes.readInt16LE(),
  (bytes) => TAGS.bigint + bytes.readInt32LE(),
  (bytes) => TAGS.bigint + bytes.readBigInt64LE(),
  (bytes) => TAGS.double + signedText(bytes.readDoubleLE()),
  (bytes) => decimalOf(bytes, 4),
  (bytes) => decimalOf(bytes, 8),
  (bytes) => decimalOf(bytes, 16),
  (bytes) => TAGS.date + bytes.readInt32LE(),
  (bytes) => TAGS.timestamp + bytes.readBigInt64LE(),
  (bytes) => TAGS.timestamp_ntz + bytes.readBigInt64LE(),
  (bytes) => TAGS.float + signedText(bytes.readFloatLE()),
  (bytes) => TAGS.binary + sized(bytes).toString('base64'),
  (bytes) => TAGS.string + sized(bytes).toString(),
];

const signedText = (value: number): string => (Object.is(value, -0) ? '-0' : String(value));

function keyAt(metadata: Buffer, id: number): string {
  const width = (metadata.readUInt8() >> 6) + 1;
  const offset = (index: number): number => metadata.readUIntLE(1 + width * (index + 1), width);
  const start = 1 + width * (metadata.readUIntLE(1, width) + 2);
  return metadata.toString('utf8', start + offset(id), start + offset(id + 1));
}

export function readVariant(value: Buffer, metadata: Buffer): Variant {
  const [basicType, info] = [value.readUInt8() & 3, value.readUInt8() >> 2];
  if (basicType === SHORT_STRING) return TAGS.string + value.toString('utf8', 1, 1 + info);
  if (basicType === PRIMITIVE) {
    const read = PRIMITIVES[info];
    if (!read) throw new UnsupportedError(`a VARIANT that holds the type numbered ${info}`, 'Use to_json.');
    return read(value.subarray(1));
  }
  const isObject = basicType === OBJECT;
  const countWidth = info & (isObject ? 16 : 4) ? 4 : 1;
  const [offsetWidth, idWidth] = [(info & 3) + 1, isObject ? ((info >> 2) & 3) + 1 : 0];
  const count = value.readUIntLE(1, countWidth);
  const ids = 1 + countWidth;
  const offsets = ids + count * idWidth;
  const data = offsets + (count + 1) * offsetWidth;
  const items = Array.from({ length: count }, (_, i) =>
    readVariant(value.subarray(data + value.readUIntLE(offsets + i * offsetWidth, offsetWidth)), metadata),
  );
  return isObject
    ? new Map(items.map((item, i) => [keyAt(metadata, value.readUIntLE(ids + i * idWidth, idWidth)), item]))
    : items;
}
