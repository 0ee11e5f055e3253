// DuckDB's vectors as JavaScript values.
import type { DataChunk, Vector } from '@duckdb/node-bindings';
import { isNullAt } from '../../types/batches.js';
import type { DataType } from '../../types/data-type.js';
import type { Row, Value } from '../../types/value.js';
import { native } from './bindings.js';
import { isHuge, itemType, numberArrayOf, slotTypes } from './layout.js';
import { bytesOf, dataOf, nullsOf } from './vectors.js';

type Mask = Uint8Array | null;
type Reader = (row: number) => Value;

function listReader(vector: Vector, type: DataType, count: number, nulls: Mask): Reader {
  // Each entry is a 64-bit offset and a 64-bit length.
  const entries = new Uint32Array(dataOf(vector, count * 16));
  const size = native.list_vector_get_size(vector);
  // Items that no list refers to may hold stale pointers.
  const unused = new Uint8Array((size + 7) >> 3).fill(0xff);
  for (let row = 0; row < count; row++) {
    if (isNullAt(nulls, row)) continue;
    const start = entries[row * 4] as number;
    const end = start + (entries[row * 4 + 2] as number);
    for (let i = start; i < end; i++) unused[i >> 3] = (unused[i >> 3] as number) & ~(1 << (i & 7));
  }
  const items = readValues(native.list_vector_get_child(vector), itemType(type), size, unused);
  return (row) => {
    const start = entries[row * 4] as number;
    return items.slice(start, start + (entries[row * 4 + 2] as number));
  };
}

function scalarReader(vector: Vector, type: DataType, count: number): Reader {
  const NumberArray = numberArrayOf(type);
  if (NumberArray) {
    const numbers = new NumberArray(dataOf(vector, count * NumberArray.BYTES_PER_ELEMENT));
    if (type.kind === 'boolean') return (row) => numbers[row] !== 0;
    if (type.kind === 'decimal') return (row) => BigInt(numbers[row] as number);
    return (row) => numbers[row] as number;
  }
  if (isHuge(type)) {
    const view = new DataView(dataOf(vector, count * 16));
    return (row) => (view.getBigInt64(row * 16 + 8, true) << 64n) + view.getBigUint64(row * 16, true);
  }
  const longs = new BigInt64Array(dataOf(vector, count * 8));
  return (row) => longs[row] as bigint;
}

function readerOf(vector: Vector, type: DataType, count: number, nulls: Mask): Reader {
  switch (type.kind) {
    case 'string':
    case 'variant':
    case 'binary': {
      const { offsets, data } = bytesOf(vector, count, nulls);
      if (type.kind === 'binary') return (row) => data.subarray((offsets[row] as number) + 4, offsets[row + 1]);
      return (row) => data.toString('utf8', (offsets[row] as number) + 4, offsets[row + 1]);
    }
    case 'calendarInterval': {
      const view = new DataView(dataOf(vector, count * 16));
      return (row) => ({
        months: view.getInt32(row * 16, true),
        days: view.getInt32(row * 16 + 4, true),
        micros: view.getBigInt64(row * 16 + 8, true),
      });
    }
    case 'array':
    case 'map':
      return listReader(vector, type, count, nulls);
    case 'struct':
    case 'union': {
      const slots = slotTypes(type).map((slot, i) =>
        readValues(native.struct_vector_get_child(vector, i), slot, count, nulls),
      );
      return (row) => slots.map((slot) => slot[row] as Value);
    }
    default:
      return scalarReader(vector, type, count);
  }
}

/** The rows set in `skipped` are not looked at, and come back as NULL. */
function readValues(vector: Vector, type: DataType, count: number, skipped: Mask): Value[] {
  if (count === 0) return [];
  const own = nullsOf(vector, count);
  const nulls = own && skipped ? own.map((bits, i) => bits | (skipped[i] as number)) : (own ?? skipped);
  const read = readerOf(vector, type, count, nulls);
  const values = new Array<Value>(count);
  for (let row = 0; row < count; row++) values[row] = isNullAt(nulls, row) ? null : read(row);
  return values;
}

/** The chunk's first columns must have the physical types of `types`. */
export function rowsOfChunk(chunk: DataChunk, types: readonly DataType[]): Row[] {
  const count = native.data_chunk_get_size(chunk);
  const columns = types.map((type, i) => readValues(native.data_chunk_get_vector(chunk, i), type, count, null));
  const rows = new Array<Row>(count);
  for (let row = 0; row < count; row++) rows[row] = columns.map((column) => column[row] as Value);
  return rows;
}
