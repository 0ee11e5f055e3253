import { nullSql } from '../../sql/duckdb.js';
import { type DataType, sameType } from '../../types/data-type.js';
import { datetimeCastSql } from '../datetime/casts.js';
import type { Env } from '../declaration.js';
import type { CastMode } from './mode.js';
import { numberCastSql } from './numbers.js';
import { fromStringSql, toStringSql } from './strings.js';

/** A cast between types that are neither nested nor VARIANT. A VOID is still computed: it may be `raise_error`. */
export function scalarCastSql(env: Env, sql: string, from: DataType, to: DataType, mode: CastMode): string {
  if (sameType(from, to)) return sql;
  if (from.kind === 'void') return `CASE WHEN ${sql} THEN ${nullSql(to)} END`;
  const datetime = datetimeCastSql(env, sql, from, to, mode);
  if (datetime !== undefined) return datetime;
  if (from.kind === 'string') return fromStringSql(sql, to, mode);
  if (to.kind === 'string') return toStringSql(sql, from, mode);
  return to.kind === 'binary' ? `CAST(CAST(${sql} AS BIT) AS BLOB)` : numberCastSql(sql, from, to, mode);
}
