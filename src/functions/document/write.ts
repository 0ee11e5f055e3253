// Scalars as the text of a document, in SQL.
import { type DataType, STRING } from '../../types/data-type.js';
import { scalarCastSql } from '../cast/scalar.js';
import { formatSql } from '../datetime/pattern.js';
import type { Env } from '../declaration.js';
import { variantJsonSql } from '../variant/casts.js';
import type { DocumentOptions } from './options.js';

/** For any type that is not nested. */
export function scalarTextSql(env: Env, sql: string, type: DataType, options: DocumentOptions): string {
  const zoned = { ...env, zone: options.zone };
  if (type.kind === 'variant') return variantJsonSql(zoned, sql);
  const { timePolicy = 'CORRECTED' } = options;
  const patterns: Partial<Record<DataType['kind'], string>> = {
    date: options.dateFormat,
    timestamp: options.timestampFormat ?? `yyyy-MM-dd'T'HH:mm:ss.SSS${timePolicy === 'LEGACY' ? 'XXX' : 'XXXXX'}`,
    timestamp_ntz: options.timestampNtzFormat ?? "yyyy-MM-dd'T'HH:mm:ss.SSS",
  };
  const pattern = patterns[type.kind];
  // The legacy cast writes tiny decimals with an exponent, as Java does.
  return pattern === undefined
    ? scalarCastSql(zoned, sql, type, STRING, 'legacy')
    : formatSql(zoned, sql, type, pattern, timePolicy);
}
