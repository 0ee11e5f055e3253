// DuckDB's vectors as wire-ready ones, with no JavaScript value per cell.
import type { DataChunk, Vector as DuckVector, LogicalType, Type } from '@duckdb/node-bindings';
import type { Batch, Vector } from '../../types/batch.js';
import { isNullAt } from '../../types/batches.js';
import { decimalOf } from '../../types/data-type.js';
import { SkepError } from '../../types/errors.js';
import { native } from './bindings.js';
import { numberArrayOf } from './layout.js';
import { dateVector, decimalVector, isRendered } from './text-vectors.js';

/** A string is 16 bytes: its length, then either the text itself or a 4-byte prefix and a pointer. */
export const STRING_WIDTH = 16;
export const INLINE_LENGTH = 12;
/** Strings this close are fetched by one call. It is less than a page, so the gap between them is readable. */
const RUN_GAP = 1024;
const WORD_COPY_LIMIT = 96;
const HIGH = 2 ** 32;

/** A copy of the first `size` bytes of a vector, aligned for any typed array. */
export function dataOf(vector: DuckVector, size: number): ArrayBuffer {
  return size === 0 ? new ArrayBuffer(0) : (native.vector_get_data(vector, size).buffer as ArrayBuffer);
}

/** DuckDB's validity mask, inverted. */
export function nullsOf(vector: DuckVector, count: number): Uint8Array | null {
  const bits: Uint8Array | null = native.vector_get_validity(vector, (count + 7) >> 3);
  if (!bits) return null;
  let any = 0;
  for (let i = 0; i < bits.length; i++) {
    const used = i === count >> 3 ? (1 << (count & 7)) - 1 : 0xff;
    const nulls = ~(bits[i] as number) & used;
    bits[i] = nulls;
    any |= nulls;
  }
  return any ? bits : null;
}

const pointer = new Uint32Array(2);

function readMemory(address: number, size: number): Uint8Array {
  pointer[0] = address % HIGH;
  pointer[1] = Math.floor(address / HIGH);
  return native.get_data_from_pointer(pointer.buffer, 0, size);
}

const addressAt = (words: Uint32Array, row: number): number =>
  (words[row * 4 + 2] as number) + (words[row * 4 + 3] as number) * HIGH;

/** Copies the long strings of `rows` into their slots, with one native call per run of neighbours. */
function copyLongStrings(words: Uint32Array, rows: readonly number[], offsets: Uint32Array, data: Buffer): void {
  const target = new DataView(data.buffer, data.byteOffset, data.length);
  for (let first = 0, next = 0; first < rows.length; first = next) {
    let low = addressAt(words, rows[first] as number);
    let high = low;
    for (; next < rows.length; next++) {
      const row = rows[next] as number;
      const start = addressAt(words, row);
      const end = start + (words[row * 4] as number);
      if (start > high + RUN_GAP || end < low - RUN_GAP) break;
      if (start < low) low = start;
      if (end > high) high = end;
    }
    const run = readMemory(low, high - low);
    const source = new DataView(run.buffer, run.byteOffset, run.length);
    for (let i = first; i < next; i++) {
      const row = rows[i] as number;
      const length = words[row * 4] as number;
      const from = (addressAt(words, row) - low) >>> 0;
      const to = (offsets[row] as number) + 4;
      if (length > WORD_COPY_LIMIT) {
        data.set(run.subarray(from, from + length), to);
        continue;
      }
      const last = length - 4;
      for (let k = 0; k < last; k += 4) target.setInt32(to + k, source.getInt32(from + k, true), true);
      target.setInt32(to + last, source.getInt32(from + last, true), true);
    }
  }
}

/** A VARCHAR or BLOB vector in the layout of a `bytes` Vector. The slots of NULLs may hold garbage and are not read. */
export function bytesOf(
  vector: DuckVector,
  count: number,
  nulls: Uint8Array | null,
): { offsets: Uint32Array; data: Buffer } {
  const words = new Uint32Array(dataOf(vector, count * STRING_WIDTH));
  const offsets = new Uint32Array(count + 1);
  let size = 0;
  for (let row = 0; row < count; row++) {
    if (isNullAt(nulls, row)) words[row * 4] = 0;
    size += 4 + (words[row * 4] as number);
    offsets[row + 1] = size;
  }
  // Inline text is copied as three whole words; what spills over is overwritten by the next cell.
  const data = Buffer.allocUnsafe(size + INLINE_LENGTH);
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const longRows: number[] = [];
  for (let row = 0; row < count; row++) {
    const length = words[row * 4] as number;
    const to = offsets[row] as number;
    view.setUint32(to, length);
    if (length > INLINE_LENGTH) {
      longRows.push(row);
      continue;
    }
    view.setUint32(to + 4, words[row * 4 + 1] as number, true);
    view.setUint32(to + 8, words[row * 4 + 2] as number, true);
    view.setUint32(to + 12, words[row * 4 + 3] as number, true);
  }
  copyLongStrings(words, longRows, offsets, data);
  return { offsets, data: data.subarray(0, size) };
}

/** The slots of NULLs hold whatever was in memory, which must not reach a client. */
function fixedOf(vector: DuckVector, count: number, width: number, nulls: Uint8Array | null): ArrayBuffer {
  const buffer = dataOf(vector, count * width);
  if (!nulls) return buffer;
  const bytes = new Uint8Array(buffer);
  for (let row = 0; row < count; row++) {
    if (!isNullAt(nulls, row)) continue;
    for (let i = row * width; i < (row + 1) * width; i++) bytes[i] = 0;
  }
  return buffer;
}

const unsendable = (type: Type): SkepError =>
  new SkepError('INTERNAL_ERROR', `A ${native.Type[type]} column cannot be sent to a client.`);

function wireVector(vector: DuckVector, logical: LogicalType, count: number): Vector {
  const nulls = nullsOf(vector, count);
  const type = native.get_type_id(logical);
  switch (type) {
    case native.Type.BOOLEAN:
      return { kind: 'boolean', nulls, values: new Uint8Array(fixedOf(vector, count, 1, nulls)) };
    case native.Type.TINYINT:
      return { kind: 'int8', nulls, values: new Int8Array(fixedOf(vector, count, 1, nulls)) };
    case native.Type.SMALLINT:
      return { kind: 'int16', nulls, values: new Int16Array(fixedOf(vector, count, 2, nulls)) };
    case native.Type.INTEGER:
      return { kind: 'int32', nulls, values: new Int32Array(fixedOf(vector, count, 4, nulls)) };
    case native.Type.BIGINT:
      return { kind: 'int64', nulls, values: new BigInt64Array(fixedOf(vector, count, 8, nulls)) };
    case native.Type.DOUBLE:
      return { kind: 'float64', nulls, values: new Float64Array(fixedOf(vector, count, 8, nulls)) };
    case native.Type.VARCHAR:
    case native.Type.BLOB:
      return { kind: 'bytes', nulls, ...bytesOf(vector, count, nulls) };
    case native.Type.DATE:
      return dateVector(new Int32Array(dataOf(vector, count * 4)), nulls);
    case native.Type.DECIMAL: {
      const decimal = decimalOf(native.decimal_width(logical), native.decimal_scale(logical));
      if (!isRendered(decimal)) throw unsendable(type);
      const width = numberArrayOf(decimal)?.BYTES_PER_ELEMENT ?? 8;
      return decimalVector(dataOf(vector, count * width), width, decimal.scale, nulls);
    }
    default:
      throw unsendable(type);
  }
}

export function batchOfChunk(chunk: DataChunk, types: readonly LogicalType[]): Batch {
  const rowCount = native.data_chunk_get_size(chunk);
  const vectors = types.map((type, i) => wireVector(native.data_chunk_get_vector(chunk, i), type, rowCount));
  return { rowCount, vectors };
}
