// Reads an ORC column as the table's type: its NULLs, its nesting, and any change of type since it was written.
import type { DataType } from '../../../types/data-type.js';
import { at } from '../../../types/errors.js';
import { typeSql } from '../../../types/type-names.js';
import type { Value } from '../../../types/value.js';
import { columnMismatch, findField } from '../columns.js';
import { converter, unchanged } from '../evolution.js';
import type { Column } from '../spool/columns.js';
import type { Leaf } from '../spool/leaf.js';
import { BitRuns, ByteRuns } from './run-length.js';
import { type StripeContext, scalarReader } from './scalars.js';
import type { OrcType } from './types.js';

/** Gives the next `count` values of a column. */
type Read = (count: number) => ArrayLike<Value>;

interface Reading extends StripeContext {
  /** The table's column, for errors. */
  readonly name: string;
}

/** Far beyond any real batch, so a damaged length fails before it takes the memory. */
const MAX_ITEMS = 1 << 27;

const nulls: Read = (count) => new Array<Value>(count).fill(null);

const countOf = (flags: Uint8Array, wanted = 1): number =>
  flags.reduce((sum, flag) => sum + Number(flag === wanted), 0);

const presence = (column: OrcType, { stripe }: Reading): BitRuns | undefined =>
  stripe.has(column, 'present') ? new BitRuns(stripe.stream(column, 'present')) : undefined;

function repeatedReader(column: OrcType, reading: Reading, readItems: Read): Read {
  const lengths = reading.stripe.integers(column, 'length', false);
  return (count) => {
    const sizes = lengths.readInts(count);
    const total = sizes.reduce((sum, size) => sum + (size >>> 0), 0);
    if (total > MAX_ITEMS) throw new Error('the length of a list is damaged');
    const items = readItems(total);
    let next = 0;
    return Array.from(sizes, (length) => Array.from({ length }, () => items[next++] ?? null));
  };
}

const zipped =
  (parts: readonly Read[]): Read =>
  (count) => {
    const columns = parts.map((read) => read(count));
    return Array.from({ length: count }, (_, row) => columns.map((values) => values[row] ?? null));
  };

function unionReader(column: OrcType, reading: Reading, alternatives: readonly Read[]): Read {
  const runs = new ByteRuns(reading.stripe.stream(column, 'data'));
  return (count) => {
    const tags = runs.read(count);
    const queues = alternatives.map((read, tag) => Array.from(read(countOf(tags, tag))).reverse());
    return Array.from(tags, (tag) => [tag, ...queues.map((queue, i) => (i === tag ? (queue.pop() ?? null) : null))]);
  };
}

/** Reads the values that are not NULL. */
function presentReader(column: OrcType, to: DataType, reading: Reading): Read {
  const child = (index: number, type: DataType): Read => valueReader(column.children[index], type, reading);
  if (column.kind === 'list' && to.kind === 'array') return repeatedReader(column, reading, child(0, to.element));
  if (column.kind === 'map' && to.kind === 'map') {
    return repeatedReader(column, reading, zipped([child(0, to.key), child(1, to.value)]));
  }
  if (column.kind === 'struct' && to.kind === 'struct') {
    return zipped(to.fields.map(({ name, type }) => child(findField(column.names, name, reading.caseSensitive), type)));
  }
  if (column.kind === 'union' && to.kind === 'union' && column.children.length <= to.alternatives.length) {
    return unionReader(
      column,
      reading,
      to.alternatives.map((type, tag) => child(tag, type)),
    );
  }
  const convert = column.children.length ? undefined : converter(column.type, to, reading.zone);
  if (!convert) throw columnMismatch(reading.name, typeSql(column.type), to);
  const { values } = scalarReader(column, to, reading);
  return convert === unchanged ? values : (count) => Array.from(values(count), (value) => convert(value as never));
}

function valueReader(column: OrcType | undefined, to: DataType, reading: Reading): Read {
  if (!column) return nulls;
  const read = presentReader(column, to, reading);
  const present = presence(column, reading);
  if (!present) return read;
  return (count) => {
    const flags = present.read(count);
    const values = read(countOf(flags));
    let next = 0;
    return Array.from(flags, (flag) => (flag ? (values[next++] ?? null) : null));
  };
}

/** Marks which rows are NULL, and returns how many are not. */
function markRows(leaf: Leaf, count: number, present: BitRuns | undefined): number {
  if (!present) {
    leaf.mark(leaf.defined, 0, count);
    return count;
  }
  const flags = present.read(count);
  let defined = 0;
  for (let start = 0, end = 0; start < count; start = end) {
    while (end < count && flags[end] === flags[start]) end++;
    leaf.mark(flags[start] ? leaf.defined : 0, 0, end - start);
    if (flags[start]) defined += end - start;
  }
  return defined;
}

/** Returns a function that moves a number of rows to the spool. */
export function columnCopier(column: OrcType, to: DataType, target: Column, reading: Reading): (count: number) => void {
  const exact = !column.children.length && converter(column.type, to, reading.zone) === unchanged;
  const copy = exact ? scalarReader(column, to, reading).copy : undefined;
  if (copy) {
    const [leaf, present] = [at(target.leaves, 0), presence(column, reading)];
    return (count) => copy(markRows(leaf, count, present), leaf);
  }
  const read = valueReader(column, to, reading);
  return (count) => {
    const values = read(count);
    for (let row = 0; row < count; row++) target.add(values[row] ?? null, 0);
  };
}
