// JavaScript values into DuckDB's vectors.
import type { Vector } from '@duckdb/node-bindings';
import { setBit } from '../../types/batches.js';
import { BOOLEAN, type DataType } from '../../types/data-type.js';
import type { CalendarInterval, Row, Value } from '../../types/value.js';
import { native } from './bindings.js';
import { INLINE_LENGTH, STRING_WIDTH } from './cells/strings.js';
import { isHuge, itemType, numberArrayOf, slotTypes } from './layout.js';

const put = (vector: Vector, buffer: ArrayBuffer): void =>
  native.copy_data_to_vector(vector, 0, buffer, 0, buffer.byteLength);

/** Field `index` of each row, where a NULL row has NULL fields. */
export const columnOf = (rows: readonly Value[], index: number): Value[] =>
  rows.map((row) => (row as Row | null)?.[index] ?? null);

function writeValidity(vector: Vector, values: readonly Value[]): void {
  if (!values.includes(null)) return;
  const valid = new Uint8Array(Math.ceil(values.length / 64) * 8);
  for (let row = 0; row < valid.length * 8; row++) if (values[row] !== null) setBit(valid, row);
  native.vector_ensure_validity_writable(vector);
  native.copy_data_to_vector_validity(vector, 0, valid.buffer, 0, valid.length);
}

/** Short ASCII text lives in its slot, so it needs no native call. */
function writeInline(slots: Uint8Array, start: number, text: string): boolean {
  if (text.length > INLINE_LENGTH) return false;
  slots[start] = text.length;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) return false;
    slots[start + 4 + i] = code;
  }
  return true;
}

function writeStrings(vector: Vector, values: readonly Value[]): void {
  const slots = new Uint8Array(values.length * STRING_WIDTH);
  const others: number[] = [];
  values.forEach((value, row) => {
    if (value !== null && !(typeof value === 'string' && writeInline(slots, row * STRING_WIDTH, value)))
      others.push(row);
  });
  put(vector, slots.buffer);
  for (const row of others) {
    const value = values[row];
    if (typeof value === 'string') native.vector_assign_string_element(vector, row, value);
    else native.vector_assign_string_element_len(vector, row, value as Uint8Array);
  }
}

function writeLists(vector: Vector, type: DataType, values: readonly Value[]): void {
  const entries = new Uint32Array(values.length * 4);
  const items: Value[] = [];
  values.forEach((value, row) => {
    const list = (value ?? []) as readonly Value[];
    entries[row * 4] = items.length;
    entries[row * 4 + 2] = list.length;
    for (const item of list) items.push(item ?? null);
  });
  put(vector, entries.buffer);
  native.list_vector_reserve(vector, items.length);
  native.list_vector_set_size(vector, items.length);
  writeValues(native.list_vector_get_child(vector), itemType(type), items);
}

function writeStructs(vector: Vector, type: DataType, values: readonly Value[]): void {
  const slots = slotTypes(type);
  const child = (index: number): Vector => native.struct_vector_get_child(vector, index);
  for (const [i, slot] of slots.entries()) writeValues(child(i), slot, columnOf(values, i));
  if (slots.length > 0) return;
  const fillers = values.map((value) => value && false);
  writeValues(child(0), BOOLEAN, fillers);
}

function fixedBytes(type: DataType, values: readonly Value[]): ArrayBuffer {
  const NumberArray = numberArrayOf(type);
  if (NumberArray) {
    const buffer = new ArrayBuffer(values.length * NumberArray.BYTES_PER_ELEMENT);
    const numbers = new NumberArray(buffer);
    for (let row = 0; row < values.length; row++) numbers[row] = Number(values[row]);
    return buffer;
  }
  const width = isHuge(type) || type.kind === 'calendarInterval' ? 16 : 8;
  const view = new DataView(new ArrayBuffer(values.length * width));
  values.forEach((value, row) => {
    if (value === null) return;
    if (type.kind === 'calendarInterval') {
      const { months, days, micros } = value as CalendarInterval;
      view.setInt32(row * width, months, true);
      view.setInt32(row * width + 4, days, true);
      view.setBigInt64(row * width + 8, micros, true);
      return;
    }
    const long = BigInt(value as bigint | number);
    view.setBigInt64(row * width, long, true);
    if (width === 16) view.setBigInt64(row * width + 8, long >> 64n, true);
  });
  return view.buffer;
}

/** Fills a vector of the type's physical type, which must have room for the values. */
export function writeValues(vector: Vector, type: DataType, values: readonly Value[]): void {
  if (values.length === 0) return;
  if (type.kind === 'string' || type.kind === 'variant' || type.kind === 'binary') writeStrings(vector, values);
  else if (type.kind === 'array' || type.kind === 'map') writeLists(vector, type, values);
  else if (type.kind === 'struct' || type.kind === 'union') writeStructs(vector, type, values);
  else put(vector, fixedBytes(type, values));
  writeValidity(vector, values);
}
