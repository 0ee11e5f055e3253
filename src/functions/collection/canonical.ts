import { apply } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import { fieldSql, structSql } from '../../sql/duckdb.js';
import { containsType, type DataType, isFloating } from '../../types/data-type.js';
import { bind } from '../sql.js';
import { keySql, transformSql, valueOfSql } from './sql.js';

const hasMap = (type: DataType): boolean => containsType(type, ({ kind }) => kind === 'map');

function canonicalSql(value: string, type: DataType): string {
  if (!hasMap(type)) return value;
  if (type.kind === 'array') return transformSql(value, (item) => canonicalSql(item, type.element));
  if (type.kind === 'struct') {
    const fields = type.fields.map((field, i) => canonicalSql(fieldSql(value, i), field.type));
    return `CASE WHEN ${value} IS NOT NULL THEN ${structSql(fields)} END`;
  }
  if (type.kind !== 'map') return value;
  return bind(`list_sort(map_entries(${value}))`, (entries) => {
    const values = transformSql(entries, (entry) => canonicalSql(valueOfSql(entry), type.value));
    return `map(${transformSql(entries, (entry) => keySql(entry))}, ${values})`;
  });
}

/** The value with the entries of its maps in order, so that maps with the same entries are equal. */
export const withSortedMaps = (value: Expr): Expr =>
  hasMap(value.type)
    ? apply('map_sort', [value], value.type, (sql) => canonicalSql(sql, value.type), { text: value.text })
    : value;

const hasFloat = (type: DataType): boolean => containsType(type, isFloating);

function positiveZerosSql(value: string, type: DataType): string {
  if (isFloating(type)) return `(${value} + 0)`;
  if (!hasFloat(type)) return value;
  if (type.kind === 'array') return transformSql(value, (item) => positiveZerosSql(item, type.element));
  if (type.kind !== 'struct') return value;
  const fields = type.fields.map((field, i) => positiveZerosSql(fieldSql(value, i), field.type));
  return `CASE WHEN ${value} IS NOT NULL THEN ${structSql(fields)} END`;
}

/** Of equal values DuckDB shows whichever zero it met first; Spark shows 0.0. */
export const withoutNegativeZero = (value: Expr): Expr =>
  hasFloat(value.type)
    ? apply('normalize', [value], value.type, (sql) => positiveZerosSql(sql, value.type), { text: value.text })
    : value;
