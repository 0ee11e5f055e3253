import type { DataType, Field } from './data-type.js';
import { unionFields } from './spark-json.js';
import { typeName } from './type-names.js';

const TREE_NAMES: Partial<Record<DataType['kind'], string>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
  string: 'string',
  array: 'array',
  map: 'map',
  struct: 'struct',
  union: 'struct',
};

function branch(label: string, type: DataType, note: string, prefix: string): string {
  const line = `${prefix}-- ${label}: ${TREE_NAMES[type.kind] ?? typeName(type)}${note && ` (${note} = true)`}\n`;
  const inner = `${prefix}    |`;
  switch (type.kind) {
    case 'array':
      return line + branch('element', type.element, 'containsNull', inner);
    case 'map':
      return line + branch('key', type.key, '', inner) + branch('value', type.value, 'valueContainsNull', inner);
    case 'struct':
      return line + branches(type.fields, inner);
    case 'union':
      return line + branches(unionFields(type.alternatives), inner);
    default:
      return line;
  }
}

const branches = (fields: readonly Field[], prefix: string): string =>
  fields.map(({ name, type }) => branch(name, type, 'nullable', prefix)).join('');

/** A schema as Spark's `printSchema` draws it. */
export const schemaTree = (fields: readonly Field[]): string => `root\n${branches(fields, ' |')}`;
