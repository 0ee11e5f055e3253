// DuckDB's vectors as wire-ready ones, with no JavaScript value per cell.
import type { DataChunk, Vector as DuckVector, LogicalType, Type } from '@duckdb/node-bindings';
import type { Batch, Vector } from '../../types/batch.js';
import { isNullAt } from '../../types/batches.js';
import { decimalOf } from '../../types/data-type.js';
import { SkepError } from '../../types/errors.js';
import { native } from './bindings.js';
import { dateCells } from './cells/dates.js';
import { decimalCells } from './cells/decimals.js';
import { isRendered } from './cells/rendered.js';
import type { Cells } from './cells/scratch.js';
import { STRING_WIDTH, stringCells } from './cells/strings.js';
import { numberArrayOf } from './layout.js';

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

/** A VARCHAR or BLOB vector in the layout of a `bytes` Vector. */
export const bytesOf = (vector: DuckVector, count: number, nulls: Uint8Array | null): Cells =>
  stringCells(dataOf(vector, count * STRING_WIDTH), nulls);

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
      return { kind: 'bytes', nulls, ...dateCells(new Int32Array(dataOf(vector, count * 4)), nulls) };
    case native.Type.DECIMAL: {
      const decimal = decimalOf(native.decimal_width(logical), native.decimal_scale(logical));
      if (!isRendered(decimal)) throw unsendable(type);
      const width = numberArrayOf(decimal)?.BYTES_PER_ELEMENT ?? 8;
      return { kind: 'bytes', nulls, ...decimalCells(dataOf(vector, count * width), width, decimal.scale, nulls) };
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
