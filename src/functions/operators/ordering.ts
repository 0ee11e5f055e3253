import { fieldSql, structSql } from '../../sql/duckdb.js';
import { type DataType, isNested } from '../../types/data-type.js';
import { lambda } from '../sql.js';

/**
 * A value that DuckDB orders as Spark orders this one. They differ only inside arrays and structs, where Spark puts
 * NULL first and DuckDB last, so each part there gets a flag in front.
 */
export function orderKeySql(sql: string, type: DataType): string {
  const flagged = (part: string, partType: DataType): string =>
    structSql([`${part} IS NOT NULL`, orderKeySql(part, partType)]);
  if (!isNested(type)) return sql;
  if (type.kind === 'array') return `list_transform(${sql}, ${lambda((item) => flagged(item, type.element))})`;
  if (type.kind !== 'struct') return sql;
  const fields = type.fields.map((field, i) => flagged(fieldSql(sql, i), field.type));
  return `CASE WHEN ${sql} IS NOT NULL THEN ${structSql(fields)} END`;
}
