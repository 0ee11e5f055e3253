// ORC's strings and byte arrays, direct or through a dictionary.
import { isUtf8 } from 'node:buffer';
import type { Value } from '../../../types/value.js';
import { ByteWriter, bytesOf } from '../bytes.js';
import type { Leaf } from '../spool/leaf.js';
import type { Stripe } from './file.js';
import type { IntegerRuns } from './run-length.js';
import type { Stream } from './stream.js';
import type { OrcType } from './types.js';

interface StringReader {
  values(count: number): Value[];
  copy(count: number, leaf: Leaf): void;
}

/** Item i is `bytes[offsets[i]..offsets[i + 1]]`. */
interface Items {
  readonly bytes: Buffer;
  readonly offsets: Int32Array;
}

/** Below this, a loop copies sooner than a call into native code. */
const SHORT_ITEM = 96;

function readItems(lengths: IntegerRuns, data: Stream, count: number): Items {
  const sizes = lengths.readInts(count);
  const offsets = new Int32Array(count + 1);
  for (let i = 0, total = 0; i < count; i++) {
    total += (sizes[i] as number) >>> 0;
    if (total >= 2 ** 31) throw new Error('the length of a string is damaged');
    offsets[i + 1] = total;
  }
  return { bytes: data.take(offsets[count] as number), offsets };
}

/** Appends `count` items in Parquet's plain encoding: those at `picks`, or all in order. */
function putItems({ bytes, offsets }: Items, count: number, out: ByteWriter, picks?: Int32Array): void {
  const from = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let size = 4 * count;
  for (let i = 0; i < count; i++) {
    const item = picks ? (picks[i] as number) : i;
    size += (offsets[item + 1] as number) - (offsets[item] as number);
  }
  let position = out.extend(size);
  const target = out.bytes;
  const to = new DataView(target.buffer, target.byteOffset, target.length);
  for (let i = 0; i < count; i++) {
    const item = picks ? (picks[i] as number) : i;
    let start = offsets[item] as number;
    const end = offsets[item + 1] as number;
    to.setInt32(position, end - start, true);
    position += 4;
    if (end - start > SHORT_ITEM) {
      position += bytes.copy(target, position, start, end);
      continue;
    }
    for (; start + 4 <= end; start += 4, position += 4) to.setInt32(position, from.getInt32(start, true), true);
    while (start < end) target[position++] = bytes[start++] as number;
  }
}

function itemValue({ bytes, offsets }: Items, item: number, { kind }: OrcType): Value {
  if (kind === 'binary') return bytes.subarray(offsets[item], offsets[item + 1]);
  let end = offsets[item + 1] as number;
  while (kind === 'char' && end > (offsets[item] as number) && bytes[end - 1] === 32) end--;
  return bytes.toString('utf8', offsets[item], end);
}

/** A CHAR loses its padding, and DuckDB takes only valid UTF-8. */
const copiesAsIs = ({ bytes }: Items, { kind }: OrcType): boolean =>
  kind === 'binary' || (kind !== 'char' && isUtf8(bytes));

function directReader(column: OrcType, stripe: Stripe): StringReader {
  const [lengths, data] = [stripe.integers(column, 'length', false), stripe.stream(column, 'data')];
  return {
    values(count) {
      const items = readItems(lengths, data, count);
      return Array.from({ length: count }, (_, i) => itemValue(items, i, column));
    },
    copy(count, leaf) {
      const items = readItems(lengths, data, count);
      if (copiesAsIs(items, column)) putItems(items, count, leaf.values);
      else for (let i = 0; i < count; i++) leaf.put(itemValue(items, i, column));
    },
  };
}

function dictionaryReader(column: OrcType, stripe: Stripe, size: number): StringReader {
  const items = readItems(stripe.integers(column, 'length', false), stripe.stream(column, 'dictionary'), size);
  const positions = stripe.integers(column, 'data', false);
  const asIs = copiesAsIs(items, column);
  const entries = new ByteWriter();
  const read = (count: number): Int32Array => {
    const picks = positions.readInts(count);
    for (let i = 0; i < count; i++) if ((picks[i] as number) >>> 0 >= size) throw new Error('a dictionary is damaged');
    return picks;
  };
  const values = (count: number): Value[] => Array.from(read(count), (item) => itemValue(items, item, column));
  return {
    values,
    copy(count, leaf) {
      if (!asIs) {
        for (const value of values(count)) leaf.put(value);
      } else if (size >= count) {
        putItems(items, count, leaf.values, read(count));
      } else {
        if (entries.length === 0) putItems(items, size, entries);
        leaf.dictionary = { entries: entries.view(), size };
        leaf.values.put(bytesOf(read(count)));
      }
    },
  };
}

export function stringReader(column: OrcType, stripe: Stripe): StringReader {
  const size = stripe.dictionarySize(column);
  return size === undefined ? directReader(column, stripe) : dictionaryReader(column, stripe, size);
}
