// Batches made and read in JavaScript, for results that do not come from an engine.
import type { Batch, BatchStream, Vector } from './batch.js';
import type { DataType } from './data-type.js';
import { at, SkepError } from './errors.js';
import { typeName } from './type-names.js';
import { decimalText, type Row, type Value } from './value.js';

/** A value as a client receives it. */
export type Cell = null | boolean | number | bigint | string | Uint8Array;

const BATCH_ROWS = 4096;

export const isNullAt = (nulls: Uint8Array | null, row: number): boolean =>
  nulls !== null && ((nulls[row >> 3] ?? 0) & (1 << (row & 7))) !== 0;

export function setBit(bits: Uint8Array, index: number): void {
  bits[index >> 3] = (bits[index >> 3] ?? 0) | (1 << (index & 7));
}

/** The bitmap of the rows that pass a test, or null when none does. */
function bitmapOf(count: number, test: (row: number) => boolean): Uint8Array | null {
  let bits: Uint8Array | null = null;
  for (let row = 0; row < count; row++) {
    if (!test(row)) continue;
    bits ??= new Uint8Array((count + 7) >> 3);
    setBit(bits, row);
  }
  return bits;
}

/** The double with the fewest digits that is the same float. */
function widenFloat(value: number): number {
  if (value === 0) return value;
  for (let digits = 1; digits < 10; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === Math.fround(value)) return short;
  }
  return value;
}

function cellBytes(value: Value, type: DataType): string | Uint8Array {
  if (value === null) return '';
  if (typeof value === 'string' || value instanceof Uint8Array) return value;
  if (type.kind === 'decimal' && typeof value === 'bigint') return decimalText(value, type.scale);
  throw new SkepError('INTERNAL_ERROR', `A ${typeName(type)} cell must be given as text.`);
}

function bytesVector(cells: readonly (string | Uint8Array)[], nulls: Uint8Array | null): Vector {
  const data = Buffer.allocUnsafe(cells.reduce((size, cell) => size + 4 + Buffer.byteLength(cell), 0));
  const offsets = new Uint32Array(cells.length + 1);
  let end = 0;
  cells.forEach((cell, row) => {
    if (typeof cell !== 'string') data.set(cell, end + 4);
    const length = typeof cell === 'string' ? data.write(cell, end + 4) : cell.length;
    end = data.writeUInt32BE(length, end) + length;
    offsets[row + 1] = end;
  });
  return { kind: 'bytes', nulls, offsets, data };
}

export function vectorOf(type: DataType, values: readonly Value[]): Vector {
  const nulls = bitmapOf(values.length, (row) => values[row] === null);
  switch (type.kind) {
    case 'boolean':
      return { kind: 'boolean', nulls, values: Uint8Array.from(values, Number) };
    case 'tinyint':
      return { kind: 'int8', nulls, values: Int8Array.from(values, Number) };
    case 'smallint':
      return { kind: 'int16', nulls, values: Int16Array.from(values, Number) };
    case 'int':
      return { kind: 'int32', nulls, values: Int32Array.from(values, Number) };
    case 'bigint':
      return { kind: 'int64', nulls, values: BigInt64Array.from(values, (value) => BigInt((value ?? 0) as bigint)) };
    case 'float':
      return { kind: 'float64', nulls, values: Float64Array.from(values, (value) => widenFloat(Number(value))) };
    case 'double':
      return { kind: 'float64', nulls, values: Float64Array.from(values, Number) };
    default:
      return bytesVector(
        values.map((value) => cellBytes(value, type)),
        nulls,
      );
  }
}

/** Dates, times, intervals and nested values must be text already; a decimal may be either. */
export function batchOfRows(types: readonly DataType[], rows: readonly Row[]): Batch {
  const column = (index: number): Value[] => rows.map((row) => row[index] ?? null);
  return { rowCount: rows.length, vectors: types.map((type, index) => vectorOf(type, column(index))) };
}

export function streamOfRows(types: readonly DataType[], rows: readonly Row[]): BatchStream {
  let position = 0;
  return {
    async next(): Promise<Batch | null> {
      const some = rows.slice(position, position + BATCH_ROWS);
      position += some.length;
      return some.length > 0 ? batchOfRows(types, some) : null;
    },
    async close(): Promise<void> {
      position = rows.length;
    },
  };
}

function cellAt(vector: Vector, row: number, isBinary: boolean): Cell {
  if (isNullAt(vector.nulls, row)) return null;
  if (vector.kind === 'boolean') return vector.values[row] !== 0;
  if (vector.kind !== 'bytes') return at<number | bigint>(vector.values, row);
  const start = at(vector.offsets, row) + 4;
  const bytes = Buffer.from(vector.data.buffer, vector.data.byteOffset + start, at(vector.offsets, row + 1) - start);
  return isBinary ? bytes : bytes.toString();
}

/** A batch, row by row. Bytes are read as text, but for the columns that `types` says are binary. */
export function cellsOf(batch: Batch, types: readonly DataType[] = []): Cell[][] {
  return Array.from({ length: batch.rowCount }, (_, row) =>
    batch.vectors.map((vector, column) => cellAt(vector, row, types[column]?.kind === 'binary')),
  );
}

function sliceVector(vector: Vector, start: number, end: number): Vector {
  const nulls = vector.nulls && bitmapOf(end - start, (row) => isNullAt(vector.nulls, start + row));
  if (vector.kind === 'bytes') return { ...vector, nulls, offsets: vector.offsets.subarray(start, end + 1) };
  return { ...vector, nulls, values: vector.values.subarray(start, end) } as Vector;
}

/** Rows `start` up to `end`, sharing the batch's memory; so the offsets of a slice need not begin at zero. */
export function sliceBatch(batch: Batch, start: number, end: number = batch.rowCount): Batch {
  const stop = Math.min(end, batch.rowCount);
  if (start === 0 && stop === batch.rowCount) return batch;
  return { rowCount: stop - start, vectors: batch.vectors.map((vector) => sliceVector(vector, start, stop)) };
}
