// A spool's columns as Parquet sees them: a schema, and nested values taken apart into leaves with levels.
import { fieldName } from '../../../sql/duckdb.js';
import type { DataType } from '../../../types/data-type.js';
import type { Value } from '../../../types/value.js';
import { fieldsOf } from '../columns.js';
import { CONVERTED, type Converted, ELEMENT, PHYSICAL, REPETITION } from '../parquet/codes.js';
import type { PlainStruct } from '../parquet/compact.js';
import { Leaf, WIDE_DECIMAL_SIZE } from './leaf.js';

export interface Column {
  /** Its schema elements, depth first. */
  readonly elements: readonly PlainStruct[];
  readonly leaves: readonly Leaf[];
  add(value: Value, repetition: number): void;
}

interface Place {
  readonly path: readonly string[];
  /** The definition level of a NULL here. */
  readonly definition: number;
  /** The number of lists and maps around it. */
  readonly depth: number;
}

const group = (name: string | undefined, repetition: number, children: number, converted?: Converted): PlainStruct => ({
  [ELEMENT.repetition]: repetition,
  [ELEMENT.name]: name,
  [ELEMENT.children]: children,
  [ELEMENT.converted]: converted && CONVERTED.indexOf(converted),
});

function leafColumn(type: DataType, { path, definition, depth }: Place): Column {
  const leaf = new Leaf(type, path, definition + 1, depth > 0);
  const { physical, converted, logical } = leaf.type;
  const element = {
    [ELEMENT.physical]: PHYSICAL.indexOf(physical),
    [ELEMENT.length]: physical === 'FIXED' ? WIDE_DECIMAL_SIZE : undefined,
    [ELEMENT.repetition]: REPETITION.optional,
    [ELEMENT.name]: path.at(-1),
    [ELEMENT.converted]: converted && CONVERTED.indexOf(converted),
    ...(type.kind === 'decimal' && { [ELEMENT.scale]: type.scale, [ELEMENT.precision]: type.precision }),
    [ELEMENT.logical]: logical,
  };
  const add = (value: Value, repetition: number): void => {
    leaf.mark(value === null ? definition : leaf.defined, repetition);
    if (value !== null) leaf.put(value);
  };
  return { elements: [element], leaves: [leaf], add };
}

function structColumn(types: readonly DataType[], { path, definition, depth }: Place): Column {
  const children = (types.length ? types : [{ kind: 'boolean' } as const]).map((type, i) =>
    columnAt(type, { path: [...path, fieldName(i)], definition: definition + 1, depth }),
  );
  const leaves = children.flatMap((child) => child.leaves);
  return {
    elements: [
      group(path.at(-1), REPETITION.optional, children.length),
      ...children.flatMap((child) => child.elements),
    ],
    leaves,
    add(value, repetition) {
      if (value === null) for (const leaf of leaves) leaf.mark(definition, repetition);
      else for (const [i, child] of children.entries()) child.add((value as Value[])[i] ?? null, repetition);
    },
  };
}

/** A list has one part per item; a map has two, its key and its value. */
function repeatedColumn(kind: 'LIST' | 'MAP', parts: Record<string, DataType>, place: Place): Column {
  const { path, definition } = place;
  const [wrapper, depth] = [kind === 'LIST' ? 'list' : 'key_value', place.depth + 1];
  const children = Object.entries(parts).map(([name, type]) =>
    columnAt(type, { path: [...path, wrapper, name], definition: definition + 2, depth }),
  );
  const leaves = children.flatMap((child) => child.leaves);
  return {
    elements: [
      group(path.at(-1), REPETITION.optional, 1, kind),
      group(wrapper, REPETITION.repeated, children.length),
      ...children.flatMap((child) => child.elements),
    ],
    leaves,
    add(value, repetition) {
      const items = (value ?? []) as readonly Value[];
      if (!items.length) for (const leaf of leaves) leaf.mark(value === null ? definition : definition + 1, repetition);
      for (const [index, item] of items.entries()) {
        for (const [i, child] of children.entries()) {
          child.add(kind === 'LIST' ? item : ((item as Value[])[i] ?? null), index ? depth : repetition);
        }
      }
    },
  };
}

function columnAt(type: DataType, place: Place): Column {
  if (type.kind === 'array') return repeatedColumn('LIST', { element: type.element }, place);
  if (type.kind === 'map') return repeatedColumn('MAP', { key: type.key, value: type.value }, place);
  const fields = fieldsOf(type);
  return fields
    ? structColumn(
        fields.map((field) => field.type),
        place,
      )
    : leafColumn(type, place);
}

export const columnOf = (name: string, type: DataType): Column =>
  columnAt(type, { path: [name], definition: 0, depth: 0 });
