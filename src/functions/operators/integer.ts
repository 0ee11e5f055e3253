// Integer arithmetic. DuckDB's is checked, which is ANSI mode; the other modes compute in a wider type and narrow.
import { valueSql } from '../../sql/duckdb.js';
import type { DataType } from '../../types/data-type.js';
import type { CastMode } from '../cast/mode.js';
import { tryTyped, wrapSql } from '../cast/numbers.js';
import { bitWidth } from '../cast/values.js';

/** An integer in a type of at least twice its width. */
export const widerSql = (sql: string, type: DataType): string =>
  `CAST(${sql} AS ${type.kind === 'bigint' ? 'HUGEINT' : 'BIGINT'})`;

export const smallestSql = (type: DataType): string => valueSql(-(1n << BigInt(bitWidth(type) - 1)), type);

export function integerSql(operator: '+' | '-' | '*', a: string, b: string, type: DataType, mode: CastMode): string {
  if (mode === 'ansi') return `(${a} ${operator} ${b})`;
  const exact = `(${widerSql(a, type)} ${operator} ${b})`;
  return mode === 'try' ? tryTyped(exact, type) : wrapSql(exact, type);
}

/** Negation or `abs`. The smallest integer has no opposite: outside ANSI mode it stays as it is. */
export const signChangeSql = (changed: string, sql: string, type: DataType, mode: CastMode): string =>
  mode === 'ansi' ? changed : `CASE WHEN ${sql} = ${smallestSql(type)} THEN ${sql} ELSE ${changed} END`;
