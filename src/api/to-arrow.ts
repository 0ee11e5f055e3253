// The engine's values as Arrow. Buffers are filled directly, since Arrow's builders round timestamps and decimals.
import * as arrow from 'apache-arrow';
import { setBit } from '../types/batches.js';
import type { DataType, Field } from '../types/data-type.js';
import { UnsupportedError } from '../types/errors.js';
import { unionFields } from '../types/spark-json.js';
import { typeSql } from '../types/type-names.js';
import type { Row, Value } from '../types/value.js';
import type { Block } from './reading.js';

function bitmap(values: readonly Value[], test: (value: Value) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(values.length / 64) * 8);
  for (const [index, value] of values.entries()) if (test(value)) setBit(bits, index);
  return bits;
}

function offsetsOf(items: readonly { readonly length: number }[]): Int32Array {
  const offsets = new Int32Array(items.length + 1);
  for (const [index, { length }] of items.entries()) offsets[index + 1] = (offsets[index] ?? 0) + length;
  return offsets;
}

const fieldOf = (name: string, { type }: arrow.Data, nullable = true): arrow.Field =>
  new arrow.Field(name, type, nullable);

function structData(rows: readonly Value[], fields: readonly Field[]): arrow.Data<arrow.Struct> {
  const column = (index: number): Value[] => rows.map((row) => (row as Row | null)?.[index] ?? null);
  const parts = fields.map(({ name, type, notNull }, i) => ({ name, notNull, data: dataOf(column(i), type) }));
  const type = new arrow.Struct(parts.map(({ name, notNull, data }) => fieldOf(name, data, !notNull)));
  return arrow.makeData({ ...validity(rows), type, children: parts.map(({ data }) => data) });
}

function validity(values: readonly Value[]): { length: number; nullCount: number; nullBitmap: Uint8Array } {
  const nullCount = values.reduce<number>((count, value) => count + Number(value === null), 0);
  return { length: values.length, nullCount, nullBitmap: bitmap(values, (value) => value !== null) };
}

function dataOf(values: readonly Value[], type: DataType): arrow.Data {
  const fixed = (arrowType: arrow.DataType, data: ArrayBufferView): arrow.Data =>
    arrow.makeData({ ...validity(values), type: arrowType, data } as never);
  const longs = (): BigInt64Array => BigInt64Array.from(values, (value) => (value ?? 0n) as bigint);
  const lists = (): Row[] => values.map((value) => (value ?? []) as Row);
  switch (type.kind) {
    case 'void':
      return arrow.makeData({ type: new arrow.Null(), length: values.length });
    case 'boolean':
      return fixed(new arrow.Bool(), bitmap(values, Boolean));
    case 'tinyint':
      return fixed(new arrow.Int8(), Int8Array.from(values, Number));
    case 'smallint':
      return fixed(new arrow.Int16(), Int16Array.from(values, Number));
    case 'int':
      return fixed(new arrow.Int32(), Int32Array.from(values, Number));
    case 'bigint':
      return fixed(new arrow.Int64(), longs());
    case 'float':
      return fixed(new arrow.Float32(), Float32Array.from(values, Number));
    case 'double':
      return fixed(new arrow.Float64(), Float64Array.from(values, Number));
    case 'decimal': {
      const halves = values.flatMap((value) => [(value ?? 0n) as bigint, ((value ?? 0n) as bigint) >> 64n]);
      return fixed(
        new arrow.Decimal(type.scale, type.precision, 128),
        new Uint32Array(BigInt64Array.from(halves).buffer),
      );
    }
    case 'date':
      return fixed(new arrow.DateDay(), Int32Array.from(values, Number));
    case 'timestamp':
    case 'timestamp_ntz':
      return fixed(new arrow.TimestampMicrosecond(type.kind === 'timestamp' ? 'UTC' : null), longs());
    case 'yearMonth':
      return fixed(new arrow.IntervalYearMonth(), Int32Array.from(values, Number));
    case 'dayTime':
      return fixed(new arrow.DurationMicrosecond(), longs());
    case 'string':
    case 'variant':
    case 'binary': {
      const cells = values.map((value) => Buffer.from((value ?? '') as string));
      const bytes = { ...validity(values), valueOffsets: offsetsOf(cells), data: Buffer.concat(cells) };
      if (type.kind === 'binary') return arrow.makeData({ ...bytes, type: new arrow.Binary() });
      return arrow.makeData({ ...bytes, type: new arrow.Utf8() });
    }
    case 'array': {
      const child = dataOf(lists().flat(), type.element);
      const list = new arrow.List(fieldOf('element', child));
      return arrow.makeData({ ...validity(values), type: list, valueOffsets: offsetsOf(lists()), child });
    }
    case 'map': {
      const child = structData(lists().flat(), [
        { name: 'key', type: type.key, notNull: true },
        { name: 'value', type: type.value },
      ]);
      const map = new arrow.Map_(fieldOf('entries', child, false));
      return arrow.makeData({ ...validity(values), type: map, valueOffsets: offsetsOf(lists()), child });
    }
    case 'struct':
      return structData(values, type.fields);
    case 'union':
      return structData(values, unionFields(type.alternatives));
    case 'calendarInterval':
      throw new UnsupportedError(`${typeSql(type)} in Arrow`, 'Cast it to a string.');
  }
}

/** The first block has no rows, and stands alone only in an empty table. */
export async function toArrow(blocks: AsyncIterable<Block>): Promise<arrow.Table> {
  const batches: arrow.RecordBatch[] = [];
  for await (const { fields, rows } of blocks) {
    const data = structData(rows, fields);
    batches.push(new arrow.RecordBatch(batches[0]?.schema ?? new arrow.Schema(data.type.children), data));
  }
  return new arrow.Table(batches.length > 1 ? batches.slice(1) : batches);
}
