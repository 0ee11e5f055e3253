// The SQL types of JavaScript values.
import { repeatedName } from '../sql/parser/names.js';
import {
  arrayOf,
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimalOf,
  type Field,
  INT,
  MAX_PRECISION,
  mapLeafTypes,
  mapOf,
  STRING,
  structOf,
  TIMESTAMP,
  VOID,
} from '../types/data-type.js';
import { SkepError } from '../types/errors.js';
import { quoteName, typeSql } from '../types/type-names.js';

/** A BIGINT that a double cannot hold. */
const LARGE_BIGINT: DataType = { kind: 'bigint' };
const HUGE_INTEGER: DataType = decimalOf(MAX_PRECISION, 0);
const INTEGERS = [INT, BIGINT, LARGE_BIGINT, HUGE_INTEGER];

const failure = (path: string, problem: string): SkepError =>
  new SkepError('CANNOT_INFER_SCHEMA', `Cannot infer a type for ${path}: ${problem}.`, { sqlState: '42KD9' });

function scalarType(value: unknown): DataType | undefined {
  switch (typeof value) {
    case 'string':
      return STRING;
    case 'boolean':
      return BOOLEAN;
    case 'number':
      if (Object.is(value, value | 0)) return INT;
      return Number.isSafeInteger(value) && value !== 0 ? BIGINT : DOUBLE;
    case 'bigint':
      if (BigInt.asIntN(64, value) !== value) return HUGE_INTEGER;
      return Number.isSafeInteger(Number(value)) ? BIGINT : LARGE_BIGINT;
    default:
      return value instanceof Date ? TIMESTAMP : value instanceof Uint8Array ? BINARY : undefined;
  }
}

/** Numbers widen, but never so that a digit is lost. */
function widerScalar(a: DataType, b: DataType): DataType | undefined {
  const [left, right] = [INTEGERS.indexOf(a), INTEGERS.indexOf(b)];
  if (left >= 0 && right >= 0) return left > right ? a : b;
  const fitsDouble = (type: DataType): boolean => type === DOUBLE || type === INT || type === BIGINT;
  return fitsDouble(a) && fitsDouble(b) ? DOUBLE : undefined;
}

function widenedFields(known: readonly Field[], record: object, path: string): readonly Field[] {
  let fields = known;
  Object.entries(record).forEach(([name, value], position) => {
    const index = fields[position]?.name === name ? position : fields.findIndex((field) => field.name === name);
    const before = fields[index]?.type;
    const type = widened(before ?? VOID, value, path ? `${path}.${name}` : name);
    if (type !== before) fields = index < 0 ? [...fields, { name, type }] : fields.with(index, { name, type });
  });
  const repeated = fields.length > known.length ? repeatedName(fields.map(({ name }) => name)) : undefined;
  if (repeated !== undefined) throw failure(path || 'the rows', `${quoteName(repeated)} is spelled in two ways`);
  return fields;
}

/** A type that holds `value` and all that `known` does. VOID stands for "nothing seen yet". */
function widened(known: DataType, value: unknown, path: string): DataType {
  if (value === null || value === undefined) return known;
  const isNew = known.kind === 'void';
  const all = (type: DataType, items: Iterable<unknown>): DataType =>
    [...items].reduce<DataType>((sofar, item) => widened(sofar, item, path), type);
  const scalar = scalarType(value);
  if (scalar) {
    const type = isNew || known === scalar ? scalar : widerScalar(known, scalar);
    if (type) return type;
  } else if (Array.isArray(value)) {
    if (isNew || known.kind === 'array') return arrayOf(all(known.kind === 'array' ? known.element : VOID, value));
  } else if (value instanceof Map) {
    const map = known.kind === 'map' ? known : mapOf(VOID, VOID);
    if (isNew || map === known) return mapOf(all(map.key, value.keys()), all(map.value, value.values()));
  } else if (Object.prototype.toString.call(value) !== '[object Object]') {
    throw failure(path, `SQL has none for ${Object.prototype.toString.call(value)}`);
  } else if (isNew || known.kind === 'struct') {
    return structOf(widenedFields(known.kind === 'struct' ? known.fields : [], value as object, path));
  }
  throw failure(path, `it holds both ${typeSql(known)} and ${typeSql(widened(VOID, value, path))}`);
}

/** What was only ever NULL is a string, since files cannot hold VOID. */
const settled = (type: DataType): DataType => mapLeafTypes(type, (leaf) => (leaf.kind === 'void' ? STRING : leaf));

export const typeOfValue = (value: unknown): DataType => widened(VOID, value, 'the value');

/** Looks at every row. Columns are in the order in which they first appear. */
export function inferFields(rows: readonly unknown[]): readonly Field[] {
  let fields: readonly Field[] = [];
  for (const [index, row] of rows.entries()) {
    if (Object.prototype.toString.call(row) !== '[object Object]') {
      throw failure(`row ${index + 1}`, 'it is not an object. Give arrays to applySchema');
    }
    fields = widenedFields(fields, row as object, '');
  }
  if (fields.length === 0) throw failure('the rows', 'none has a property. Use applySchema');
  return fields.map(({ name, type }) => ({ name, type: settled(type) }));
}
