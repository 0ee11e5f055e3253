import { lambda } from '../../../functions/sql.js';
import { apply } from '../../../plan/build.js';
import type { Expr } from '../../../plan/expr.js';
import { fieldSql, structSql } from '../../../sql/duckdb.js';
import { type DataType, isNested } from '../../../types/data-type.js';

/** Inside arrays and structs Spark sorts NULL first and DuckDB last, so each part gets a flag in front. */
export const sortableSql = (key: Expr): Expr =>
  isNested(key.type) ? apply('sortable', [key], key.type, (value) => flagged(value, key.type)) : key;

function flagged(value: string, type: DataType): string {
  const part = (sql: string, inner: DataType): string => structSql([`${sql} IS NOT NULL`, flagged(sql, inner)]);
  if (type.kind === 'array') return `list_transform(${value}, ${lambda((item) => part(item, type.element))})`;
  if (type.kind !== 'struct') return value;
  const fields = type.fields.map((field, i) => part(fieldSql(value, i), field.type));
  return `CASE WHEN ${value} IS NOT NULL THEN ${structSql(fields)} END`;
}
