// Pieces for the templates of string functions.
import { lambda } from '../sql.js';

export const intSql = (sql: string): string => `CAST(${sql} AS INTEGER)`;

export const isAsciiSql = (text: string): string => `(strlen(${text}) = length(${text}))`;

/** The strings of a list that are not NULL, joined. DuckDB's own join takes only a constant separator. */
export const joinSql = (list: string, separator: string): string =>
  `CASE WHEN ${list} IS NOT NULL THEN substring(${gluedSql(`list_transform(${list}, ${lambda((item) => `${separator} || ${item}`)})`)}, length(${separator}) + 1) END`;

/** The strings of a list that are not NULL, end to end; the empty string for a NULL list. */
export const gluedSql = (list: string): string => `coalesce(list_aggr(${list}, 'string_agg', ''), '')`;

export const quoteJsonSql = (text: string): string => `CAST(to_json(${text}) AS VARCHAR)`;

/** A list of strings between brackets, with commas; NULL if `source` is. */
export const enclosedSql = (source: string, open: string, list: string, close: string): string =>
  `CASE WHEN ${source} IS NOT NULL THEN concat('${open}', list_aggr(${list}, 'string_agg', ','), '${close}') END`;
