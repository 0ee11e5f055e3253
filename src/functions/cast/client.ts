// Values as Thrift clients get them.
import { apply } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import {
  type DataType,
  DOUBLE,
  isAnsiInterval,
  isDatetime,
  isIntegral,
  isNested,
  STRING,
} from '../../types/data-type.js';
import { datetimeClientSql } from '../datetime/casts.js';
import type { Env } from '../declaration.js';
import { typed } from '../sql.js';
import { variantJsonSql } from '../variant/casts.js';
import { nestedText } from './nested.js';
import { scalarCastSql } from './scalar.js';
import { toStringSql } from './strings.js';

function plainText(env: Env, sql: string, type: DataType): string {
  if (type.kind === 'variant') return variantJsonSql(env, sql);
  const isTemporal = isDatetime(type) || isAnsiInterval(type) || type.kind === 'calendarInterval';
  return isTemporal ? datetimeClientSql(env, sql, type) : scalarCastSql(env, sql, type, STRING, 'ansi');
}

/** Spark's notation, except that strings are escaped, so that clients can parse it as JSON. */
function clientText(env: Env, sql: string, type: DataType): string {
  if (!isNested(type)) return plainText(env, sql, type);
  return nestedText(sql, type, {
    comma: ',',
    arrow: ':',
    sortsEntries: true,
    label: (field) => `${JSON.stringify(field)}:`,
    leaf: (value, leaf) => (leaf.kind === 'string' ? typed(`to_json(${value})`, STRING) : plainText(env, value, leaf)),
  });
}

/** A boolean, an integer, a double, binary or a string: the forms of types/batch.ts. */
export function clientValue(env: Env, expr: Expr): Expr {
  const { type, text } = expr;
  // Spark's server sends a collated string in double quotes, as it does a string inside an array.
  if (type.kind === 'string' && type.collation) {
    return apply('client_value', [expr], STRING, (sql) => typed(`'"' || ${sql} || '"'`, STRING), { text });
  }
  if (isIntegral(type) || ['boolean', 'double', 'binary', 'string'].includes(type.kind)) return expr;
  if (type.kind === 'float') {
    return apply('client_value', [expr], DOUBLE, (sql) => typed(toStringSql(sql, type, 'ansi'), DOUBLE), { text });
  }
  return apply('client_value', [expr], STRING, (sql) => clientText(env, sql, type), { text });
}
